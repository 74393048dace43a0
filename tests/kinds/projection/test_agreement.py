"""NumPy, formualizer and LibreOffice, in every formula cell."""

import csv
import re
from itertools import cycle

import openpyxl
import pytest

import xlgen
from tests.support import agreement, office
from tests.support.editing import with_cell, with_values
from tests.support.tables import table_file
from xlgen.audit.engine import ErrorValue
from xlgen.audit.inspection import Inspection
from xlgen.sheets.blocks import Role
from xlgen.sources.catalogue import ENTRIES

# Tables with the same model, rounding and kind of base year share every formula.
KINDS = {
    (entry.model, entry.decimals, entry.base_year is None): entry for entry in reversed(ENTRIES)
}.values()

CHANGED = {"calendar_year": 1975, "birth_year": 2040, "male_share": 0.3, "mortality_loading": 0.4}
CHANGED |= {"trend_loading": 0.003, "interest": -0.005, "exact_age": 70.4, "duration": 2.3, "entry_age": 50}


@office.needs_office
def test_every_kind_of_shipped_table_in_the_two_languages_by_turns(build, tmp_path):
    choices = cycle([("en", {"sex": "unisex"}), ("es", {"sex": "mujer", "before_base_year": "mantener"})])
    changed = [
        with_values(build(entry.name, lang=lang).path, tmp_path / f"{entry.name}.xlsx", **words, **CHANGED)
        for entry, (lang, words) in zip(KINDS, choices, strict=False)
    ]
    for path in office.recalculated(changed, tmp_path / "out"):
        assert agreement.disagreements(path, agreement.stored) == []
        assert agreement.disagreements(path, agreement.recomputed) == []


@office.needs_office
def test_scales_select_tables_and_comparisons(build, tmp_path):
    scales = {"improvement": ["soa:3135", "soa:3136"], "base_year": 2014}
    paths = [
        build("soa:3123/2", female="soa:3124/2", sex="unisex", against="avoe2005r", **scales).path,
        build("soa:428", against="soa:17", set={"selection_age": 40}).path,
    ]
    agreement.assert_three_way(paths, tmp_path)


@office.needs_office
def test_libreoffice_really_recalculates(book, tmp_path):
    formula = openpyxl.load_workbook(book)["Cohort"]["F53"].value
    planted = with_cell(book, tmp_path / "planted.xlsx", "Cohort", "F53", formula, 0.5)
    assert "Cohort!F53" in agreement.disagreements(planted, agreement.stored)[0]
    [recalculated] = office.recalculated([planted], tmp_path / "out")
    assert agreement.disagreements(recalculated, agreement.stored) == []


@office.needs_office
def test_negative_results_are_shown_with_their_sign(build, tmp_path):
    path = build(interest=-0.01, set={"mortality_loading": -0.2}).path
    [shown] = office.converted(
        [path], tmp_path / "out", "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true"
    )
    rows = {row[0]: row[1] for row in csv.reader(shown.read_text("utf-8", "replace").splitlines())}
    assert (rows["Interest rate"], rows["Mortality loading"]) == ("-1.00%", "-20.00%")
    assert re.fullmatch(r"-\d+\.\d\d%", rows["The same on the period table, difference"])


def errors(book):
    cells = (value for name in book.named(Role.FORMULA) for value in book.values(name))
    return [value for value in cells if isinstance(value, ErrorValue)]


def test_no_error_value_in_three_centuries(build):
    book = Inspection(build().path)
    for year in range(1900, 2201, 3):
        book.change({"calendar_year": year, "matrix_first_year": year, "birth_year": min(year - 20, 2150)})
        assert (errors(book), book.values("checks_ok")) == ([], [True]), year


@pytest.mark.parametrize("entry", KINDS, ids=lambda entry: entry.name)
def test_no_error_value_at_the_extremes(entry, build):
    book = Inspection(build(entry.name).path)
    for year, born in ((1900, 1880), (2200, 2150)):
        for loading, trend in ((0, 0), (-1, 0), (1e9, 0), (0, 0.5), (0, -0.5)):
            book.change(
                {
                    "calendar_year": year,
                    "birth_year": born,
                    "mortality_loading": loading,
                    "trend_loading": trend,
                }
            )
            assert (errors(book), book.values("checks_ok")) == ([], [True]), (year, loading, trend)


def test_loadings_that_push_q_to_the_bounds(book):
    immortal = xlgen.read(book, "cohort_qx", "cohort_ex", set={"mortality_loading": -1})
    assert immortal["cohort_qx"].tolist() == [0] * 113 + [1]
    assert immortal["cohort_ex"][0] == 113.5
    assert set(xlgen.read(book, "period_qx", set={"mortality_loading": 1e6})["period_qx"]) == {1}


@office.needs_office
def test_a_rate_within_rounding_of_one_is_no_finding(build, tmp_path):
    table = table_file(tmp_path, [0.3, 1 / 3, 0.2], first_age=100)
    path = build(table, base_year=2000, set={"mortality_loading": 2}).path
    assert 0 < 1 - xlgen.read(path, "period_qx")["period_qx"][1] < 1e-14
    for each in (path, *office.recalculated([path], tmp_path / "out")):
        assert xlgen.verify(each).findings == []


def test_checks_counts_the_capped_rates(build):
    result = build("permf2000c", year=2000, set={"mortality_loading": 1})
    base = result.frame("base_qx")["base_qx"]
    counts = {row[0]: row[1] for row in openpyxl.load_workbook(result.path, data_only=True)["Checks"].values}
    assert counts["Period: rates capped at 1"] == ((base >= 0.5) & (base < 1)).sum() > 0


@pytest.mark.parametrize(
    "pasted",
    [
        {"calendar_year": None},
        {"birth_year": "x"},
        {"birth_year": 1980.5},
        {"sex": "F"},
        {"male_share": 50},
        {"term": 0},
    ],
)
def test_a_nonsensical_input_trips_the_master_check(book, tmp_path, pasted):
    with pytest.warns(UserWarning, match="fails its checks"):
        frame = xlgen.read(with_values(book, tmp_path / "pasted.xlsx", **pasted), "checks_ok")
    assert frame["checks_ok"].tolist() == [False]
