"""Finding the ages, from which the rest of a table is located."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from xlgen.sources.files.account import Account, refusal_at
from xlgen.sources.files.ages import age_of, implied_groups
from xlgen.sources.files.grid import Cell, Grid, shown
from xlgen.sources.files.numerals import is_number
from xlgen.sources.files.words import AGE_HEADER, plain, years_in
from xlgen.text import _

_HEADER_ROWS = 300
_SAMPLE_CELLS = 200_000


class AgeColumn(NamedTuple):
    grid: Grid
    """Transposed if the file has its ages across."""
    column: int
    first_row: int


def find_ages(grid: Grid, account: Account) -> AgeColumn | None:
    for name in account.values("age_column"):
        if found := _by_name(grid, name):
            account.match("age_column", name)
            return found
    if found := _by_header(grid):
        return _first_of_its_like(found)
    turned = grid.transposed() if grid.width > 3 else None
    return (turned and _by_header(turned)) or _by_content(grid) or (turned and _by_content(turned)) or None


def count_ages(grid: Grid) -> int:
    """The longest stretch of consecutive ages in any column or row, whatever surrounds it."""
    rows = grid.rows[: max(10, _SAMPLE_CELLS // max(1, grid.width))]
    longest = 0
    for line in (*rows, *zip(*rows, strict=True)):
        ages = [age_of(cell) for cell in line if cell != ""]
        stretch = 1
        for age, later in pairwise(ages):
            stretch = stretch + 1 if age and later and later.start == age.end else 1
            longest = max(longest, stretch)
    return longest


def first_unreadable_age(grid: Grid) -> tuple[int, int] | None:
    """The row and column where texts start to count up, as ages in an unknown language do: `0 vuotta`."""
    for column, cells in enumerate(zip(*grid.rows[:_HEADER_ROWS], strict=True)):
        matches = (
            None if is_number(cell) else re.match(r"\d{1,3}(?= ?[^\d\s.,])", shown(cell)) for cell in cells
        )
        counts = [int(match[0]) if match else -1 for match in matches]
        for row, count in enumerate(counts):
            if count >= 0 and counts[row : row + 10] == list(range(count, count + 10)):
                return row, column
    return None


def position_of(name: str, grid: Grid) -> int | None:
    """The column with this letter or number, if it holds anything."""
    if not re.fullmatch(r"[A-Z]{1,3}|[0-9]{1,5}", name):
        return None
    columns = range(grid.width)
    return next((at for at in columns if name in (grid.column_name(at), str(grid.column_numbers[at]))), None)


def _by_name(grid: Grid, name: str) -> AgeColumn | None:
    for row, column, cell in _top_cells(grid):
        if plain(cell) == plain(name) and (found := _below(grid, row, column)):
            return found
    position = position_of(name, grid)
    return None if position is None else _from(grid, 0, position)


def _by_header(grid: Grid) -> AgeColumn | None:
    for row, column, cell in _top_cells(grid):
        if is_age_header(cell) and (found := _below(grid, row, column)):
            return found
    return None


def _first_of_its_like(found: AgeColumn) -> AgeColumn:
    """A block further left may have the same ages, under a header that is not known."""
    grid, column, top = found
    if column < 2:
        return found
    rows = grid.rows[top : top + 20]
    for other in range(column - 1):
        has_figures = is_number(rows[0][other + 1]) and not years_in(shown(rows[0][other + 1]))
        is_headed = top > 0 and grid.rows[top - 1][other] != ""
        if is_headed and has_figures and len(rows) > 4 and all(row[other] == row[column] for row in rows):
            return AgeColumn(grid, other, top)
    return found


def is_age_header(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(AGE_HEADER.fullmatch(plain(cell))) and not age_of(cell)


def _top_cells(grid: Grid) -> Iterator[tuple[int, int, str]]:
    for row, cells in enumerate(grid.rows[:_HEADER_ROWS]):
        for column, cell in enumerate(cells[:1000]):
            if isinstance(cell, str) and re.search(r"[^\W\d]", cell):
                yield row, column, cell


def _below(grid: Grid, header: int, column: int) -> AgeColumn | None:
    cells = [row[column] for row in grid.rows[header + 1 : header + 3000] if row[column] != ""]
    distinct = list(dict.fromkeys(cells))[:20]
    ages = sum(age_of(cell) is not None for cell in distinct)
    return _from(grid, header + 1, column) if ages and ages * 2 >= len(distinct) else None


def _from(grid: Grid, top: int, column: int) -> AgeColumn | None:
    first = next((row for row in range(top, len(grid.rows)) if age_of(grid.rows[row][column])), None)
    return None if first is None else AgeColumn(grid, column, first)


def _by_content(grid: Grid) -> AgeColumn | None:
    """The column with the longest run of ages; or the first, where they go on from panel to panel."""
    runs = _runs(grid)
    longest = max(map(len, runs), default=0)
    best = [column for column, run in enumerate(runs) if len(run) == longest]
    if longest < 2:
        return None
    panels = _panels(grid, runs, best[0])
    if any(runs[column] != runs[best[0]] and column not in panels for column in best):
        first, second = (grid.column_name(column) for column in best[:2])
        cause = _(
            "columns {first} and {second} could both be the ages. Choose with --age-column.",
            first=first,
            second=second,
        )
        raise refusal_at(grid.origin.place, cause)
    return _from(grid, 0, panels[0])


def _panels(grid: Grid, runs: list[list[int]], column: int) -> list[int]:
    """The columns that are headed like this one, if no age is in two of them."""
    top = next(index for index, row in enumerate(grid.rows) if age_of(row[column]))
    above = grid.rows[top - 1] if top else [""] * grid.width
    alike = [at for at, run in enumerate(runs) if len(run) > 4 and above[at] == above[column]]
    ages = [age for at in alike for age in runs[at]]
    return alike if column in alike and len(set(ages)) == len(ages) else [column]


def _runs(grid: Grid) -> list[list[int]]:
    sample = grid.rows[: max(10, _SAMPLE_CELLS // max(1, grid.width))]
    return [_run(cells) for cells in zip(*sample, strict=True)]


def _run(cells: tuple[Cell, ...]) -> list[int]:
    distinct = [cell for cell in dict.fromkeys(cells) if cell != ""]
    ages = [age for age in map(age_of, distinct) if age]
    starts = sorted({age.start for age in ages})
    if len(starts) < 2 or len(ages) * 2 < len(distinct):
        return []
    covered = sum(max(age.width, 1) for age in set(ages))  # `≤ 20` stands for 21 ages
    dense = starts[-1] - starts[0] < covered * 1.1
    grouped = sum(age.width != 1 for age in ages) > 1 or implied_groups(ages)
    return starts if dense or grouped else []
