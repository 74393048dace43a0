"""Finding the ages, from which the rest of a table is located."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xlgen.errors import InputError
from xlgen.sources.files.account import Account
from xlgen.sources.files.ages import age_of, implied_groups
from xlgen.sources.files.grid import Cell, Grid
from xlgen.sources.files.words import AGE_HEADER, plain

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
            account.matched.add(("age_column", name))
            return found
    if found := _by_header(grid):
        return found
    turned = grid.transposed() if grid.width > 3 else None
    return (turned and _by_header(turned)) or _by_content(grid) or (turned and _by_content(turned)) or None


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
    """The column with the longest run of ages."""
    sample = grid.rows[: max(10, _SAMPLE_CELLS // max(1, grid.width))]
    runs = [_run(cells) for cells in zip(*sample, strict=True)]
    longest = max(map(len, runs), default=0)
    best = [column for column, run in enumerate(runs) if len(run) == longest]
    if longest < 2:
        return None
    if any(runs[column] != runs[best[0]] for column in best):
        names = " and ".join(grid.column_name(column) for column in best[:2])
        raise InputError(f"{grid.origin}: columns {names} could both be the ages. Choose with --age-column.")
    return _from(grid, 0, best[0])


def _run(cells: tuple[Cell, ...]) -> list[int]:
    distinct = [cell for cell in dict.fromkeys(cells) if cell != ""]
    ages = [age for age in map(age_of, distinct) if age]
    starts = sorted({age.start for age in ages})
    if len(starts) < 2 or len(ages) * 2 < len(distinct):
        return []
    dense = starts[-1] - starts[0] < len(starts) * 1.1
    grouped = sum(age.width != 1 for age in ages) > 1 or implied_groups(ages)
    return starts if dense or grouped else []
