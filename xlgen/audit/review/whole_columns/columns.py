"""A formula filled down a column, with its header, its results and the cells that it reads.

A table may run across its sheet. Its rows are called columns here too.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlgen.audit.package import Place
from xlgen.audit.patterns import Corner, Pattern
from xlgen.audit.review.fault import Fault, line_and_position, moved
from xlgen.audit.review.figures import figures_in
from xlgen.audit.review.formula_runs.runs import Run, Runs
from xlgen.audit.review.formulas import range_of
from xlgen.audit.review.life_tables import FoundTable
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.meaning.words import life_table_symbol
from xlgen.text import Label

SHORTEST = 8
NEAR = 3
"""In rows."""
_HEADER_REACH = 130
"""How far above a cell its header may stand: a formula may start to read a table at any age."""
_LABEL_REACH = 3
"""How far left of an input its label may stand."""
_DISCOUNTING = re.compile(r"/\(1\+□\)|\(1\+□\)\^")


class Surroundings:
    """What the rest of the workbook says of a cell."""

    def __init__(self, runs: Runs, tables: Sequence[FoundTable]) -> None:
        self.runs, self.book = runs, runs.book
        self.columns = [FilledColumn(self, run) for run in runs if len(run.cells) >= SHORTEST and run.moving]
        self.symbols = {
            place: column.symbol for table in tables for column in table.columns for place in column.places
        }
        """Which column of a life table each cell is in."""

    @cached_property
    def interest_rates(self) -> set[Place]:
        """The cells that some column discounts or accumulates with."""
        return {
            operand.at(column.middle)
            for column in self.columns
            for _match, [operand] in column.matches(_DISCOUNTING)
        }

    def text_before(self, place: Place, down: bool, reach: int) -> str:
        """The nearest text above a cell, or left of it if not `down`."""
        before = (self.book.values.get(moved(place, down, -back)) for back in range(1, reach + 1))
        return next((each for each in before if type(each) is str and each.strip()), "")

    def numbers(self, places: Sequence[Place]) -> Floats:
        return figures_in(self.book.values, places)


@dataclass(frozen=True, eq=False)
class Operand:
    """One reference of a filled formula."""

    column: "FilledColumn"
    index: int

    @cached_property
    def steps(self) -> tuple[int | None, ...]:
        """How many rows below the formula each corner lies. None if it is fixed."""
        return tuple(self.column.run.steps(self.column.run.shape.references[self.index]))

    @property
    def moves(self) -> bool:
        return any(step is not None for step in self.steps)

    @property
    def is_own(self) -> bool:
        """Whether it moves along the formula's own column, as in a recursion."""
        return self.moves and self.column.run.is_own_line(self.column.run.shape.references[self.index])

    @cached_property
    def line(self) -> tuple[str, int]:
        """The sheet and the column of its first corner."""
        place = self.at(self.column.middle)
        return place[0], line_and_position(place, self.column.run.down)[0]

    @property
    def is_near(self) -> bool:
        """Whether it reads the formula's own table. Another may stand anywhere, or start at any age."""
        return self.line[0] == self.column.line[0] and all(abs(step or 0) <= NEAR for step in self.steps)

    def at(self, place: Place) -> Place:
        """Its first corner, when the formula stands at this place."""
        return range_of(self.column.run.shape.references[self.index], place)[:3]

    @cached_property
    def header(self) -> str:
        """Its column's header, or an input's label."""
        around, place = self.column.around, self.at(self.column.run.cells[1])
        if self.moves:
            return around.text_before(place, self.column.run.down, _HEADER_REACH)
        return around.text_before(place, False, _LABEL_REACH) or around.text_before(place, True, 1)

    @cached_property
    def values(self) -> Floats:
        """The number that it reads in each row."""
        return self.column.around.numbers([self.at(place) for place in self.column.run.cells])

    @property
    def symbol(self) -> str | None:
        """The column of a life table that it reads, by that table's identities or else by its header."""
        named = self.column.around.symbols.get(self.at(self.column.middle))
        return named or (life_table_symbol(self.header) if self.moves else None)


@dataclass(frozen=True, eq=False)
class FilledColumn:
    around: Surroundings
    run: Run

    @property
    def code(self) -> str:
        return self.run.shape.code

    @property
    def middle(self) -> Place:
        return self.run.cells[len(self.run.cells) // 2]

    @cached_property
    def line(self) -> tuple[str, int]:
        return self.middle[0], line_and_position(self.middle, self.run.down)[0]

    @cached_property
    def header(self) -> str:
        return self.around.text_before(self.run.cells[0], self.run.down, _HEADER_REACH)

    @cached_property
    def values(self) -> Floats:
        return self.around.numbers(self.run.cells)

    @cached_property
    def operands(self) -> list[Operand]:
        return [Operand(self, index) for index in range(len(self.run.shape.references))]

    @property
    def is_recursion(self) -> bool:
        return any(each.is_own for each in self.operands)

    @cached_property
    def dependents(self) -> set[Place]:
        return self.around.book.formulas.dependents(self.run.cells)

    def matches(self, pattern: re.Pattern[str]) -> Iterator[tuple[re.Match[str], list[Operand]]]:
        """Each match in the formula's code, with the references that it takes in."""
        for match in pattern.finditer(self.code):
            first, last = (len(re.findall("[□▭]", self.code[:end])) for end in match.span())
            yield match, self.operands[first:last]

    def with_steps(self, steps: dict[Operand, tuple[int | None, ...]]) -> Pattern:
        """The formula with some references in other rows."""

        def stepped(corner: Corner, step: int | None) -> Corner:
            if step is None:
                return corner
            return ((False, step), corner[1]) if self.run.down else (corner[0], (False, step))

        references = tuple(
            written._replace(corners=tuple(map(stepped, written.corners, steps.get(each, each.steps))))
            for each, written in zip(self.operands, self.run.shape.pattern.references, strict=True)
        )
        return self.run.shape.pattern._replace(references=references)

    def fault(self, message: Label, expected: Pattern | Label) -> Fault:
        """The finding at its first cell."""
        place = self.run.cells[0]
        right = expected.at(*place[1:]) if isinstance(expected, Pattern) else expected
        return Fault("formula", message, place, right, self.around.book.content(place))
