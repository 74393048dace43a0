"""What must hold for every kind of workbook, on today's build of the frozen recipes."""

import random

import ironcalc
import pytest

import xlgen
from benchmarks import faults, fuzz
from tests.support import agreement, excel_rules, office
from tests.support.editing import with_cell
from tests.support.release import FROZEN, RECIPES
from xlgen.audit.inspection import Inspection
from xlgen.kinds import KINDS


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    return faults.workbooks(tmp_path_factory.mktemp("kinds"))


@pytest.fixture(params=range(len(RECIPES)), ids=[recipe.stem for recipe in RECIPES])
def each(request, books):
    return books[request.param]


def test_no_kind_is_left_out(books):
    assert {Inspection(path).record.kind for path in books} == set(KINDS)


def test_nothing_is_known_to_upset_excel(books, each, tmp_path):
    number = books.index(each)
    other_language = xlgen.build(RECIPES[number], lang=("es", "en")[number % 2], output=tmp_path).path
    assert excel_rules.faults(each) + excel_rules.faults(other_language) == []


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("=OFFSET(A1,1,1)", "not allowed"),
        ("=XLOOKUP(1,A1:A3,B1:B3)", "not allowed"),
        ("=A1:A3*2", "scalar"),
        ("=LN(cohort_qx)", "scalar"),
        ("=SUM(A1:A3*B1:B3)", "scalar"),
        ("=SUMPRODUCT(IF(A1:A3>0,1,0))", "scalar"),
        ("=SUMIFS(A1:A3,C1:C4,1)", "differ in size"),
        ("=nowhere+1", "neither a cell"),
        ("=SUM({1,2})", "array constant"),
        ("=" + "1+" * 5000 + "1", "longer than"),
    ],
    ids=lambda value: value[:20],
)
def test_the_excel_rules_can_fail(book, tmp_path, formula, fault):
    assert fault in excel_rules.faults(with_cell(book, tmp_path / "a.xlsx", "Base", "B3", formula))[0]


def test_ironcalc_gives_a_third_opinion(each):
    model = ironcalc.load_from_xlsx(str(each), "en", "UTC", "en")
    model.evaluate()

    def values(book, area):
        sheet = book.saved.sheets.index(area.sheet)
        return [model.get_cell_value(sheet, row + 1, column + 1) for row, column in area.cells()]

    assert agreement.disagreements(each, values)[:5] == []


def test_ironcalc_really_recalculates(book, tmp_path):
    model = ironcalc.load_from_xlsx(
        str(with_cell(book, tmp_path / "a.xlsx", "Start", "A1", "=1+1", 5)), "en", "UTC", "en"
    )
    model.evaluate()
    assert model.get_cell_value(0, 1, 1) == 2


def test_planted_faults_are_named(books, each, tmp_path):
    seed = books.index(each)
    sample = [faults.FAULTS[(3 * seed + step) % len(faults.FAULTS)] for step in range(3)]
    assert [faults.plant(each, fault, seed, tmp_path) for fault in sample] == ["", "", ""]


@office.needs_office
def test_insertions_and_new_inputs_raise_no_finding(books, tmp_path):
    rarer = [
        xlgen.build("soa:3123/2", improvement="soa:3135", base_year=2014, matrix_span=3, output=tmp_path),
        xlgen.graduate(FROZEN / "history.csv", model="cloglog", ages="70-84", output=tmp_path),
        xlgen.compare(FROZEN / "history.csv", years="1995,2000,2004", ages="70-84", output=tmp_path),
    ]
    paths = [office.quick_to_open(path, tmp_path) for path in (*books, *(result.path for result in rarer))]
    jobs = [
        (path, faults.insertions_everywhere(path) + faults.new_inputs(path, random.Random(seed)))
        for seed, path in enumerate(paths)
    ]
    assert faults.false_alarms(jobs, tmp_path) == []


@office.needs_office
def test_a_column_inserted_among_a_historys_years_fails_the_master_check(tmp_path):
    lines = ['book.Sheets.getByName("Log of q").Columns.insertByIndex(6, 1)']
    [edited] = office.edited(
        [
            (
                xlgen.build(FROZEN / "branches" / "fit-law.toml", output=tmp_path).path,
                tmp_path / "a.xlsx",
                lines,
            )
        ]
    )
    assert "No column has been inserted" in xlgen.verify(edited).findings[0].message


@pytest.mark.parametrize("target", [fuzz.fuzz_workbook, fuzz.fuzz_recipe])
def test_damaged_files_are_read_or_refused(target, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {target(tmp_path, random.Random(seed)) for seed in range(25)} == {"done", "refused"}
    assert not list(tmp_path.rglob("*.tmp"))
