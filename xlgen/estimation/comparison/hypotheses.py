"""The tests of equal mortality: signs, Wilcoxon's signed ranks, runs and the pooled chi-square.

Arrays run over the ages, and a group's figures stand at its last. A test that cannot be made gives NaN.
"""

from dataclasses import dataclass

import numpy as np

from xlgen.estimation.comparison.grouping import TIE, Groups
from xlgen.mortality.arrays import Floats


@dataclass(frozen=True)
class Signs:
    signs: Floats
    positive: int
    negative: int
    p: float


@dataclass(frozen=True)
class Wilcoxon:
    sizes: Floats
    ties: Floats
    """How many differences have this size, itself included."""
    ranks: Floats
    """Like the sizes and ties, 0 where there is no sign."""
    positive: float
    negative: float
    variance: float
    z: float
    p: float


@dataclass(frozen=True)
class Runs:
    latest: Floats
    """The latest sign that was not 0."""
    starts: Floats
    count: int
    mean: float
    variance: float
    z: float
    p: float


@dataclass(frozen=True)
class ChiSquare:
    pooled: Floats
    z: Floats
    """A row for each experience."""
    statistic: float
    freedom: int
    p: float


@dataclass(frozen=True)
class Comparison:
    groups: Groups
    rates: Floats
    """A row for each experience."""
    differences: Floats
    signs: Signs
    wilcoxon: Wilcoxon
    runs: Runs
    chi_square: ChiSquare


def comparison(groups: Groups) -> Comparison:
    rates = groups.deaths / np.where(groups.ends, groups.exposures, np.nan)
    differences = rates[0] - rates[1]
    signs = sign_test(differences)
    wilcoxon = wilcoxon_test(differences, signs)
    return Comparison(groups, rates, differences, signs, wilcoxon, runs_test(signs), chi_square_test(groups))


def sign_test(differences: Floats) -> Signs:
    """Exact. A zero difference has no sign, and is left out of this test and the next two."""
    from scipy.special import bdtr

    signs = np.where(np.abs(differences) > TIE, np.sign(differences), 0.0)
    positive, negative = int((signs > 0).sum()), int((signs < 0).sum())
    p = min(1.0, 2 * bdtr(min(positive, negative), positive + negative, 0.5)) if signs.any() else np.nan
    return Signs(signs, positive, negative, float(p))


def wilcoxon_test(differences: Floats, signs: Signs) -> Wilcoxon:
    """Tied sizes share their mean rank. Taking the variance from the ranks themselves allows for that."""
    signed = signs.signs != 0
    sizes = np.where(signed, np.abs(differences), 0.0)
    ordered = np.sort(sizes[signed])
    below = np.searchsorted(ordered, sizes - TIE, "left")
    ties = signed * (np.searchsorted(ordered, sizes + TIE, "right") - below)
    ranks = signed * (below + (ties + 1) / 2)
    positive, negative = float(ranks[signs.signs > 0].sum()), float(ranks[signs.signs < 0].sum())
    variance = float((ranks**2).sum()) / 4
    return Wilcoxon(
        sizes, ties, ranks, positive, negative, variance, *_normal((positive - negative) / 2, variance)
    )


def runs_test(signs: Signs) -> Runs:
    """Wald and Wolfowitz's test, given the number of each sign."""
    each, total = signs.signs, signs.positive + signs.negative
    latest = each[np.maximum.accumulate(np.where(each != 0, np.arange(each.size), 0))]
    starts = (np.diff(latest, prepend=0) != 0).astype(float)
    count = int(starts.sum())
    mean = 1 + 2 * signs.positive * signs.negative / max(1, total)
    variance = (mean - 1) * (mean - 2) / max(1, total - 1) + 0.0  # never −0
    return Runs(latest, starts, count, mean, variance, *_normal(count - mean, variance))


def chi_square_test(groups: Groups) -> ChiSquare:
    """A group in which everyone died has no variance, and no degree of freedom."""
    from scipy.special import chdtrc

    pooled = groups.deaths.sum(axis=0) / np.where(groups.ends, groups.exposures.sum(axis=0), np.nan)
    counted = pooled < 1 - TIE
    expected = groups.exposures * np.where(counted, pooled, np.nan)
    z = (groups.deaths - expected) / np.sqrt(expected * (1 - pooled))
    statistic, freedom = float(np.nansum(z**2)), int(counted.sum())
    return ChiSquare(pooled, z, statistic, freedom, float(chdtrc(freedom, statistic)) if freedom else np.nan)


def _normal(deviation: float, variance: float) -> tuple[float, float]:
    """z and its two-sided p-value, with no correction for continuity."""
    from scipy.special import ndtr

    z = deviation / variance**0.5 if variance > 0 else np.nan
    return z, float(2 * ndtr(-abs(z)))
