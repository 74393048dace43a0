"""Recognise a column of survivors l(x) by the rates that it implies."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlgen.audit.review.figures import ImpliedRates, SeriesFigures
from xlgen.audit.review.published.matching import Match
from xlgen.audit.review.series import AgeSeries

_ROUNDINGS_ALLOWED = 8
"""Four units of the last place, as publishers round survivors that they computed from other rates than they print."""


def match_survivors(
    series: AgeSeries, figures: SeriesFigures, match_rates: Callable[[AgeSeries, SeriesFigures], Match | None]
) -> Match | None:
    """The published table whose survivors a series is, if any.

    Each figure is held to the one before it, so that any radix and any rounding will do.
    """
    survivors = figures.values
    if (np.diff(series.steps) != 1).any() or not survivors[0] > survivors[-1] >= 0:
        return None
    rates = ImpliedRates.of_survivors(figures)
    match = match_rates(series, rates) if rates.rise_as_rates_do else None
    if match is None or match.unit != 1 or match.ages_off is not None:
        return None
    expected = np.concatenate((survivors[:1], (survivors * (1 - match.expected))[:-1]))
    follows = np.concatenate(([True], match.agrees[:-1]))
    # After a mistyped figure, the next cannot follow from it.
    agrees = follows | np.concatenate(([False], ~follows[:-1] & np.append(follows[2:], False)))
    agrees |= np.abs(survivors - expected) <= _ROUNDINGS_ALLOWED * figures.rounding
    return replace(match, figures=figures, role="survivors", expected=expected, agrees=agrees)
