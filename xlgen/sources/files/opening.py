"""From a path or a data frame to the series that it holds."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from xlgen import limits
from xlgen.errors import InputError, suggestion
from xlgen.sources.files.account import Account
from xlgen.sources.files.age_column import find_ages
from xlgen.sources.files.grid import Cell, Grid, Origin, check_size, listed, make_grid
from xlgen.sources.files.layout import find_layout
from xlgen.sources.files.plain_text import text_grid
from xlgen.sources.files.series import Series, split_series
from xlgen.sources.files.workbooks import Workbook, cell_of, is_workbook, open_workbook
from xlgen.text import _

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "Path | str | DataFrame"


def read_series(source: Source, account: Account) -> list[Series]:
    found = []
    for grid in _grids(source, account):
        series = split_series(find_layout(grid, account), account)
        if not series:
            raise InputError(f"{grid.origin}: there are ages, but no figures beside them. Check the file.")
        found += series
    return found


def _grids(source: Source, account: Account) -> list[Grid]:
    if not isinstance(source, Path | str):
        return [_frame_grid(source)]
    path = Path(source)
    limits.check_file(path)
    content, origin = path.read_bytes(), Origin(str(path), path.name)
    if content.startswith(b"\x1f\x8b"):
        raise InputError(f"{path}: the file is compressed with gzip. Unpack it first.")
    if not is_workbook(content):
        return [text_grid(content, origin, account)]
    book = open_workbook(content, origin)
    named = {}
    for name in account.values("sheet"):
        for sheet in book.sheets:
            if sheet.strip().casefold() == name.strip().casefold():
                account.matched.add(("sheet", name))
                named[sheet] = book.grid(sheet)
    return list(named.values()) or [_only_sheet(book, origin, account)]


def _only_sheet(book: Workbook, origin: Origin, account: Account) -> Grid:
    visible = [sheet for sheet in book.sheets if sheet not in book.hidden]
    if len(book.sheets) == 1:
        return book.grid(book.sheets[0])
    tables = (grid for grid in map(book.grid, visible) if find_ages(grid, account))
    first = next(tables, None)
    if first and not next(tables, None):
        others = listed(sheet for sheet in book.sheets if sheet != first.origin.sheet)
        account.note(_("Sheets left out of {file}: {sheets}.", file=origin.name, sheets=others))
        return first
    cause = "several sheets hold a table." if first else "no visible sheet has a column of ages."
    for name in account.values("sheet"):
        if ("sheet", name) not in account.matched:
            cause = f"there is no sheet '{name}'.{suggestion(name, book.sheets)}"
    raise InputError(f"{origin}: {cause} Choose with --sheet from: {listed(book.sheets, 40)}.")


def _frame_grid(frame: "DataFrame") -> Grid:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Give a file's path or a pandas DataFrame, not a {type(frame).__name__}.")
    origin = Origin("the data frame", "DataFrame")
    check_size(origin, len(frame), frame.size)
    return make_grid(origin, _frame_rows(frame))


def _frame_rows(frame: "DataFrame") -> Iterator[tuple[int, list[Cell]]]:
    """Rows count from 1, below the headers. An unnamed index is kept only if it may hold the ages."""
    import pandas as pd

    def cell(value: object) -> Cell:
        missing = value is pd.NA or value is pd.NaT or (isinstance(value, float) and value != value)
        return "" if missing else cell_of(value)

    if any(frame.index.names) or not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    depth = frame.columns.nlevels
    for level in range(depth):
        yield level + 1 - depth, [cell(header) for header in frame.columns.get_level_values(level)]
    for number, row in enumerate(frame.itertuples(index=False, name=None), 1):
        yield number, [cell(value) for value in row]
