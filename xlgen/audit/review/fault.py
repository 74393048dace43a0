"""A finding before it is put in order and in a language, and the arithmetic of places."""

from dataclasses import dataclass

from xlgen.audit.package import Place
from xlgen.sheets.wording import Value
from xlgen.text import Label, Text
from xlgen.xlsx.addresses import cell_name


@dataclass(frozen=True)
class Fault:
    """What is wrong with one cell. `expected` is also what mends it, unless it is a description."""

    kind: str
    message: Label
    place: Place
    expected: Value | Text
    found: Value
    age: int | None = None
    cause: object = None
    """The same for faults that are to be one finding, though their messages differ."""


def with_sheet(place: Place) -> str:
    """The address of a cell, as Life!B2."""
    return f"{place[0]}!{cell_name(*place[1:])}"


def span(first: Place, last: Place) -> str:
    """The address of a range, as B2:B101."""
    return f"{cell_name(*first[1:])}:{cell_name(*last[1:])}"


def moved(place: Place, down: bool, steps: int) -> Place:
    """The cell so many steps down from this one, or across if not `down`."""
    sheet, row, column = place
    return (sheet, row + steps, column) if down else (sheet, row, column + steps)


def line_and_position(place: Place, down: bool) -> tuple[int, int]:
    """A cell's line and its position along it: going down, its column and its row; going across, the reverse."""
    return (place[2], place[1]) if down else (place[1], place[2])


def placed(sheet: str, down: bool, line: int, position: int) -> Place:
    """The cell at that position of a line. It undoes `line_and_position`."""
    return (sheet, position, line) if down else (sheet, line, position)
