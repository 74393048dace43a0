"""The two file formats, as downloaded, re-saved and damaged."""

import csv
import io
import random
import re

import pytest
from numpy.testing import assert_equal

from xlgen.errors import InputError
from xlgen.sources.soa import is_soa_file, read_soa_table, soa_rates_by_year, with_soa_trend


def resaved(text, separator, comma):
    out = io.StringIO()
    for row in csv.reader(io.StringIO(text)):
        cells = [cell.replace(".", ",") if comma and re.fullmatch(r"[\d.]+", cell) else cell for cell in row]
        csv.writer(out, delimiter=separator).writerow(cells + [""] * (4 - len(cells)))
    return out.getvalue()


@pytest.mark.parametrize(("file", "identity"), [("soa-17.csv", 17), ("soa-428-select.csv", 428)])
def test_an_export_gives_the_same_table_as_the_set(samples, file, identity):
    exported, shipped = read_soa_table(samples / file), read_soa_table(f"soa:{identity}")
    assert is_soa_file(samples / file)
    assert_equal(vars(exported.figures), vars(shipped.figures))
    assert (exported.name, exported.warnings) == (shipped.name, ())


def test_no_other_sample_is_taken_for_an_soa_file(samples):
    taken = {path.name for path in samples.iterdir() if is_soa_file(path)}
    assert taken == {"soa-17.csv", "soa-428-select.csv"}
    assert not is_soa_file(samples / "missing.xml")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("separator", "comma"), [(",", False), (",", True), (";", True), ("\t", True)])
def test_an_export_saved_by_a_spreadsheet(tmp_path, export_text, encoding, separator, comma):
    path = tmp_path / "table.csv"
    path.write_bytes(resaved(export_text, separator, comma).encode(encoding))
    reading = read_soa_table(path)
    assert is_soa_file(path)
    assert reading.name == "Synthetic – Female, ANB"
    assert reading.figures.qx["female"].tolist() == [0.005, 0.015, 0.2, 0.5, 1]
    assert reading.figures.select_qx["female"].tolist() == [[0.005, 0.015], [0.008, 0.03]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("63,0.5", "63,n/a", "row 22: 'n/a' is not a number"),
        ("63,0.5", "62,0.5", "row 22: age 62 is given twice"),
        ("63,0.5", "63,0,5", "row 22: a value stands under no column"),
        ("Row\\Column,1,2", "Row\\Column,1,1", "row 10: a column heading is repeated"),
        ("Table # ", "Sheet", "`Table #` row"),
    ],
)
def test_faults_in_an_export_are_located(tmp_path, export_text, old, new, words):
    path = tmp_path / "table.csv"
    path.write_text(export_text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_soa_table(path)


def test_an_export_cut_short_is_noticed(tmp_path, export_text):
    path = tmp_path / "table.csv"
    path.write_text(export_text.removesuffix("64,1\n"), encoding="utf-8")
    assert "announces ages 62–64" in str(read_soa_table(path).warnings[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_xtbml_saved_by_an_editor(xtbml, encoding):
    path = xtbml()
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding)
    assert is_soa_file(path)
    assert read_soa_table(path).figures.qx["male"].tolist() == [0.01, 0.02, 0.04, 1]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("</XTbML>", "", "malformed .no element found: line 3"),
        ("utf-8", "no-such-encoding", "malformed"),
        ("<XTbML>", '<!DOCTYPE XTbML [<!ENTITY q "0.01">]><XTbML>', "line 2: the XML has a DOCTYPE"),
        ("XTbML", "html", "not XTbML"),
        ('t="61"', 't="60"', "age 60: it is given twice"),
        ('t="61"', 't="61.5"', "'61.5' is not an age"),
    ],
)
def test_faults_in_xtbml_are_located(xtbml, old, new, words):
    path = xtbml()
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_soa_table(path)


def damaged(text, chance):
    """Whole numbers, words and tags are swapped, so that most damage gets past the parsers."""
    pieces = re.findall(r"<Y.*?</Y>|<[^>]*>|[\d.]+|\w+|.", text, re.DOTALL)
    strays = ["", "0", "1", "-1", "2999", "1e999", "0.5", "\0", '"', "\n", "Year", "Duration", "Age"]
    for _ in range(chance.randint(1, 3)):
        pieces[chance.randrange(len(pieces))] = chance.choice(chance.choice([strays, pieces]))
    return "".join(pieces)


def test_damaged_files_are_read_or_refused(tmp_path, xtbml, export_text):
    by_year = {60: {2000: 0.02, 2001: 0.01}, 61: {2000: 0.03, 2001: 0.02}}
    select = {60: {1: 0.005, 2: 0.015}, 61: {1: 0.008, 2: 0.03}}
    table = read_soa_table("soa:2585")
    cases = [
        (export_text, read_soa_table),
        (xtbml(select, {62: 0.2, 63: 1}).read_text("utf-8"), read_soa_table),
        (xtbml({60: 1000, 61: 800, 62: 400, 63: 0}).read_text("utf-8"), read_soa_table),
        (xtbml(by_year, columns="Year").read_text("utf-8"), soa_rates_by_year),
        (
            xtbml(by_year, columns="Year", kind="Projection Scale").read_text("utf-8"),
            lambda path: with_soa_trend(table, path, 2000),
        ),
    ]
    chance, path, outcomes = random.Random(1), tmp_path / "damaged", set()
    for text, read in cases * 300:
        path.write_text(damaged(text, chance), encoding="utf-8")
        try:
            read(path)
            outcomes.add("read")
        except InputError as error:
            assert str(path) in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
