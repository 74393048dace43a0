"""Recognise a table's columns by their figures alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlgen.audit.review.ages import FEWEST_AGES
from xlgen.audit.review.figures import ImpliedRates, SeriesFigures
from xlgen.audit.review.published.matching import (
    ARITHMETIC_NOISE,
    LEAST_SHARE,
    SURE_SHARE,
    Match,
    PublishedTable,
    clipped,
    digits_of_agreement,
)
from xlgen.audit.review.published.skipped_lines import MOST_AGES_OFF, with_skipped_lines
from xlgen.audit.review.series import AgeSeries

_PROBES = 12
"""The figures that pick the candidates."""
_MOST_TRIED = 60
"""The candidates that are compared at every age. A flat trend gives very many."""
_LEAST_DIGITS = 6
"""Of agreement, in all. Chance gives fewer."""
_LEAST_DIGITS_IN_SOA_SET = 12
"""More, as it has thousands of tables."""
_FEWEST_ROUNDED_OTHERWISE = 3
"""So many figures that are one off in the last digit show that the SOA's copy was rounded in another way."""
_LONGEST_SLIP = 3
"""In figures, one after another. In a table that may be another, a longer stretch shows that it is."""


class FigureIndex:
    """Every published figure of one kind, so that a few figures can point to a series' table, unit and first age."""

    def __init__(self, tables: Sequence[PublishedTable], roles: Sequence[str], units: Sequence[int]) -> None:
        self._columns = [(each, role) for each in tables for role in roles if role in each.columns]
        self._units = np.array(units)
        columns = [each.columns[role] for each, role in self._columns]
        self._owners = np.concatenate([np.full(len(each.informative), at) for at, each in enumerate(columns)])
        self._ages = np.concatenate([each.informative for each in columns])
        self._values = np.concatenate([each.values[each.informative] for each in columns])
        self._rounding = np.concatenate([each.rounding[each.informative] for each in columns])

    def candidates(self, series: AgeSeries, figures: SeriesFigures) -> list[Match]:
        """The series against each table, unit and first age that a third of its probes point to."""
        if len(figures.informative) < FEWEST_AGES:
            return []
        probes, votes = figures.probes(_PROBES), Counter[tuple[int, int, int]]()
        middle = np.median(figures.values[probes])
        for unit in self._units[(middle / self._units > 1e-5) & (middle / self._units <= 1)].tolist():
            distances = np.abs(figures.values[probes, None] / unit - self._values)
            at, found = np.nonzero(distances <= figures.rounding[probes, None] / abs(unit) + self._rounding)
            starts = self._ages[found] - series.steps[probes[at]]
            votes.update(zip(self._owners[found].tolist(), starts.tolist(), [unit] * len(at), strict=True))
        labelled = set(series.starts.values())
        likely = [key for key, count in votes.items() if 3 * count >= len(probes)]
        likely.sort(key=lambda key: (key[1] not in labelled, -votes[key], key))
        return [
            _compared(series, figures, *self._columns[owner], start, unit)
            for owner, start, unit in likely[:_MOST_TRIED]
        ]


def _compared(
    series: AgeSeries, figures: SeriesFigures, published: PublishedTable, role: str, start: int, unit: int
) -> Match:
    """The series against one column of a table, from one first age."""
    column, ages = published.columns[role], clipped(start + series.steps)
    expected = column.values[ages] * unit
    published_rounding = column.rounding[ages] * abs(unit)
    # At the published precision or finer, a figure must round to the published one. A coarser one is rounded
    # twice, and so is one that a formula derives from another table's rounded figures.
    allowed = np.where(figures.rounding > 1.5 * published_rounding, figures.rounding, 0)
    if role != "trend" or published.trend_rounding:
        is_derived = (figures.rounding < 0.5 * published_rounding) & (not series.is_typed)
        allowed += published_rounding * np.where(is_derived, 2, 1)
    if isinstance(figures, ImpliedRates):
        allowed = figures.rounding + published_rounding
    misses = np.abs(figures.values - expected) - ARITHMETIC_NOISE * np.abs(expected)
    agrees = misses <= allowed
    last_digit = ~agrees & (misses <= 2 * published_rounding)
    if not (published.is_soa_copy and role == "rates" and last_digit.sum() >= _FEWEST_ROUNDED_OTHERWISE):
        last_digit[:] = False
    return Match(
        series,
        figures,
        published,
        role,
        start,
        unit,
        expected,
        agrees | last_digit,
        rounded_otherwise=int(last_digit.sum()),
    )


def match_rates(index: FigureIndex, series: AgeSeries, figures: SeriesFigures) -> Match | None:
    """The table whose rates the series holds, if any does beyond doubt."""
    best = best_of([each for each in index.candidates(series, figures) if each.is_distinctive], [])
    if best is None:
        return None
    least_digits = _LEAST_DIGITS_IN_SOA_SET if best.published.is_from_soa_set else _LEAST_DIGITS
    if _digits_of_agreement(best) < least_digits:
        return None
    if _is_a_select_column(best, MOST_AGES_OFF):
        return None
    if series.is_typed and best.share < 1:
        best = _past_skipped_lines(best)
    if best.share < LEAST_SHARE or not best.is_credible:
        return None
    if (best.may_be_another or isinstance(figures, ImpliedRates)) and not _differs_only_by_slips(best):
        return None
    return None if _is_a_select_column(best, 0) else best


def _is_a_select_column(match: Match, ages_off: int) -> bool:
    """Whether, but for a few figures, it is the ultimate rates of ages more than `ages_off` from its own."""
    is_select = match.published.is_from_soa_set and bool(match.published.table.select_qx)
    distances = [abs(match.start - start) for start in match.series.starts.values()]
    return is_select and bool(match.differing) and min(distances, default=0) > ages_off


def _past_skipped_lines(match: Match) -> Match:
    series = match.series
    alignments = {
        start: _compared(series, match.figures, match.published, match.role, start, match.unit)
        for start in range(match.start - MOST_AGES_OFF, match.start + MOST_AGES_OFF + 1)
    }
    return with_skipped_lines(alignments, series.headed_start) or match


def _differs_only_by_slips(match: Match) -> bool:
    """Whether, between the first and the last figure that agree, only a few short stretches do not."""
    agreeing = match.agreeing
    gaps = np.diff(agreeing) - 1
    return bool(gaps.max() <= _LONGEST_SLIP and len(agreeing) >= SURE_SHARE * (len(agreeing) + gaps.sum()))


def _digits_of_agreement(match: Match) -> float:
    published = match.published.columns[match.role].rounding[clipped(match.ages)] * match.unit
    return digits_of_agreement(
        match.expected[match.agrees], np.maximum(match.figures.rounding, published)[match.agrees]
    )


def best_of(candidates: list[Match], likely: list[PublishedTable]) -> Match | None:
    """The one that fits best, favouring a table that the header names. Of equals, the first of the `likely` tables."""

    def rank(match: Match) -> tuple[float, bool, int]:
        place = likely.index(match.published) if match.published in likely else len(likely)
        weight = match.published.weight * (match.name_weight if match.role == "rates" else 1)
        return match.agrees.sum() * weight, match.start in match.series.starts.values(), -place

    best = max(candidates, key=rank, default=None)
    if best is None:
        return None
    ties = [
        each
        for each in candidates
        if rank(each)[:2] == rank(best)[:2] and each.published is not best.published
    ]
    alike = [each.published for each in ties if each.published in likely or best.published not in likely]
    return replace(best, alike=tuple(dict.fromkeys(alike)))
