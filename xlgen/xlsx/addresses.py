"""Where a block lies, and the spelling of cells, ranges and defined names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,254}")
_LIKE_A_CELL = re.compile(r"[A-Z]{1,3}\d+|R\d*C\d*|[RC]\d*|TRUE|FALSE", re.IGNORECASE)


@dataclass(frozen=True)
class Area:
    """The cells of a block on its sheet.

    Rows and columns count from 0. They have gaps where a user has inserted some.
    """

    sheet: str
    rows: Sequence[int]
    columns: Sequence[int]

    def cells(self) -> Iterator[tuple[int, int]]:
        return product(self.rows, self.columns)

    def cell(self, index: int) -> tuple[int, int]:
        row, column = divmod(index, len(self.columns))
        return self.rows[row], self.columns[column]

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.rows[0], self.columns[0], self.rows[-1], self.columns[-1]

    @property
    def local(self) -> str:
        """The absolute address, without the sheet."""
        top, left, bottom, right = self.corners
        first, last = f"${letters_of_index(left)}${top + 1}", f"${letters_of_index(right)}${bottom + 1}"
        return first if first == last else f"{first}:{last}"

    @property
    def address(self) -> str:
        return f"{quoted(self.sheet)}!{self.local}"


@cache
def letters_of_index(column: int) -> str:
    """A column's letters, from its index: 0 is A and 26 is AA."""
    rest, last = divmod(column, 26)
    return (letters_of_index(rest - 1) if rest else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{letters_of_index(column)}{row + 1}"


def quoted(sheet: str) -> str:
    if _PLAIN_NAME.fullmatch(sheet) and not _LIKE_A_CELL.fullmatch(sheet):
        return sheet
    return "'" + sheet.replace("'", "''") + "'"


def defined_name(name: str, public: bool) -> str:
    """A block's defined name, checked to be one that Excel accepts.

    XlsxWriter lets through names such as `t0` or `PER2020`, which Excel takes for cells.
    """
    defined = name if public else f"_{name}"
    if not _PLAIN_NAME.fullmatch(defined) or _LIKE_A_CELL.fullmatch(defined) or defined.startswith("_xl"):
        raise ValueError(f"{defined!r} cannot be a defined name")
    return defined
