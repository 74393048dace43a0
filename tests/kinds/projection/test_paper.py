"""Fernández Morales (2016), tables 3 to 6 and 8 to 11, from the six rates that it prints."""

import numpy as np
import openpyxl
import pytest

import xlgen
from tests.support import office
from tests.support.tables import table_file

RATES = {0: 0.003215, 1: 0.000264, 2: 0.000196, 50: 0.001220, 51: 0.001385, 52: 0.001449}
TABLES = [
    ("Period", 2020, 0, [(20, 0.4493, 0.001445), (20, 0.4493, 0.000119), (20, 0.4493, 0.000088)]),
    ("Period", 2025, 0, [(25, 0.3679, 0.001183), (25, 0.3679, 0.000097), (25, 0.3679, 0.000072)]),
    ("Cohort", 1980, 50, [(30, 0.4724, 0.000576), (31, 0.4607, 0.000638), (32, 0.4493, 0.000651)]),
    ("Cohort", 1985, 50, [(35, 0.4169, 0.000509), (36, 0.4066, 0.000563), (37, 0.3965, 0.000575)]),
]


@pytest.fixture
def typed(tmp_path, build):
    """A copy of the saved file for each of the paper's years, typed into B1."""
    ages = np.arange(53)
    filler = np.interp(ages, list(RATES), list(RATES.values()))
    path = build(table_file(tmp_path, filler, np.where(ages < 50, 0.04, 0.025)), base_year=2000).path
    for sheet, year, _age, _rows in TABLES:
        book = openpyxl.load_workbook(path)
        book[sheet]["B1"] = year
        book.save(tmp_path / f"{year}.xlsx")
    return [tmp_path / f"{table[1]}.xlsx" for table in TABLES]


def test_formualizer_gives_the_papers_rates(typed):
    for path, (sheet, _year, age, rows) in zip(typed, TABLES, strict=True):
        name = f"{sheet.lower()}_qx"
        assert xlgen.read(path, name)[name][age : age + 3].round(6).tolist() == [row[2] for row in rows]


@office.needs_office
def test_libreoffice_gives_the_papers_cells(typed, tmp_path):
    for path, (sheet, year, age, rows) in zip(
        office.recalculated(typed, tmp_path / "out"), TABLES, strict=True
    ):
        cells = openpyxl.load_workbook(path, data_only=True)[sheet]
        assert str(year) in cells["F2"].value
        for offset, printed in enumerate(rows):
            x, base, _trend, elapsed, factor, q = (cell.value for cell in cells[3 + age + offset][:6])
            assert (x, base) == (age + offset, pytest.approx(RATES[age + offset]))
            assert (elapsed, round(factor, 4), round(q, 6)) == printed


def test_the_shipped_table_is_right_without_recalculation(book):
    assert openpyxl.load_workbook(book, data_only=True)["Cohort"]["F53"].value == pytest.approx(
        0.00069117182, abs=5e-12
    )
    assert openpyxl.load_workbook(book)["Cohort"]["F53"].value == "=IF(A53>=_limit_age,1,MIN(1,B53*E53))"
