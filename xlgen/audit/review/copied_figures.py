"""Typed rates that depart from a copy of themselves elsewhere in the workbook.

A copy may be in another unit, or loaded by one factor, so series are compared by their rises from age to age.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlgen.audit.review.fault import Fault, with_sheet
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries
from xlgen.mortality.arrays import Floats, Mask
from xlgen.text import _

_DECIMALS = 9
"""To which two rises in logarithms must agree. Other tables' do not."""
_FEWEST_SHARED = 6
_MOST_TRIED = 4
_TIMES_THE_ROUNDING = 5
"""Like columns of a tariff may differ by a unit or two of their last digit, at one age alone."""
_FEWEST_AFTER_A_SKIP = 3


@dataclass(frozen=True, eq=False)
class _Rises:
    series: AgeSeries
    values: Floats
    rounding: Floats
    rises: Floats
    """The logarithm of each figure over the one before. NaN for the first, and where there is none."""


def unlike_their_copies(
    book: Recomputed, series: Sequence[AgeSeries], unknown: Sequence[AgeSeries]
) -> Iterator[Fault]:
    """The mistyped figures and skipped lines of each `unknown` series that is a copy of another of `series`."""
    typed = [each for each in unknown if each.is_typed]
    if not typed:
        return
    every: dict[AgeSeries, _Rises] = {}
    where: dict[float, list[tuple[_Rises, int]]] = defaultdict(list)
    for each in series:
        if (figures := each.read(book.values)).rise_as_rates_do:
            every[each] = rises = _Rises(
                each, figures.values, figures.rounding, np.diff(figures.logs, prepend=np.nan)
            )
            for rise, at in _telling(rises):
                where[rise].append((rises, at))
    for own in (every[each] for each in typed if each in every):
        votes = Counter(
            (other, there - at)
            for rise, at in _telling(own)
            for other, there in where[rise]
            if other is not own
        )
        # A copy with the same slip agrees best, and shows nothing.
        likely = [key for key, count in votes.most_common() if count >= _FEWEST_SHARED][:_MOST_TRIED]
        faults = (list(_departures(book, own, other, offset)) for other, offset in likely)
        yield from (fault for fault in next(filter(None, faults), []) if book.is_typed(fault.place))


def _telling(series: _Rises) -> Iterator[tuple[float, int]]:
    """Each rise that the series has only once, with its position. Those of a straight line fit at any age."""
    rises = series.rises.round(_DECIMALS).tolist()
    counts = Counter(rises)
    return ((rise, at) for at, rise in enumerate(rises) if abs(rise) > 0 and counts[rise] == 1)


def _departures(book: Recomputed, own: _Rises, other: _Rises, offset: int) -> Iterator[Fault]:
    agrees = _agreeing(own, other, offset)
    differs = ~agrees & np.isfinite(own.rises + _at(other.rises, offset, len(agrees)))
    wrong = np.flatnonzero(differs).tolist()
    if len(wrong) == 2 and wrong[1] == wrong[0] + 1:
        yield from _mistyped(book, own, other, offset, wrong[0])
    for before in (offset, offset - 1):
        yield from _skipped(book, own, other, before)


def _mistyped(book: Recomputed, own: _Rises, other: _Rises, offset: int, at: int) -> Iterator[Fault]:
    """One figure differs from its copy's. It is the wrong one if it lies farther from its neighbours."""
    (into, out), (right_into, right_out) = own.rises[at : at + 2], other.rises[at + offset : at + offset + 2]
    is_alone = np.isclose(into + out, right_into + right_out, rtol=0, atol=10**-_DECIMALS)
    if is_alone and abs(into - right_into) * own.values[at] > _TIMES_THE_ROUNDING * own.rounding[at]:
        around = np.nanmedian(np.diff(own.rises)[max(0, at - 3) : at + 4])
        if abs(out - into - around) > abs(right_out - right_into - around):
            place, expected = own.series.places[at], float(f"{own.values[at - 1] * np.exp(right_into):.9g}")
            message = _("the figure differs from its copy at {cell}", cell=_address(other, at + offset))
            yield Fault("data", message, place, expected, book.values[place])


def _skipped(book: Recomputed, own: _Rises, other: _Rises, offset: int) -> Iterator[Fault]:
    """The series follows its copy down to some row, and from there on the copy's next row."""
    before, after = _agreeing(own, other, offset), _agreeing(own, other, offset + 1)
    at = 1 + int(np.argmin(before[1:]))
    two_rises = other.rises[max(0, at + offset) : at + offset + 2]
    is_a_skip = len(two_rises) == 2 and np.isclose(
        own.rises[at], two_rises.sum(), rtol=0, atol=10**-_DECIMALS
    )
    if (
        is_a_skip
        and two_rises.all()
        and after[at + 1 : at + 1 + _FEWEST_AFTER_A_SKIP].sum() == _FEWEST_AFTER_A_SKIP
    ):
        place, expected = own.series.places[at], float(f"{own.values[at - 1] * np.exp(two_rises[0]):.9g}")
        message = _("a line is skipped, which its copy has at {cell}", cell=_address(other, at + offset))
        book.affect(own.series.places[at:])
        yield Fault("data", message, place, expected, book.values[place])


def _agreeing(own: _Rises, other: _Rises, offset: int) -> Mask:
    return np.abs(own.rises - _at(other.rises, offset, len(own.rises))) <= 10**-_DECIMALS


def _at(values: Floats, offset: int, count: int) -> Floats:
    """So many values from `offset` on, with NaN where there are none."""
    positions = np.arange(offset, offset + count)
    return np.where((positions >= 0) & (positions < len(values)), values.take(positions, mode="clip"), np.nan)


def _address(copy: _Rises, at: int) -> str:
    return with_sheet(copy.series.places[at])
