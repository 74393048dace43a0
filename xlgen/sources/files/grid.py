"""A file's cells, whatever its format, each knowing the place where the user will find it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from xlgen import limits
from xlgen.errors import refusal
from xlgen.text import Label, Text, _

Cell = str | float
"""An empty cell is the empty string."""

NO_RESULT = "\0formula"
"""Stands for a formula whose result the file does not store."""


@dataclass(frozen=True)
class Origin:
    path: str
    """For refusals."""
    name: str
    """For notes, which reach the workbook and so must not depend on the folder."""
    sheet: str = ""
    separator: str = ""
    """Of a text file; a space for aligned text."""
    flagged: bool = False
    """Whether letters may follow a number, as in Eurostat's files."""

    def __str__(self) -> str:
        return str(self.place)

    @property
    def place(self) -> Label:
        return _("{file}, sheet {sheet}", file=self.path, sheet=self.sheet) if self.sheet else self.path

    @property
    def label(self) -> str:
        return f"{self.name} [{self.sheet}]" if self.sheet else self.name


@dataclass(frozen=True)
class Grid:
    """A rectangle without empty rows or columns, so that a far-away cell costs nothing."""

    origin: Origin
    rows: list[list[Cell]]
    row_numbers: list[int]
    column_numbers: list[int]
    turned: bool = False

    @property
    def width(self) -> int:
        return len(self.column_numbers)

    def transposed(self) -> "Grid":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        return replace(
            self, rows=rows, row_numbers=self.column_numbers, column_numbers=self.row_numbers, turned=True
        )

    def column_name(self, column: int) -> str:
        number = self.column_numbers[column]
        return str(number) if self.turned else letters(number)

    def place(self, row: int, column: int) -> Text:
        down, across = self.row_numbers[row], self.column_numbers[column]
        if self.turned:
            down, across = across, down
        return _(
            "{place}, row {row}, column {column}", place=self.origin.place, row=down, column=letters(across)
        )


def make_grid(origin: Origin, numbered_rows: Iterable[tuple[int, Sequence[Cell]]]) -> Grid:
    rows: list[list[Cell]] = []
    numbers: list[int] = []
    slots: dict[int, int] = {}  # a column of the file -> its place in `rows`, in order of first use
    for number, cells in numbered_rows:
        check_width(origin, number, len(cells))
        filled = [(slots.setdefault(at, len(slots)), cell) for at, cell in enumerate(cells) if cell != ""]
        if filled:
            row: list[Cell] = [""] * len(slots)
            for slot, cell in filled:
                row[slot] = cell
            rows.append(row)
            numbers.append(number)
            check_size(origin, len(rows), len(rows) * len(slots))
    used = sorted(slots)
    order = [slots[column] for column in used]
    for index, row in enumerate(rows):
        row += [""] * (len(order) - len(row))
        rows[index] = [row[slot] for slot in order]
    return Grid(origin, rows, numbers, [column + 1 for column in used])


def check_size(origin: Origin, rows: int, cells: int) -> None:
    if rows > limits.MAX_ROWS or cells > limits.MAX_CELLS:
        limit = (
            _("{count} rows", count=f"{limits.MAX_ROWS:,}")
            if rows > limits.MAX_ROWS
            else _("{count} cells", count=f"{limits.MAX_CELLS:,}")
        )
        raise refusal(
            "{place}: this is over the limit of {limit}. Save a copy that holds only the rows and columns "
            "you need.",
            place=origin.place,
            limit=limit,
        )


def check_width(origin: Origin, row: int, columns: int) -> None:
    if columns > limits.MAX_COLUMNS:
        raise refusal(
            "{place}, row {row}: this is over the limit of {limit} columns. Check the file's line ends.",
            place=origin.place,
            row=row,
            limit=f"{limits.MAX_COLUMNS:,}",
        )


def letters(number: int) -> str:
    return "" if number == 0 else letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26)


def shown(cell: Cell) -> str:
    """A cell as one short line of printable text."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    text = " ".join("".join(c if c.isprintable() else " " for c in cell[:400]).split())
    return text if len(text) <= 160 else text[:159] + "…"


def listed(items: Iterable[object], most: int = 12) -> str:
    texts = list(dict.fromkeys(map(str, items)))
    return "; ".join(texts if len(texts) <= most else [*texts[: most - 1], "…", texts[-1]])
