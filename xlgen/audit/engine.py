"""Evaluate the formula text of a saved workbook with formualizer."""

from collections.abc import Mapping
from typing import Any

import formualizer

from xlgen.audit.saved import SavedWorkbook, refusing_damage
from xlgen.sheets.wording import Value
from xlgen.xlsx.addresses import Area

_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?"}


class ErrorValue(str):
    """#N/A and its like."""


class Engine:
    def __init__(self, saved: SavedWorkbook) -> None:
        self._saved = saved
        with refusing_damage(saved.path):
            self._book = formualizer.Workbook.from_bytes(saved.content)
            try:
                self._book.evaluate_all()
            except (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError):
                self._start_without_foreign_formulas()

    def values(self, area: Area) -> list[Value]:
        """Row by row, with None for an empty cell or an empty text."""
        top, left, bottom, right = area.corners
        address = formualizer.RangeAddress(area.sheet, top + 1, left + 1, bottom + 1, right + 1)
        with refusing_damage(self._saved.path):
            rows = self._book.sheet(area.sheet).get_values(address)
        found = (rows[row - top][column - left] for row, column in area.cells())
        return [value if type(value) is float else _plain(value) for value in found]

    def change(self, values: Mapping[str, Value], areas: Mapping[str, Area]) -> None:
        with refusing_damage(self._saved.path):
            for name, value in values.items():
                row, column = areas[name].cell(0)
                self._book.set_value(areas[name].sheet, row + 1, column + 1, value)
            self._book.evaluate_all()

    def _start_without_foreign_formulas(self) -> None:
        """One link to another file, say on a sheet of notes, stops the whole engine. Make it an error value."""
        self._book = formualizer.Workbook.from_bytes(self._saved.content)
        for sheet, row, column, formula in self._saved.formulas():
            if "[" in formula or not _parses(formula):
                self._book.set_formula(sheet, row + 1, column + 1, "=NA()")
        self._book.evaluate_all()


def _parses(formula: str) -> bool:
    try:
        formualizer.parse(formula)
    except (formualizer.ParserError, formualizer.TokenizerError):
        return False
    return True


def _plain(value: Any) -> Value:
    if isinstance(value, dict):
        kind = str(value.get("kind"))
        return ErrorValue(_ERRORS.get(kind, f"#{kind.upper()}!"))
    if value is None or isinstance(value, int):
        return value
    return str(value) or None
