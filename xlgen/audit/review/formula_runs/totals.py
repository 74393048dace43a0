"""Totals that leave out part of their column."""

import re
from collections.abc import Iterator

from xlgen.audit.package import Place
from xlgen.audit.patterns import Corner
from xlgen.audit.review.fault import Fault, line_and_position, moved
from xlgen.audit.review.formula_runs.runs import CellKind, Runs
from xlgen.audit.review.formulas import Shape, SheetRange, range_of
from xlgen.sheets.wording import Value
from xlgen.sources.files.meaning.words import TOTAL, plain
from xlgen.text import _
from xlgen.xlsx.addresses import cell_name, letters_of_index

_ONE_TOTAL = re.compile(r"=SUM\(▭\)|=SUMPRODUCT\(▭([,*]▭)+\)")
_FEWEST_ADDED = 4
"""A sum of fewer cells is no total of a column."""
_WIDEST_GAP = 3
"""The blank rows that may part a total from its column."""
_LABEL_DISTANCE = 3


def short_totals(runs: Runs) -> list[Fault]:
    """A sum that stands under its column, or is called a total, and takes in only a part of it."""
    sums = {
        place: shape
        for place, shape in runs.book.formulas.shapes.items()
        if shape.code.startswith("=SUM") and _ONE_TOTAL.fullmatch(shape.code)
    }
    added = {place: range_of(shape.references[0], place) for place, shape in sums.items()}
    return [fault for place, shape in sums.items() if (fault := _short_total(runs, place, shape, added))]


def _short_total(runs: Runs, place: Place, shape: Shape, added: dict[Place, SheetRange]) -> Fault | None:
    cells = added[place]
    first, last = (cells.sheet, cells.top, cells.left), (cells.sheet, cells.bottom, cells.right)
    down = cells.left == cells.right
    if not (down or cells.top == cells.bottom) or _length(first, last, down) < _FEWEST_ADDED:
        return None
    if any(moved(place, down, side) in added for side in (-1, 1)):
        return None  # a sum from each age on, or one of several subtotals
    after = list(_going_on(runs, last, place, down, 1))
    before = list(_going_on(runs, first, place, down, -1))
    if not (after or before) or _is_added_elsewhere(after or before, place, added, down):
        return None
    if len(after) + len(before) == 1 and _is_as_its_neighbours(runs, place, (after or before)[0], down):
        return None
    start, end = (before or [first])[-1], (after or [last])[-1]
    labels = list(_labels(runs, place))
    is_under = _is_same_line(place, end, down) and 0 < _length(end, place, down) - 1 <= _WIDEST_GAP + 1
    is_total = any(TOTAL.fullmatch(plain(label)) for label in labels)
    if not (is_under or is_total) or _names_a_part(
        runs, labels, last if after else first, down, _length(first, last, down)
    ):
        return None
    message = _("the total leaves out the first figures, from {cell}", cell=cell_name(*start[1:]))
    if after and down:
        message = _("the total stops at row {row} of {last}", row=last[1] + 1, last=end[1] + 1)
    elif after:
        message = _(
            "the total stops at column {column} of {last}",
            column=letters_of_index(last[2]),
            last=letters_of_index(end[2]),
        )
    expected = _widened(shape, place, down, len(before), len(after))
    return Fault("formula", message, place, expected, runs.book.content(place))


def _going_on(runs: Runs, end: Place, total: Place, down: bool, side: int) -> Iterator[Place]:
    """The cells beyond an end of the range that are more of the same.

    Typed figures count only below it. Above it they may be a header or an opening balance, and beside it anything.
    """
    kind = runs.kind_at(end)
    if isinstance(kind, Shape) or (kind == "number" and down and side == 1):
        place = moved(end, down, side)
        while place != total and _are_alike(runs.kind_at(place), kind):
            yield place
            place = moved(place, down, side)


def _are_alike(one: CellKind, other: CellKind) -> bool:
    """Whether two cells hold the same, but for a constant that counts up or the sheet that a link reads."""
    if not (isinstance(one, Shape) and isinstance(other, Shape)) or one is other:
        return one == other
    if one.code == other.code == "=□":
        return one.sheet != one.references[0].sheet != other.references[0].sheet != other.sheet
    return (one.skeleton, one.references) == (other.skeleton, other.references)


def _is_added_elsewhere(
    left_out: list[Place], total: Place, added: dict[Place, SheetRange], down: bool
) -> bool:
    """Whether another sum takes in what this one leaves out, as the parts of a total do."""
    return any(
        place != total
        and cells.holds(left_out[0])
        and (cells.left == cells.right) == down
        and not any(moved(place, down, side) in added for side in (-1, 1))
        for place, cells in added.items()
    )


def _is_as_its_neighbours(runs: Runs, total: Place, left_out: Place, down: bool) -> bool:
    """Whether the same total beside it takes in all of its own column, so that the row left out is not the table's."""
    return any(
        runs.kind_at(moved(total, not down, side)) is runs.kind_at(total)
        and not runs.has_figure(moved(left_out, not down, side))
        for side in (-1, 1)
    )


def _names_a_part(runs: Runs, labels: list[str], end: Place, down: bool, count: int) -> bool:
    """Whether a label has the count of the rows added, or the age or year at which they end, as "ages 0 to 64" has."""
    row = (
        runs.book.values.get(moved(end, not down, -back))
        for back in range(1, line_and_position(end, down)[0] + 1)
    )
    beside = [count, *(number for each in row for number in _whole_numbers(each))]
    return any(abs(one - other) <= 1 for label in labels for one in _whole_numbers(label) for other in beside)


def _whole_numbers(value: Value) -> list[int]:
    if isinstance(value, str):
        return [int(each) for each in re.findall(r"[0-9]{1,9}", value)]
    return [int(value)] if isinstance(value, int | float) and not value % 1 else []


def _labels(runs: Runs, place: Place) -> Iterator[str]:
    """The nearest text to the left of a cell, and the one above it."""
    left = (runs.book.values.get(moved(place, False, -back)) for back in range(1, _LABEL_DISTANCE + 1))
    nearest = next((each for each in left if isinstance(each, str)), None)
    return (each for each in (nearest, runs.book.values.get(moved(place, True, -1))) if isinstance(each, str))


def _widened(shape: Shape, place: Place, down: bool, before: int, after: int) -> str:
    """The formula with each of its ranges longer at the start and at the end."""

    def corner(old: Corner, steps: int) -> Corner:
        row, column = old
        if down:
            return (row[0], row[1] + steps) if row else None, column
        return row, (column[0], column[1] + steps) if column else None

    references = tuple(
        each._replace(corners=(corner(each.corners[0], -before), corner(each.corners[1], after)))
        for each in shape.pattern.references
    )
    return shape.pattern._replace(references=references).at(*place[1:])


def _length(first: Place, last: Place, down: bool) -> int:
    return line_and_position(last, down)[1] - line_and_position(first, down)[1] + 1


def _is_same_line(one: Place, other: Place, down: bool) -> bool:
    return one[0] == other[0] and line_and_position(one, down)[0] == line_and_position(other, down)[0]
