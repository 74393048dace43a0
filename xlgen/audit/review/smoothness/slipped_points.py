"""Rates that are ten times their neighbours, or as far from them. This shows in rough tables too."""

from collections.abc import Iterator

import numpy as np

from xlgen.audit.review.series import AgeSeries
from xlgen.mortality.arrays import Floats, Ints

_NEIGHBOURS = 6
_ROUGHEST = 0.35
"""How far the neighbours' logarithms may lie from a straight line. Rates from few deaths lie farther."""
_FEW_DEATHS, _ROUGHEST_WITH_FEW_DEATHS = 4e-4, 0.15
"""Below this rate a small country may have one death where it expects ten, so the neighbours must be smoother."""
_AT_AN_END, _ROUGHEST_AT_AN_END = 5, 0.1
"""The figures that a first or last one is held to, and how far they may lie from a straight line."""
_AGE_1_OVER_THE_NEXT = 0.25, 11
"""The widest that is credible."""
LEAST_FACTOR = 5
_NEAR_A_POWER_OF_TEN = 0.15
"""In decimal logarithms: from 7 to 14 times counts as ten times."""


def far_out(series: AgeSeries, logs: Floats) -> dict[int, float]:
    """Each figure that is many times what its neighbours call for, or a small part of it, and what they call for."""
    return dict([*_within(series, logs), *_at_an_end(series, logs), *_at_age_1(series, logs)])


def _within(series: AgeSeries, logs: Floats) -> Iterator[tuple[int, float]]:
    steps, inner = np.diff(logs), np.arange(1, len(logs) - 1)
    is_turn = (steps[:-1] * steps[1:] < 0) & (np.abs(steps[:-1] - steps[1:]) > 2 * np.log(LEAST_FACTOR))
    for at in inner[is_turn].tolist():
        level = _on_the_neighbours_line(series, logs, at) or _between_its_neighbours(series, logs, at)
        if level and abs(logs[at] - np.log(level)) > np.log(LEAST_FACTOR):
            yield at, level


def _at_an_end(series: AgeSeries, logs: Floats) -> Iterator[tuple[int, float]]:
    """A first or last figure that is ten times, or a tenth of, what the line through the next few calls for.

    The first year of life is far above the next, and a rate of 1 or the deaths of all who are left close the table.
    """
    for at, inner in ((0, slice(1, 1 + _AT_AN_END)), (len(logs) - 1, slice(-1 - _AT_AN_END, -1))):
        if np.isfinite(logs[inner]).all() and np.isfinite(logs[at]):
            slope, level, misfit = _straight_line(series.steps[inner] - series.steps[at], logs[inner])
            is_even = slope > 0 and misfit <= _ROUGHEST_AT_AN_END
            power, is_round = power_of_ten(np.exp(logs[at] - level)), abs(logs[at] / np.log(10) % 1) < 1e-9
            if is_even and (power == -1 or (power == 1 and at > 0 and not is_round and level < 0)):
                yield at, float(np.exp(level))


def _at_age_1(series: AgeSeries, logs: Floats) -> Iterator[tuple[int, float]]:
    """The second figure from birth is up to a few times the third, which bounds it if the next few are even."""
    is_even = np.abs(np.diff(logs[2:7], 2)).max() <= _ROUGHEST
    if series.headed_start == 0 and is_even and logs[0] > logs[2] + 1:
        times = np.exp(logs[1] - logs[2])
        if times < _AGE_1_OVER_THE_NEXT[0] or times > _AGE_1_OVER_THE_NEXT[1]:
            yield 1, float(np.exp(logs[1]) * (10 if times < 1 else 0.1))


def _on_the_neighbours_line(series: AgeSeries, logs: Floats, at: int) -> float | None:
    """What the nearest figures call for, if their logarithms lie near a straight line."""
    inner = np.arange(1, len(logs) - 1)
    around = inner[np.argsort(np.abs(inner - at), kind="stable")[1 : _NEIGHBOURS + 1]]
    if not np.isfinite(logs[around]).all():
        return None
    _slope, level, misfit = _straight_line(series.steps[around] - series.steps[at], logs[around])
    return float(np.exp(level)) if misfit <= _roughest(series, logs[at], level) else None


def _straight_line(ages: Ints, logs: Floats) -> tuple[float, float, float]:
    """The least-squares line's slope, its level where `ages` is 0, and the farthest that a point lies from it."""
    slope, level = np.polyfit(ages, logs, 1)
    return slope, level, np.abs(level + slope * ages - logs).max()


def _between_its_neighbours(series: AgeSeries, logs: Floats, at: int) -> float | None:
    """The mean of the two, if no other figure stands out from its own two. This does for childhood's steep curve."""
    mended = logs.copy()
    mended[at] = level = (logs[at - 1] + logs[at + 1]) / 2
    steps = np.diff(mended)
    is_turn = (steps[:-1] * steps[1:] < 0) & (mended[1:-1] > mended.min())  # the curve's own trough is none
    turns = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:]))[is_turn]
    is_alone = np.isfinite(steps).all() and turns.max(initial=0) <= _roughest(series, logs[at], level)
    is_spike = np.abs(logs[at] - logs[[at - 1, at + 1]]).min() > np.log(LEAST_FACTOR) - _ROUGHEST
    is_a_slipped_point = at > 1 and is_spike and power_of_ten(np.exp(logs[at] - level))
    return float(np.exp(level)) if is_a_slipped_point and is_alone else None


def _roughest(series: AgeSeries, found: float, level: float) -> float:
    """How rough the other logarithms may be, for one that is `found` in place of `level` to be a slip."""
    may_be_one_death = found < level < np.log(_FEW_DEATHS) and series.steps[-1] - series.steps[-2] == 1
    return _ROUGHEST_WITH_FEW_DEATHS if may_be_one_death else _ROUGHEST


def power_of_ten(factor: float) -> int | None:
    power = float(np.log10(factor))
    return round(power) if np.isfinite(power) and abs(power - round(power)) <= _NEAR_A_POWER_OF_TEN else None
