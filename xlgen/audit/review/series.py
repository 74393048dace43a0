"""A workbook's figures as series by age, whatever their layout."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from xlgen.audit.package import Place
from xlgen.audit.review.ages import FEWEST_AGES, AgeAxis, find_axes
from xlgen.audit.review.fault import line_and_position, placed, span
from xlgen.audit.review.figures import SeriesFigures, figure_of, figures_in, headers_above
from xlgen.audit.review.recomputing import Recomputed
from xlgen.mortality.arrays import Ints
from xlgen.sheets.wording import Value

_LONGEST = 160
"""More figures than this, with no ages beside them, are no table by age."""
Lines = dict[int, dict[int, Value]]


@dataclass(frozen=True, eq=False)
class AgeSeries:
    """A column or row of figures, one for each age or age group."""

    places: list[Place]
    """From the youngest age."""
    steps: Ints
    """Each cell's age less the first's."""
    down: bool
    is_typed: bool
    """Whether most of its cells are."""
    starts: dict[AgeAxis, int]
    """The first cell's age by each axis that runs beside it, the nearest first."""
    label: str
    """Its headers and the name of its sheet, which may name its table."""

    def read(self, values: Mapping[Place, Value]) -> SeriesFigures:
        return SeriesFigures(figures_in(values, self.places))

    @cached_property
    def first_position(self) -> tuple[str, bool, int]:
        """Its sheet, direction and first position, which are the same for series that start side by side."""
        return self.places[0][0], self.down, line_and_position(self.places[0], self.down)[1]

    @property
    def address(self) -> str:
        return span(min(self.places), max(self.places))

    @property
    def headed_start(self) -> int | None:
        """Its first age, if a header says that the numbers beside it are ages."""
        return next((start for axis, start in self.starts.items() if axis.is_headed), None)


def find_series(book: Recomputed) -> list[AgeSeries]:
    """A workbook's series: those that run beside ages, and then the rest, which are taken to go from age to age."""
    sheets: dict[tuple[str, bool], Lines] = defaultdict(lambda: defaultdict(dict))
    for (sheet, row, column), value in book.values.items():
        sheets[sheet, True][column][row] = sheets[sheet, False][row][column] = value
    figures = {place for place, value in book.values.items() if figure_of(value) is not None}
    found = [
        each
        for (sheet, down), lines in sheets.items()
        for each in _beside_ages(book, sheet, down, lines, figures)
    ]
    axes = {axis for each in found for axis in each.starts}
    left = figures.difference(
        *(each.places for each in found), *(map(each.place, each.ages) for each in axes)
    )
    for (sheet, down), lines in sheets.items():
        for line, cells in lines.items():
            free = sorted(at for at in cells if placed(sheet, down, line, at) in left)
            for _key, stretch in groupby(enumerate(free), lambda pair: pair[1] - pair[0]):
                places = [placed(sheet, down, line, at) for _index, at in stretch]
                if FEWEST_AGES <= len(places) <= _LONGEST:
                    found.append(_series(book, places, np.arange(len(places)), down, {}))
    return found


def _beside_ages(
    book: Recomputed, sheet: str, down: bool, lines: Lines, figures: set[Place]
) -> Iterator[AgeSeries]:
    axes = _leading(list(find_axes(sheet, down, lines)))
    for line, cells in lines.items() if axes else ():
        free = {at for at in cells if placed(sheet, down, line, at) in figures}
        nearest = sorted(
            (axis for axis in axes if not free.isdisjoint(axis.ages)),
            key=lambda axis: (axis.line > line, abs(axis.line - line)),
        )
        free.difference_update(*(axis.ages for axis in nearest if axis.line == line))
        for axis in nearest:
            for stretch in _stretches(sorted(axis.ages, key=axis.ages.__getitem__), free):
                free.difference_update(stretch)
                ages = np.array([axis.ages[at] for at in stretch])
                first, last = stretch[0], stretch[-1]
                starts = {
                    each: each.ages[first]
                    for each in nearest
                    if first in each.ages and each.ages.get(last) == each.ages[first] + ages[-1] - ages[0]
                }
                yield _series(
                    book, [placed(sheet, down, line, at) for at in stretch], ages - ages[0], down, starts
                )


def _series(
    book: Recomputed, places: list[Place], steps: Ints, down: bool, starts: dict[AgeAxis, int]
) -> AgeSeries:
    label = " ".join([*headers_above(book.values, min(places), down), places[0][0]])
    return AgeSeries(places, steps, down, 2 * sum(map(book.is_typed, places)) > len(places), starts, label)


def _leading(axes: list[AgeAxis]) -> list[AgeAxis]:
    """The axes to use: without the many that a matrix of elapsed years gives, each beside part of a longer one."""
    kept: list[AgeAxis] = []
    for axis in sorted(axes, key=lambda axis: (not axis.is_headed, -len(axis.ages), axis.line)):
        rivals = [each for each in kept if 2 * len(each.ages.keys() & axis.ages.keys()) > len(axis.ages)]
        if axis.is_headed or not rivals or (len(rivals) < 4 and rivals[0].ages.keys() == axis.ages.keys()):
            kept.append(axis)
    return kept


def _stretches(positions: list[int], free: set[int]) -> list[list[int]]:
    """Split positions into stretches that have figures. One or two may be missing, and more end a stretch."""
    filled = [index for index, position in enumerate(positions) if position in free]
    cuts = [at for at in range(1, len(filled)) if filled[at] - filled[at - 1] > 3]
    pieces = (filled[start:end] for start, end in zip([0, *cuts], [*cuts, len(filled)], strict=True))
    return [positions[piece[0] : piece[-1] + 1] for piece in pieces if len(piece) >= FEWEST_AGES]
