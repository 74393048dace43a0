"""A large workbook's probes are shared with a second engine, which must find what one finds."""

import openpyxl
import pytest

import xlgen
from tests.support.editing import with_cell, with_values
from xlgen.audit import recalculations
from xlgen.audit.engine import Engine
from xlgen.mortality import improvement


@pytest.fixture(autouse=True)
def twins(monkeypatch):
    """Share even a small workbook, on any machine. Each test must have started one twin or more."""
    started, twin = [], Engine.twin
    monkeypatch.setattr(recalculations, "SHARED_BY_TWO", range(10**6))
    monkeypatch.setattr(recalculations.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(Engine, "twin", lambda *arguments: started.append(1) or twin(*arguments))
    yield
    assert started


def test_a_sound_workbook_is_still_recalculated_four_times(book):
    report = xlgen.verify(book)
    assert (report.ok, report.input_sets, report.compared) == (True, 4, report.formulas)


@pytest.mark.parametrize(("year", "input_sets"), [(2200, 2), (1900, 3), (2041, 4)])
def test_a_fault_that_shows_at_one_probe_alone(build, monkeypatch, year, input_sets):
    formula = f"EXP(-{{rate}}*{{time}})*IF({{calendar_year}}={year},0.5,1)"
    monkeypatch.setattr(improvement.Exponential, "factor_formula", formula)
    report = xlgen.verify(build().path)
    assert report.input_sets == input_sets
    assert f"calendar_year={year}" in report.findings[0].message


def test_an_edit_is_named_alone(book, tmp_path):
    report = xlgen.verify(with_cell(book, tmp_path / "edited.xlsx", "Cohort", "F53", value=0.5))
    assert [(each.kind, each.cell) for each in report.findings] == [("formula", "F53")]


def test_a_note_that_stops_the_engine_stops_neither(book, tmp_path):
    workbook = openpyxl.load_workbook(book)
    workbook.create_sheet("Notes")["A1"] = "=Gone!A1"
    workbook.save(tmp_path / "notes.xlsx")
    report = xlgen.verify(tmp_path / "notes.xlsx")
    assert (report.ok, report.input_sets) == (True, 4)


def test_an_input_that_is_a_formula_is_taken_from_the_engine(book, tmp_path):
    report = xlgen.verify(with_values(book, tmp_path / "sum.xlsx", calendar_year="=2000+40"))
    assert (report.ok, report.input_sets) == (True, 4)
