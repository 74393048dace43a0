"""The one sheet of a file that holds a list, or a curve."""

from collections.abc import Callable

from xlgen.errors import refusal, suggestion
from xlgen.sources.files.account import Account, flag
from xlgen.sources.files.grid import Grid, listed
from xlgen.sources.files.workbooks import Workbook
from xlgen.text import Label


def chosen_sheet(
    book: Workbook, place: Label, account: Account, option: str, wanted: Callable[[Grid], bool]
) -> Grid:
    """The sheet that `option` names, or else the only one that is `wanted`."""
    if typed := account.values(option):
        grid = book.grid(_named(book, place, option, typed[0]))
    elif len(book.sheets) == 1:
        grid = book.grid(book.sheets[0])
    else:
        grids = [grid for grid in map(book.grid, book.sheets) if grid.rows]
        found = [grid for grid in grids if wanted(grid)] or grids
        if len(found) != 1:
            sheets = [grid.origin.sheet for grid in found]
            raise refusal(
                "{place}: say which sheet to read, with {flag}: {sheets}.",
                place=place,
                flag=flag(option),
                sheets=listed(sheets, 40),
            )
        grid = found[0]
    if not grid.rows:
        raise refusal("{place}: there is nothing in it.", place=grid.origin.place)
    return grid


def _named(book: Workbook, place: Label, option: str, typed: str) -> str:
    for sheet in book.sheets:
        if sheet and sheet.strip().casefold() == typed.strip().casefold():
            return sheet
    if book.sheets == [""]:
        raise refusal(
            "{place} is not a workbook, and has no sheets. Leave out {flag}.", place=place, flag=flag(option)
        )
    raise refusal(
        "{place}: there is no sheet '{name}'.{hint} Give {flag} one of: {sheets}.",
        place=place,
        name=typed,
        hint=suggestion(typed, book.sheets),
        flag=flag(option),
        sheets=listed(book.sheets, 40),
    )
