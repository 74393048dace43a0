"""Runs of one formula, down or across, and the cells that interrupt them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from xlgen.audit.cells import ErrorValue
from xlgen.audit.comparing import is_number
from xlgen.audit.package import Place
from xlgen.audit.patterns import Reference
from xlgen.audit.review.fault import line_and_position, moved, placed
from xlgen.audit.review.formulas import Shape, SheetRange, range_of
from xlgen.audit.review.recomputing import Recomputed

SHORTEST = 4
"""The fewest cells that make a run."""
_LONGEST_GAP = 30
"""More other cells than this between two of its own end a run."""
CellKind = Shape | str
"""What a cell holds: a formula's shape, or `number`, `error`, `text` or `empty`."""


@dataclass(frozen=True)
class Run:
    """One formula, filled down a column or across a row, perhaps with other cells between."""

    shape: Shape
    down: bool
    cells: list[Place]
    gaps: list[list[Place]]
    """Each stretch of other cells between two of its own."""

    @cached_property
    def moving(self) -> list[Reference]:
        """The references that move along with it."""
        return [each for each in self.shape.references if any(step is not None for step in self.steps(each))]

    @cached_property
    def reaches_along(self) -> bool:
        """Whether the formula looks up or down its own table, as a recursion or a moving average does."""
        on_its_sheet = [each for each in self.moving if each.sheet == self.shape.sheet]
        return any(step != 0 for each in on_its_sheet for step in self.steps(each))

    @property
    def sums_across(self) -> bool:
        """Whether it adds up ranges across the sheet, as the totals under a table do."""
        return not self.down and any(len(each.corners) == 2 for each in self.moving)

    def changed_references(self, shape: Shape, place: Place) -> list[tuple[SheetRange, SheetRange]]:
        """What the run's formula would read at this place, and what the other one reads instead."""
        pairs = zip(self.shape.references, shape.references, strict=False)
        boxes = ((range_of(expected, place), range_of(found, place)) for expected, found in pairs)
        return [(expected, found) for expected, found in boxes if expected != found]

    def steps(self, reference: Reference) -> list[int | None]:
        """How far along the run each corner lies from the formula. None if it is fixed."""
        lines = (corner[0 if self.down else 1] for corner in reference.corners)
        return [None if line is None or line[0] else line[1] for line in lines]

    def is_own_line(self, reference: Reference) -> bool:
        """Whether a reference reads the run's own column, or row."""
        here = self.cells[0]
        box = range_of(reference, here)
        low, high = (box.left, box.right) if self.down else (box.top, box.bottom)
        return box.sheet == here[0] and low <= line_and_position(here, self.down)[0] <= high


class Runs:
    """A workbook's runs, and what each cell holds."""

    def __init__(self, book: Recomputed) -> None:
        self.book = book
        self._shapes = {
            place: shape
            for place, shape in book.formulas.shapes.items()
            if not shape.is_arithmetic and place not in book.arrays
        }

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    @cached_property
    def _runs(self) -> list[Run]:
        return list(self._found())

    def _found(self) -> Iterator[Run]:
        for down in (True, False):
            lines = defaultdict(list)
            for place, shape in self._shapes.items():
                lines[shape, place[2] if down else place[1]].append(place)
            for (shape, _line), cells in lines.items():
                if len(cells) >= SHORTEST:
                    yield from (
                        run for run in self._split(shape, down, sorted(cells)) if len(run.cells) >= SHORTEST
                    )

    def kind_at(self, place: Place) -> CellKind:
        if place in self._shapes:
            return self._shapes[place]
        value = self.book.values.get(place)
        if isinstance(value, ErrorValue):
            return "error"
        return "number" if is_number(value) else "empty" if value in (None, "") else "text"

    def reads(self, run: Run, place: Place) -> list[Place]:
        """The single cells that the run's formula would read if it stood at this place."""
        return [cell for each in run.moving if (cell := range_of(each, place).cell)]

    def sources(self, run: Run, place: Place) -> list[Place]:
        """The single cells outside its own line that the run's formula would read at this place."""
        boxes = (range_of(each, place) for each in run.moving if not run.is_own_line(each))
        return [box.cell for box in boxes if box.cell]

    def _split(self, shape: Shape, down: bool, cells: list[Place]) -> Iterator[Run]:
        run = Run(shape, down, [cells[0]], [])
        line, along = line_and_position(cells[0], down)[0], 1 if down else 2
        for before, after in pairwise(cells):
            start, end = int(before[along]), int(after[along])
            if end - start > 1:
                gap = [
                    placed(shape.sheet, down, line, at)
                    for at in range(start + 1, min(end, start + _LONGEST_GAP + 2))
                ]
                if len(gap) <= _LONGEST_GAP and all(self._would_fit(run, place, before) for place in gap):
                    run.gaps.append(gap)
                else:
                    yield run
                    run = Run(shape, down, [], [])
            run.cells.append(after)
        yield run

    def _would_fit(self, run: Run, place: Place, member: Place) -> bool:
        """Whether the table goes on here, as it does not in a blank row or at a second table's headers."""
        pairs = list(zip(self.sources(run, member), self.sources(run, place), strict=True))
        is_bare = self.kind_at(place) in ("empty", "text")
        if is_bare:
            pairs += [
                (moved(member, not run.down, side), moved(place, not run.down, side)) for side in (-1, 1)
            ]
        witnesses = [here for there, here in pairs if self.has_figure(there)]
        return all(map(self.has_figure, witnesses)) and (bool(witnesses) or not is_bare)

    def has_figure(self, place: Place) -> bool:
        return self.kind_at(place) not in ("empty", "text")
