"""The rows above the figures: which are titles, and which headers stand over each column."""

from itertools import pairwise

from xlgen.errors import InputError
from xlgen.sources.files.age_column import is_age_header
from xlgen.sources.files.grid import Cell, Grid, shown
from xlgen.sources.files.numerals import is_number
from xlgen.sources.files.words import years_in

_MOST_HEADER_ROWS = 6


def read_headers(grid: Grid, top: int, age_column: int) -> tuple[list[str], list[tuple[str, ...]]]:
    """The titles, and each column's headers from the lowest upwards. The figures begin at row `top`."""
    first = top
    while first > max(0, top - _MOST_HEADER_ROWS) and not _is_title(grid, first - 1, top, age_column):
        first -= 1
    if first < top and _is_figures(grid.rows[top - 1], age_column):
        label = shown(grid.rows[top - 1][age_column])
        raise InputError(
            f"{grid.place(top - 1, age_column)}: '{label}' is not an age. Write it as 65, 65-69 or 110+, "
            "or delete the row."
        )
    titles = [" ".join(shown(cell) for cell in row if cell != "") for row in grid.rows[: min(first, 100)]]
    rows = [[shown(cell) for cell in row] for row in grid.rows[first:top]]
    for row in rows[:-1]:
        if row[0] and not is_age_header(row[0]):
            titles.append(row[0])
    _spread(rows, age_column)
    headers = [tuple(row[at] for row in reversed(rows) if row[at]) for at in range(grid.width)]
    return titles, headers


def _is_title(grid: Grid, index: int, top: int, age_column: int) -> bool:
    row = grid.rows[index]
    filled = [at for at, cell in enumerate(row) if cell != ""]
    first = shown(row[filled[0]])
    if is_age_header(row[age_column]):
        return False
    if len(filled) == 1:
        if index == top - 1:
            return filled[0] <= age_column
        return filled[0] <= age_column + 1 or len(first.split()) > 3
    if index == top - 1:
        return first.endswith(":")
    if filled[0] == 0 and len(first.split()) > 4:
        return True
    apart = grid.row_numbers[index + 1] - grid.row_numbers[index] > 1
    starts_as_prose = filled[0] == 0 and (apart or len(first.split()) > 1)
    return first.endswith(":") or first.startswith("#") or (starts_as_prose and len(filled) <= 3)


def _is_figures(row: list[Cell], age_column: int) -> bool:
    """Whether a would-be header is a row of figures. Years and policy years are proper headers."""
    if is_age_header(row[age_column]):
        return False
    cells = [shown(cell) for cell in row[age_column + 1 :] if cell != ""]
    numbers = [cell for cell in cells if is_number(cell) and not years_in(cell)]
    counting = len(numbers) > 1 and all(a.isdecimal() and b == str(int(a) + 1) for a, b in pairwise(numbers))
    return len(numbers) * 2 > len(cells) and not counting


def _spread(rows: list[list[str]], age_column: int) -> None:
    """An upper header also covers the empty cells to its right, as far as the header above it does."""
    breaks = {age_column + 1}
    for row in rows[:-1]:
        empty = [at for at in range(age_column + 2, len(row)) if rows[-1][at] and not row[at]]
        if empty:
            breaks |= {at for at, text in enumerate(row) if text}
        for at in empty:
            if at not in breaks:
                row[at] = row[at - 1]
