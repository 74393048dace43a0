"""Evaluate the formula text of a saved workbook with formualizer."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import formualizer

from xlgen.audit.saved import Place, SavedWorkbook, refusing_damage
from xlgen.sheets.wording import Value
from xlgen.xlsx.addresses import Area

_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?"}


class ErrorValue(str):
    """#N/A and its like."""


class Engine:
    def __init__(self, saved: SavedWorkbook, as_written: Callable[[], set[Place]]) -> None:
        """One formula that the engine cannot take, such as a link on a sheet of notes, stops all of it.

        Such a formula becomes an error value. If it cannot be told, so does every cell but `as_written()`.
        """
        self._saved = saved
        with refusing_damage(saved.path):
            if not self._starts([]) and not self._starts(self._unreadable()):
                self._start({place for place, _formula in saved.formulas()} - as_written())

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

    def _start(self, failing: Iterable[Place]) -> None:
        self._book = formualizer.Workbook.from_bytes(self._saved.content)
        for sheet, row, column in failing:
            self._book.set_formula(sheet, row + 1, column + 1, "=NA()")
        self._book.evaluate_all()

    def _starts(self, failing: Iterable[Place]) -> bool:
        try:
            self._start(failing)
        except (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError):
            return False
        return True

    def _unreadable(self) -> list[Place]:
        return [place for place, formula in self._saved.formulas() if "[" in formula or not _parses(formula)]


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
