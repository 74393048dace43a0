"""A workbook's values, and where its stored results are not what its formulas give."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache

from xlgen.audit.cells import ErrorValue
from xlgen.audit.comparing import TOLERANCE, agree, is_formula
from xlgen.audit.engine import Engine
from xlgen.audit.package import Package, Place
from xlgen.audit.review.fault import Fault
from xlgen.audit.review.formulas import Formulas, range_of
from xlgen.audit.review.references import with_intersections, without_table_references
from xlgen.audit.review.trust import is_trusted, ranges_used_as_cells
from xlgen.sheets.wording import Value
from xlgen.text import Text, _

_CERTAIN_ERRORS = ("#DIV/0!", "#N/A", "#NUM!", "#REF!")
_CANCELLATION = 1e-12
"""Of its largest term, the part of a difference that applications may round differently."""
_NEGLIGIBLE = 1e-4
"""What is left of such rounding in an amount that should be 0: a hundredth of a cent."""
_NOISE = 1e-9
"""What may be left of it after a division."""
_LARGEST_RANGE = 2000
"""In cells. A larger one is not searched for the cause of a difference."""


class Recomputed:
    """A workbook's cells, as saved and as the engine recomputes them."""

    def __init__(self, package: Package) -> None:
        rewritten = without_table_references(package)
        self.package, self.formulas = package, Formulas(package, rewritten)
        shapes = self.formulas.shapes
        sheets = {name: package.sheet(name) for name in package.sheets}
        self.saved = {(name, *spot): value for name in sheets for spot, value in sheets[name].values.items()}
        """What was typed, and the stored results."""
        self.arrays = {(name, *spot) for name in sheets for spot in sheets[name].arrays}
        self._trusted = cache(lambda shape: is_trusted(shape, self.formulas.named(shape)))
        self._rewritten = rewritten | self._intersections()
        self._engine = self._started_engine() if shapes else None
        self.results = self._engine.results(shapes) if self._engine else {}
        self.stored = self._stored_results()
        # A deleted reference needs no engine to confirm it.
        self._deleted = {
            place: value
            for place, value in self.stored.items()
            if value == "#REF!" and "#REF!" in shapes[place].code
        }
        self.results |= self._deleted
        self.disputed = {
            place for place, value in self.stored.items() if not _agree(self.results[place], value)
        }
        self.disputed -= self._rounding_noise(self.disputed)
        self.beyond_the_engine = beyond = self._beyond_the_engine()
        self.unchecked = (beyond | self.formulas.dependents(beyond)) & shapes.keys()
        self.values = self.saved | self._usable(self.results)
        """As they would be with every cause mended that has been found so far."""
        self.affected: set[Place] = set()
        """The formulas whose results changed when causes were mended."""

    def content(self, place: Place) -> Value:
        """The formula, or else what was typed."""
        if place in self.formulas.shapes:
            return self.package.sheet(place[0]).formulas[place[1:]]
        return self.saved.get(place)

    def is_typed(self, place: Place) -> bool:
        """Whether a cell holds a typed value, or a formula of numbers alone."""
        shape = self.formulas.shapes.get(place)
        return place not in self.arrays and (shape is None or shape.is_arithmetic)

    def mend(self, faults: Iterable[Fault]) -> None:
        """Put what was expected into the engine's copy, so that nothing found later is a mere consequence."""
        contents = {
            fault.place: fault.expected
            for fault in faults
            if not isinstance(fault.expected, Text) and self._can_take(fault.place, fault.expected)
        }
        self.values |= contents
        if contents and self._engine:
            self._engine.change(contents)
            self._deleted = {place: value for place, value in self._deleted.items() if place not in contents}
            results = self._usable(self._engine.results([*self.formulas.shapes, *contents]) | self._deleted)
            self.affected |= {place for place, value in results.items() if value != self.values.get(place)}
            self.values |= results

    def affect(self, causes: Collection[Place]) -> None:
        """Count these cells, and all that is computed from them, as consequences of a finding."""
        self.affected.update(causes, self.formulas.dependents(causes))

    def _intersections(self) -> dict[Place, str]:
        return {
            place: formula
            for place, shape in self.formulas.shapes.items()
            if ranges_used_as_cells(shape.code)
            and place not in self.arrays
            and (formula := with_intersections(shape, place))
        }

    def _started_engine(self) -> Engine:
        engine = Engine(self.package)
        # A formula that is still beyond the engine when rewritten could stop it altogether.
        self._rewritten = {
            place: formula for place, formula in self._rewritten.items() if self._can_take(place, formula)
        }
        if self._rewritten:
            engine.change(self._rewritten)
        return engine

    def _can_take(self, place: Place, content: Value) -> bool:
        """Whether the engine can be given this. It refuses a formula that reads its own cell."""
        if not is_formula(content):
            return True
        shape = self.formulas.shape_at(place, str(content))
        return self._trusted(shape) and not any(
            range_of(each, place).holds(place) for each in shape.references
        )

    def faults(self, causes: set[Place]) -> tuple[list[Fault], set[Place]]:
        """The errors and wrong stored results that no other fault explains, and all the cells that have one."""
        dependents = self.formulas.dependents
        errors = {
            place for place, value in self.results.items() if isinstance(value, ErrorValue)
        } - self.unchecked
        disputed = self.disputed - self.unchecked - errors
        first_errors = errors - dependents(errors)
        meant = {place for place in first_errors if self._is_gap_for_a_chart(place)}
        errors &= (first_errors - meant) | dependents(first_errors - meant)
        explained = causes | self.affected
        faults = [
            self._error_fault(place) for place in self._first_of_each_run((first_errors & errors) - explained)
        ]
        faults += [
            Fault("error", _("the formula refers to its own cell"), place, _("a number"), self.content(place))
            for place in self._first_of_each_run(self._circular() - explained)
        ]
        message = _("the stored result is not what the formula gives")
        faults += [
            Fault("stored", message, place, self.results[place], self.stored[place])
            for place in self._first_of_each_run(disputed - explained - dependents(disputed | errors))
        ]
        return faults, errors | disputed

    def _circular(self) -> set[Place]:
        """The formulas of plain arithmetic that read their own cell. In a function such as ROW, that may be meant."""
        shapes = self.formulas.shapes
        plain = {each for each in set(shapes.values()) if not re.search(r"\w\(|▭", each.code)}
        own_cell = (((False, 0), (False, 0)),)
        circular = {
            shape
            for shape in plain
            if any(each.corners == own_cell and each.sheet == shape.sheet for each in shape.references)
        }
        return {place for place, shape in shapes.items() if shape in circular} if circular else set()

    def _first_of_each_run(self, places: set[Place]) -> Iterator[Place]:
        """The first cell of each formula among these, as a whole column is stale or in error for one cause."""
        shapes, seen = self.formulas.shapes, set[object]()
        for place in sorted(places):
            lines = {(shapes[place], "row", place[1]), (shapes[place], "column", place[2])}
            if seen.isdisjoint(lines):
                yield place
            seen |= lines

    def _is_gap_for_a_chart(self, place: Place) -> bool:
        code = self.formulas.shapes[place].code
        return self.results[place] == "#N/A" and ("NA()" in code or "#N/A" in code)

    def _error_fault(self, place: Place) -> Fault:
        message = _("the formula gives an error value")
        named = self.formulas.named(self.formulas.shapes[place])
        words = re.findall(r"[\w.]+", str(self.content(place)))
        if broken := [word for word in words if word.upper() in named and named[word.upper()].is_broken]:
            message = _("the formula uses a name that points at nothing: {names}", names=", ".join(broken))
        return Fault("error", message, place, _("a number"), self.results[place])

    def _stored_results(self) -> dict[Place, Value]:
        stored = {place: self.saved[place] for place in self.formulas.shapes if place in self.saved}
        # Programs that cannot calculate store nothing, or else a zero for every formula.
        never_calculated = len(stored) > 1 and not any(stored.values())
        if never_calculated or self.package.rounds_results:
            self.saved = {place: value for place, value in self.saved.items() if place not in stored}
            return {}
        # Some store nothing for a formula that gives the empty text.
        return {place: "" for place, result in self.results.items() if stored and result is None} | stored

    def _usable(self, results: dict[Place, Value]) -> dict[Place, Value]:
        """The results to work from: without those that the engine is in doubt of, if there is a stored one."""
        return {
            place: value
            for place, value in results.items()
            if place not in self.unchecked or place not in self.stored
        }

    def _beyond_the_engine(self) -> set[Place]:
        """The formulas that the engine cannot be relied on for."""
        confirmed = {place for place in self.stored.keys() - self.disputed if self.results[place] != "#NAME?"}
        beyond = {place for place in self.results.keys() - confirmed if not self._can_be_held_to(place)}
        links = {place for place in confirmed if "[" in self.formulas.shapes[place].code}
        spilled = {place for place in self.arrays if not self._fills_as_stored(place)}
        left_out = self._engine.left_out - self._rewritten.keys() if self._engine else set()
        return beyond | links | spilled | left_out

    def _fills_as_stored(self, place: Place) -> bool:
        return place not in self.results or (place in self.stored and place not in self.disputed)

    def _can_be_held_to(self, place: Place) -> bool:
        """Whether the engine's result is to be believed where no stored result confirms it."""
        result, stored, shape = self.results[place], self.stored.get(place), self.formulas.shapes[place]
        if place not in self._rewritten and not self._trusted(shape):
            return False
        if isinstance(stored, ErrorValue) or not isinstance(result, ErrorValue):
            return True
        if stored is not None:  # engines differ on lookups, on powers and on functions of ranges
            return "#REF!" in shape.code or (result == "#DIV/0!" and "▭" not in shape.code)
        if result == "#VALUE!":
            # Whether "0,5" is a number depends on the user's locale.
            return not any(
                isinstance(each, str) and re.match(r"[-\s\d]*[.,]?\d", each) for each in self._read(place)
            )
        return result in _CERTAIN_ERRORS

    def _rounding_noise(self, disputed: set[Place]) -> set[Place]:
        """The results that differ only in the last bits of a difference, and those computed from them."""
        noisy = {place for place in disputed if self._is_rounding_noise(place)}
        following = self.formulas.dependents(noisy) & disputed
        return noisy | {
            place for place in following if agree(self.results[place], self.stored[place], 0, _NEGLIGIBLE)
        }

    def _is_rounding_noise(self, place: Place) -> bool:
        """Whether a result tests two fractions for equality, or is a difference that cancels to almost nothing."""
        result, stored, code = self.results[place], self.stored[place], self.formulas.shapes[place].code
        if isinstance(result, ErrorValue):
            return False
        numbers = [each for each in self._read(place) if isinstance(each, int | float)]
        is_verdict = all(isinstance(each, str | None) or each in (0, 1) for each in (result, stored))
        if is_verdict and re.search("=|<>", code[1:]):
            return any(each % 1 for each in numbers)
        largest = max(map(abs, numbers), default=1)
        if 0 < largest < _NOISE:  # a check that adds up or magnifies such differences
            return agree(result, stored, 0, _NEGLIGIBLE)
        floor = max(_CANCELLATION * largest, _NOISE if 0 in (result, stored) else 0)
        return "-" in code and agree(result, stored, TOLERANCE, floor)

    def _read(self, place: Place) -> Iterator[Value]:
        for sheet, top, left, bottom, right in self.formulas.read_by(place):
            if (bottom - top + 1) * (right - left + 1) <= _LARGEST_RANGE:
                cells = (
                    (sheet, row, column)
                    for row in range(top, bottom + 1)
                    for column in range(left, right + 1)
                )
                yield from (self.results.get(cell, self.saved.get(cell)) for cell in cells)


def _agree(result: Value, stored: Value) -> bool:
    """Whether two results are the same. A lookup of an empty cell may give 0 or nothing, by application."""
    return result == stored or agree(result or 0, stored or 0, TOLERANCE, _CANCELLATION)
