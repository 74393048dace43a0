"""Evaluate the formula text of a saved workbook with formualizer.

The engine works in a thread of its own, outside Python's lock. Its caller may meanwhile parse cells or lay out
NumPy's model, and waits only on asking for a result.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import product, starmap
from typing import Any

import formualizer

from xlgen.audit.cells import ErrorValue
from xlgen.audit.comparing import is_formula, with_old_names
from xlgen.audit.package import Package, Place, refusing_damage
from xlgen.audit.patterns import line_at, pattern_of
from xlgen.limits import MAX_UNPACKED_BYTES
from xlgen.sheets.wording import Value
from xlgen.xlsx.addresses import Area

# The engine's own limits would refuse the sheet of 100,000 members.
_LOAD_LIMITS = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), MAX_UNPACKED_BYTES)
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?"}
# Such as #SPILL! and #CALC!, or LibreOffice's Err:502.
_UNKNOWN_ERROR = re.compile(
    rb"""(\bt=["']e["'][^>]*>\s*(?:<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*)?<(?:\w+:)?v>)"""
    rb"(?!#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)<)[^<]*"
)
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\b[^>]*/>")


class Engine:
    def __init__(
        self,
        package: Package,
        as_written: Callable[[], set[Place]] = set,
        typed: Mapping[Place, Value] | None = None,
    ) -> None:
        """Start to recompute a workbook, with any `typed` values in place of those saved.

        One formula that the engine cannot take, such as a link on a sheet of notes, would stop all of it, and
        so becomes an error value. If it cannot be told which, so does every cell but those of `as_written()`.
        """
        self._package, self._content = package, package.content
        self._as_written, self._typed = as_written, typed or {}
        self._work = _in_background(self._start_somehow)

    def twin(self, typed: Mapping[Place, Value]) -> "Engine":
        """Start another engine on the same file, at other values."""
        return Engine(self._package, self._as_written, typed)

    @property
    def left_out(self) -> set[Place]:
        """The cells whose formulas the engine could not take."""
        self._wait()
        return self._left_out

    def values(self, area: Area) -> list[Value]:
        """The values of an area, row by row, with None for an empty cell or an empty text."""
        rows, columns = ([each + 1 for each in lines] for lines in (area.rows, area.columns))
        return self._read(product([area.sheet], rows, columns))

    def results(self, places: Collection[Place]) -> dict[Place, Value]:
        from_1 = ((sheet, row + 1, column + 1) for sheet, row, column in places)
        return dict(zip(places, self._read(from_1), strict=True))

    def _read(self, places: Iterable[Place]) -> list[Value]:
        """Wait for the recalculation, and read the values of some cells, whose rows and columns count from 1.

        They are read one by one: once a range has been read through `sheet()`, every recalculation is several times
        slower.
        """
        self._wait()
        with refusing_damage(self._package.path):
            found = list(starmap(self._book.get_value, places))
        return [value if type(value) is float else _plain(value) for value in found]

    def change(self, contents: Mapping[Place, Value], *, with_formulas: bool = True) -> None:
        """Type values into cells, and recompute. A text that starts with = is a formula, `with_formulas`."""
        self._wait()
        with refusing_damage(self._package.path):
            for (sheet, row, column), content in contents.items():
                if with_formulas and is_formula(content):
                    self._book.set_formula(sheet, row + 1, column + 1, str(content))
                else:
                    self._book.set_value(sheet, row + 1, column + 1, content)
        self._work = _in_background(self._book.evaluate_all)

    def _wait(self) -> None:
        with refusing_damage(self._package.path):
            self._work.result()

    def _start_somehow(self) -> None:
        if self._package.has_new_functions:
            self._content = self._package.rewritten(_as_the_engine_needs)
        if not self._starts([]) and not self._starts(self._unreadable()):
            self._start({place for place, _formula in self._package.formulas()} - self._as_written())

    def _start(self, failing: Iterable[Place]) -> None:
        self._book, self._left_out = self._load(), set(failing)
        self._book.set_temporal_egress("serial")  # a year with a date format is still a number
        for sheet, row, column in self._left_out:
            self._book.set_formula(sheet, row + 1, column + 1, "=NA()")
        for (sheet, row, column), value in self._typed.items():
            self._book.set_value(sheet, row + 1, column + 1, value)
        self._book.evaluate_all()

    def _load(self) -> formualizer.Workbook:
        try:
            return formualizer.Workbook.from_bytes(self._content, load_limits=_LOAD_LIMITS)
        except OSError:
            self._content = self._package.rewritten(_as_the_engine_needs)
            return formualizer.Workbook.from_bytes(self._content, load_limits=_LOAD_LIMITS)

    def _starts(self, failing: Iterable[Place]) -> bool:
        try:
            self._start(failing)
        except (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError):
            return False
        return True

    def _unreadable(self) -> list[Place]:
        sheets = {"", *(name.casefold() for name in self._package.sheets)}
        return [
            place
            for place, formula in self._package.formulas()
            if "[" in formula or not _parses(formula) or _points_nowhere(formula, sheets)
        ]


def _in_background(work: Callable[[], None]) -> Future[None]:
    thread = ThreadPoolExecutor(1)
    future = thread.submit(work)
    thread.shutdown(wait=False)
    return future


def _as_the_engine_needs(part: bytes) -> bytes:
    """Rewrite one XML part so that the engine takes it.

    It refuses an error value that it does not know, and a sheet whose extent is given as whole rows. Functions
    get their old names, as its CHIDIST is the more exact.
    """
    part = _DIMENSION.sub(b"", part, count=1)
    return with_old_names(_UNKNOWN_ERROR.sub(rb"\1#N/A", part).decode("latin-1")).encode("latin-1")


def _parses(formula: str) -> bool:
    try:
        formualizer.parse(formula)
    except (formualizer.ParserError, formualizer.TokenizerError):
        return False
    return True


def _points_nowhere(formula: str, sheets: set[str]) -> bool:
    """Whether a formula refers to a sheet that is not there, or to a range written from its far corner."""
    for reference in pattern_of(formula, 0, 0).references:
        first, last = ([line_at(line, 0) or 0 for line in reference.corners[end]] for end in (0, -1))
        if reference.sheet_name.casefold() not in sheets or first[0] > last[0] or first[1] > last[1]:
            return True
    return False


def _plain(value: Any) -> Value:
    if isinstance(value, dict):
        kind = str(value.get("kind"))
        return ErrorValue(_ERRORS.get(kind, f"#{kind.upper()}!"))
    if value is None or isinstance(value, int):
        return value
    return str(value) or None
