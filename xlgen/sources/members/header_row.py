"""Find a list's header row, and a column by what the user calls it."""

import re
from dataclasses import dataclass

from xlgen.errors import refusal, suggestion
from xlgen.sources.files.account import flag
from xlgen.sources.files.grid import Cell, Grid, listed, shown
from xlgen.sources.files.words import plain
from xlgen.sources.members import words

_MOST_TITLES = 60
_ENOUGH = 3
_SAMPLE = 200
_UNIT = re.compile(r"[€$£%]|\b(eur(os?)?|usd|gbp|chf)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: int
    """-1 for a list without one."""
    labels: list[str]

    @property
    def titles(self) -> list[str]:
        return [" ".join(map(shown, row)).strip() for row in self.grid.rows[: max(0, self.row)]]

    def name(self, column: int) -> str:
        letter = self.grid.column_name(column)
        return f"{self.labels[column]} ({letter})" if self.labels[column] else letter

    def named(self, option: str, typed: str) -> int:
        """The column with this header, or else this letter or number."""
        everything = range(self.grid.width)
        found = [at for at in everything if self.labels[at] == typed]
        found = found or [at for at in everything if plain(self.labels[at]) == plain(typed) != ""]
        found = found or [
            at
            for at in everything
            if typed.upper() in (self.grid.column_name(at), str(self.grid.column_numbers[at]))
        ]
        if len(found) == 1:
            return found[0]
        raise refusal(
            "{place}: {flag} '{value}' must name one column.{hint} The columns: {columns}.",
            place=self.grid.origin.place,
            flag=flag(option),
            value=typed,
            hint="" if found else suggestion(typed, self.labels),
            columns=listed(map(self.name, everything), 60),
        )

    def sample(self, column: int) -> list[Cell]:
        return [row[column] for row in self.grid.rows[self.row + 1 :][:_SAMPLE] if row[column] != ""]


def recognised(row: list[Cell]) -> int:
    """How many fields a row names. A row with a date or an amount in it is no header."""
    if any(_is_figure(cell) and not re.fullmatch(r"\d{1,4}", shown(cell)) for cell in row):
        return 0
    return len({words.field_of(cell) for cell in row if isinstance(cell, str)} - {None})


def looks_like_a_member(row: list[Cell]) -> bool:
    return sum(map(_is_figure, row)) > 1 and len(row) - row.count("") > 2


def holds_a_list(grid: Grid) -> bool:
    return any(recognised(row) > 1 for row in grid.rows[:_MOST_TITLES])


def find_header(grid: Grid) -> Header:
    top = grid.rows[:_MOST_TITLES]
    if holds_a_list(grid):
        row = max(range(len(top)), key=lambda at: min(recognised(top[at]), _ENOUGH))  # the first such
    else:  # headers in other words, or none: the last row before the figures
        row = next((at for at, cells in enumerate(top) if looks_like_a_member(cells)), 1) - 1
    labels = [shown(cell) for cell in top[row]] if row >= 0 else [""] * grid.width
    labels = _under_upper_row(labels, top[row - 1]) if row > 0 else labels
    below = [shown(cell) for cells in top[row + 1 : row + 2] for cell in cells]
    if row >= 0 and _are_units(below):
        return Header(
            grid, row + 1, [f"{label} {unit}".strip() for label, unit in zip(labels, below, strict=True)]
        )
    return Header(grid, row, labels)


def _are_units(cells: list[str]) -> bool:
    """A second row of headers, such as `(EUR a month)`."""
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if cell[0] in "([" or _UNIT.search(cell) or words.periods_in(cell)]
    return bool(units) and not re.search(r"\d", "".join(filled))


def _under_upper_row(labels: list[str], upper: list[Cell]) -> list[str]:
    """`Spouse` above `Sex` and `Born` covers the columns up to the next word in its row."""
    above, joined_labels = "", []
    for column, (label, cell) in enumerate(zip(labels, upper, strict=True)):
        above = shown(cell) or above
        spouses = column > 0 and above != shown(upper[0]) and words.names_a_spouse(above)
        of_a_person = words.field_of(label) in ("sex", "birth_date", "age", None)
        joined_labels.append(
            f"{above} {label}" if label and spouses and of_a_person else label or shown(cell)
        )
    return joined_labels


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.fullmatch(r"[\d\s.,:/%€$£-]*\d[\d\s.,:/%€$£-]*", cell))
