import os
from pathlib import Path

import openpyxl
import pandas
import pytest

import xlgen
from tests.support import excel_rules
from tests.support.editing import with_values
from tests.support.tables import gompertz, table_file


def test_the_same_arguments_give_the_same_bytes(build):
    assert build(born=1970).path.read_bytes() == build(born=1970).path.read_bytes()


def test_an_untouched_workbook_is_replaced_and_a_changed_one_is_not(build, tmp_path):
    path = build().path
    build(output=path, born=1990)
    assert xlgen.read(path, "birth_year")["birth_year"][0] == 1990
    changed = with_values(path, path, birth_year=1991).read_bytes()
    with pytest.raises(xlgen.InputError, match="--force"):
        build(output=path)
    assert path.read_bytes() == changed
    build(output=path, force=True)
    assert path.read_bytes() != changed


def test_someone_elses_file_is_not_replaced(build, tmp_path):
    (tmp_path / "mine.xlsx").write_bytes(b"precious")
    with pytest.raises(xlgen.InputError, match="not xlgen's"):
        build(output=tmp_path / "mine.xlsx")


@pytest.mark.parametrize(
    ("step", "failure", "raised", "message"),
    [
        ("replace", PermissionError(13, "Access is denied"), xlgen.InputError, "open in Excel"),
        ("fsync", OSError(28, "No space left on device"), xlgen.InputError, "No space"),
        ("fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_leaves_the_previous_file_whole(build, monkeypatch, step, failure, raised, message):
    path = build().path
    before = path.read_bytes()

    def fail(*_arguments):
        raise failure

    monkeypatch.setattr(Path if step == "replace" else os, step, fail)
    with pytest.raises(raised, match=message):
        build(output=path, born=1990)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("title", ["=1+1", "{=A1}", "http://example.org", '<r>&"</r>', "{sex} 100%"])
def test_users_text_stays_text(build, title):
    path = build(name=title).path
    cell = openpyxl.load_workbook(path)["Start"]["A1"]
    assert (cell.value.strip(), cell.data_type, cell.hyperlink) == (title, "s", None)
    assert xlgen.verify(path).ok


def test_control_characters_do_not_reach_the_file(build):
    assert excel_rules.faults(build(name="a\x00b\x1f\udc80" * 200).path) == []


def test_a_table_that_ends_below_one_gets_one_more_age(build, tmp_path):
    result = build(table_file(tmp_path, [0.1, 0.2, 0.3], first_age=90), base_year=2000)
    assert result.frame("ages", "base_qx").values.tolist() == [[90, 0.1], [91, 0.2], [92, 0.3], [93, 1]]
    start = [cell for row in openpyxl.load_workbook(result.path)["Start"].values for cell in row]
    assert "The table ends below 1 at age 92, so age 93 has been added with q = 1." in start
    assert "with 50% of its lives still alive" in result.warnings[-1]


def test_a_frame_goes_in_and_frames_come_out(build):
    table = pandas.DataFrame({"age": range(111), "qx_female": gompertz(), "lambda_female": 0.01})
    result = build(table, base_year=2020, year=2030)
    names = ["ages", "period_qx", "base_year", "matrix_qx"]
    pandas.testing.assert_frame_equal(result.frame(*names), xlgen.read(result.path, *names), rtol=1e-12)
    assert list(result.frame(*names)) == [*names[:3], "matrix_qx_2020", "matrix_qx_2021", "matrix_qx_2022"]


def test_choices_are_understood_in_either_language(build):
    path = build(lang="es", set={"sex": "female", "before_base_year": "Mantener", "interest": "2,5%"}).path
    assert xlgen.read(path, "sex", "before_base_year", "interest").iloc[0].tolist() == [
        "mujer",
        "mantener",
        0.025,
    ]
    assert xlgen.read(path, "sex", set={"sex": "male"})["sex"][0] == "hombre"


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        (None, {"interest": 3}, "0.03 or 3%"),
        (None, {"born": 80}, "whole number from 1700 to 2300"),
        (None, {"set": {"lives": "1,000"}}, "lives cannot be"),
        (None, {"set": {"birth_yaer": 1980}}, "Did you mean birth_year"),
        (None, {"born": 1980, "set": {"birth_year": 1981}}, "given twice"),
        (None, {"sex": "m"}, "one of male, female, unisex"),
        (None, {"lang": "fr"}, "one of en, es"),
        (None, {"base_year": 2020}, "is 2012, not 2020"),
        (None, {"sheet": "A"}, "needs none"),
        (None, {"shet": "A"}, "Did you mean sheet"),
        (None, {"improvement": "soa:924"}, "trend of its own"),
        (None, {"model": "fading"}, "--target-trend-column"),
        (None, {"output": "book.xls"}, "Use .xlsx"),
        ("PERM2000C", {"sex": "female"}, "table of male lives"),
        ("soa:835", {"sex": "female"}, "table of male lives"),
        ("soa:835", {"improvement": "soa:924"}, "--base-year"),
        ("soa:834", {"female": "soa:835"}, "cannot serve for male"),
        ("missing.csv", {}, "no such file"),
    ],
)
def test_refusals_name_the_cause(build, source, arguments, message):
    with pytest.raises(xlgen.InputError, match=message):
        build(source, **arguments)
