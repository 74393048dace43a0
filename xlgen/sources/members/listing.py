"""The members' rows of a list, column by column, and everything found wrong in them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats, Mask
from xlgen.sources.files.account import Account
from xlgen.sources.files.grid import NO_RESULT, Cell, shown
from xlgen.sources.files.numerals import is_missing
from xlgen.sources.members.header_row import Header
from xlgen.text import Label, _, joined

UNREADABLE = -np.inf
"""Stands for a cell that has been found at fault, so that no later test blames it again."""

_MOST_QUOTED = 20
_MOST_RUNS = 2000


@dataclass
class Listing:
    header: Header
    columns: dict[str, int]
    rows: list[list[Cell]]
    row_numbers: list[int]
    account: Account
    faults: list[Label] = field(default_factory=list)

    def cells(self, field: str) -> list[Cell]:
        if field not in self.columns:
            return [""] * len(self.rows)
        return self.column(self.columns[field])

    def column(self, column: int) -> list[Cell]:
        return [row[column] for row in self.rows]

    def label(self, field: str) -> str:
        return self.header.labels[self.columns[field]] if field in self.columns else ""

    def name(self, field: str) -> str:
        return self.header.name(self.columns[field]) if field in self.columns else field

    def read(self, field: str, parse: Callable[[Cell], float | None], cause: Label) -> Floats:
        """A column as numbers, NaN where it is empty. `parse` gives None for a cell that is at fault."""
        cells = self.cells(field)
        parsed = {cell: np.nan if is_missing(cell) else parse(cell) for cell in set(cells)}
        values = np.array([UNREADABLE if (value := parsed[cell]) is None else value for cell in cells], float)
        self.refuse(field, values == UNREADABLE, cause)
        return values

    def require(self, field: str, values: Floats) -> None:
        self.refuse(field, np.isnan(values), _("this is empty"))

    def refuse(self, field: str, where: Mask | list[bool], cause: Label) -> None:
        """Keep a fault for `raise_faults`. `where` is true for each member who has it."""
        if np.any(where):
            rows = self.quoted(where, self.columns.get(field))
            self.faults.append(
                _("{column}: {cause}: {rows}.", column=self.name(field), cause=cause, rows=rows)
            )

    def quoted(self, where: Mask | list[bool], column: int | None = None, most: int = _MOST_QUOTED) -> Label:
        """The rows where something holds: the first with their cells, and the rest by number."""
        places = np.flatnonzero(where).tolist()
        first = [] if column is None else places[:most]
        parts: list[Label] = [_row(self.row_numbers[at], self.rows[at][column or 0]) for at in first]
        if rest := [self.row_numbers[at] for at in places[len(first) :]]:
            parts.append(rows_named(rest, _MOST_RUNS if most == _MOST_QUOTED else most))
        return joined(parts)

    def some(self, where: Mask | list[bool]) -> Label:
        """A few of the rows where something holds, for a warning."""
        return self.quoted(where, most=8)

    def raise_faults(self) -> None:
        if self.faults:
            raise refusal(
                "{place}: nobody has been valued, because of these rows.\n  {faults}",
                place=self.header.grid.origin.place,
                faults=joined(self.faults, "\n  "),
            )


def rows_named(numbers: Sequence[int], most: int = 8) -> Label:
    if len(numbers) == 1:
        return _("row {row}", row=numbers[0])
    runs = list(_runs(numbers))
    if len(runs) <= most:
        return _("rows {rows}", rows=", ".join(runs))
    return _("rows {rows}… ({count} in all)", rows=", ".join(runs[:most]), count=len(numbers))


def _runs(numbers: Sequence[int]) -> Iterable[str]:
    for run in np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1):
        yield str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}"


def _row(number: int, cell: Cell) -> Label:
    if cell == NO_RESULT:
        return _("row {row} (a formula with no saved result)", row=number)
    return (
        _("row {row} ('{cell}')", row=number, cell=shown(cell)[:40])
        if cell != ""
        else _("row {row}", row=number)
    )
