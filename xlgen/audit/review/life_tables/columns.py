"""The columns that stand beside the same ages: their figures, their headers and what their formulas read.

A table may run across its sheet. Its rows are called columns here too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlgen.audit.package import Place
from xlgen.audit.review.ages import AgeAxis
from xlgen.audit.review.fault import line_and_position, moved, placed
from xlgen.audit.review.figures import SeriesFigures, figure_of, figures_in, headers_above
from xlgen.audit.review.formulas import Shape, SheetRange
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries
from xlgen.mortality.arrays import Floats

_FARTHEST_AGE = 2
"""A formula that reads further from its own age than this is of several years, as 5p(x) is."""


@dataclass(eq=False)
class TableColumn:
    places: list[Place]
    """From the youngest age."""
    line: int
    figures: SeriesFigures
    headers: list[str]
    """The nearest first."""
    shape: Shape | None = None
    """Its commonest formula. None if most of it is typed."""
    sample: int = 0
    """The index of a cell in the middle that has that formula."""
    reads: list["TableColumn"] = field(default_factory=list)
    """The columns that the formula reads, which for a recursion include its own."""
    inputs: list[float] = field(default_factory=list)
    """The values of the fixed cells that it reads."""
    reads_elsewhere: bool = False
    """Whether it reads anything else, as a lookup does."""
    is_borrowed: bool = False
    """Whether it belongs to another block, and is here because a formula reads it."""
    symbol: str | None = None
    """What it is taken for: a symbol of `identities`, or x, n or v for ages, widths or discount factors."""
    unit: int = 1
    """1000 for rates per mille."""


@dataclass(eq=False)
class AgeBlock:
    """Columns side by side. They may be several life tables, or none."""

    down: bool
    ages: Floats
    widths: Floats
    """The years from each age to the next. NaN for the last, and for all if the block has no ages."""
    age_places: list[Place]
    """Empty if it has none."""
    has_age_header: bool
    columns: list[TableColumn]

    def nearest(self, symbol: str, column: TableColumn) -> list[TableColumn]:
        """The columns with that symbol: first those that `column` reads, then to its left, then to its right."""
        return sorted(
            (each for each in self.columns if each.symbol == symbol and each is not column),
            key=lambda each: (
                each not in column.reads,
                each.line > column.line,
                abs(each.line - column.line),
            ),
        )


def find_blocks(book: Recomputed, series: Sequence[AgeSeries]) -> list[AgeBlock]:
    """Every block, with what each of its formulas reads. A column of another sheet is borrowed by age."""
    blocks = list(_blocks(book, series))
    homes = {
        place: (block, column) for block in blocks for column in block.columns for place in column.places
    }
    for place in sorted(column.places[0] for block in blocks for column in block.columns):
        block, column = homes[place]
        # Tables stacked under one row of headers, as for several years, share it.
        if not column.headers and (above := homes.get(moved(place, block.down, -1))):
            column.headers = above[1].headers
    for block in blocks:
        for column in [each for each in block.columns if each.shape]:
            _follow_references(book, block, column, homes)
    return blocks


def _blocks(book: Recomputed, series: Sequence[AgeSeries]) -> Iterator[AgeBlock]:
    alike: dict[object, list[AgeSeries]] = defaultdict(list)
    for each in series:
        axis = next(iter(each.starts), None)
        alike[(axis.sheet, axis.down, *axis.ages) if axis else each.first_position].append(each)
    for members in alike.values():
        yield _with_ages(book, members) if members[0].starts else _without_ages(book, members)


def _with_ages(book: Recomputed, members: list[AgeSeries]) -> AgeBlock:
    nearest = next(iter(members[0].starts))
    beside = {
        axis: None for each in members for axis in each.starts if axis.ages.keys() == nearest.ages.keys()
    }
    axis = max(beside, key=_likelihood_of_ages)
    positions = sorted(axis.ages, key=axis.ages.__getitem__)
    ages = np.array([axis.ages[at] for at in positions], dtype=float)
    lines = {line_and_position(each.places[0], axis.down)[0] for each in members}
    columns = [
        _column(book, [placed(axis.sheet, axis.down, line, at) for at in positions], axis.down)
        for line in sorted(lines | {each.line for each in beside})
    ]
    for column in columns:
        column.symbol = "x" if column.line in {each.line for each in beside} else None
    widths = np.append(np.diff(ages), np.nan)
    return AgeBlock(axis.down, ages, widths, list(map(axis.place, positions)), axis.is_headed, columns)


def _likelihood_of_ages(axis: AgeAxis) -> tuple[bool, int]:
    """Of ages, durations and row numbers side by side, the ages are those with a header, or else the highest."""
    return axis.is_headed, max(axis.ages.values())


def _without_ages(book: Recomputed, members: list[AgeSeries]) -> AgeBlock:
    down, count = members[0].down, max(len(each.places) for each in members)
    columns = [
        _column(book, [moved(each.places[0], down, at) for at in range(count)], down) for each in members
    ]
    columns.sort(key=lambda column: column.line)
    return AgeBlock(down, np.arange(count, dtype=float), np.full(count, np.nan), [], False, columns)


def _column(book: Recomputed, places: list[Place], down: bool) -> TableColumn:
    figures = SeriesFigures(figures_in(book.values, places))
    headers = headers_above(book.values, min(places), down)
    column = TableColumn(places, line_and_position(places[0], down)[0], figures, headers)
    shapes = {
        at: book.formulas.shapes.get(place) for at, place in enumerate(places) if not book.is_typed(place)
    }
    if 2 * len(shapes) > np.isfinite(figures.values).sum():
        [(column.shape, _count)] = Counter(shapes.values()).most_common(1)
        filled = [at for at, shape in shapes.items() if shape is column.shape]
        column.sample = filled[len(filled) // 2]
    return column


def _follow_references(
    book: Recomputed, block: AgeBlock, column: TableColumn, homes: dict[Place, tuple[AgeBlock, TableColumn]]
) -> None:
    place = column.places[column.sample]
    here = book.formulas.read_by(place)
    one_on = book.formulas.read_by(place, as_if_at=moved(place, block.down, 1))
    for cells, next_cells in dict(zip(here, one_on, strict=True)).items():
        if cells == next_cells:
            value = figure_of(book.values.get(cells.cell)) if cells.cell else None
            column.inputs += [] if value is None else [value]
            column.reads_elsewhere |= value is None
        elif source := _column_read(block, column.sample, cells, homes):
            column.reads += [] if source in column.reads else [source]
        else:
            column.reads_elsewhere = True


def _column_read(
    block: AgeBlock, at: int, cells: SheetRange, homes: dict[Place, tuple[AgeBlock, TableColumn]]
) -> TableColumn | None:
    """The column that holds these cells, if they start or end near the age at index `at`."""
    first, last = (cells.sheet, cells.top, cells.left), (cells.sheet, cells.bottom, cells.right)
    if line_and_position(first, block.down)[0] != line_and_position(last, block.down)[0]:
        return None
    for corner in (first, last):
        near = slice(max(0, at - _FARTHEST_AGE), at + _FARTHEST_AGE + 1)
        if own := next((each for each in block.columns if corner in each.places[near]), None):
            return own
        if (
            corner in homes
            and (borrowed := _borrowed(block, *homes[corner]))
            and corner in borrowed.places[near]
        ):
            block.columns.append(borrowed)
            return borrowed
    return None


def _borrowed(block: AgeBlock, home: AgeBlock, column: TableColumn) -> TableColumn | None:
    """Another block's column at this one's ages, if it has them all."""
    if home is block or not (block.age_places and home.age_places and np.isin(block.ages, home.ages).all()):
        return None
    indexes = np.searchsorted(home.ages, block.ages)
    places, figures = [column.places[at] for at in indexes], SeriesFigures(column.figures.values[indexes])
    return replace(column, places=places, figures=figures, shape=None, reads=[], inputs=[], is_borrowed=True)
