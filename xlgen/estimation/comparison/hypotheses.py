"""The tests of equal mortality: signs, Wilcoxon's signed ranks, runs and the pooled chi-square.

Arrays run over the ages, and a group's figures stand at its last. A test that cannot be made gives NaN.
"""

from dataclasses import dataclass

import numpy as np

from xlgen.estimation.comparison.grouping import TIE, Groups
from xlgen.estimation.signs import Runs, Signs, runs_test, sign_test
from xlgen.mortality.arrays import Floats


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
    signs = sign_test(differences, TIE)
    wilcoxon = wilcoxon_test(differences, signs)
    return Comparison(groups, rates, differences, signs, wilcoxon, runs_test(signs), chi_square_test(groups))


def wilcoxon_test(differences: Floats, signs: Signs) -> Wilcoxon:
    """Tied sizes share their mean rank. Taking the variance from the ranks themselves allows for that."""
    from scipy.special import ndtr

    signed = signs.signs != 0
    sizes = np.where(signed, np.abs(differences), 0.0)
    ordered = np.sort(sizes[signed])
    below = np.searchsorted(ordered, sizes - TIE, "left")
    ties = signed * (np.searchsorted(ordered, sizes + TIE, "right") - below)
    ranks = signed * (below + (ties + 1) / 2)
    positive, negative = float(ranks[signs.signs > 0].sum()), float(ranks[signs.signs < 0].sum())
    variance = float((ranks**2).sum()) / 4
    z = (positive - negative) / 2 / variance**0.5 if variance else np.nan
    return Wilcoxon(sizes, ties, ranks, positive, negative, variance, z, float(2 * ndtr(-abs(z))))


def chi_square_test(groups: Groups) -> ChiSquare:
    """A group in which everyone died has no variance, and no degree of freedom."""
    from scipy.special import chdtrc

    pooled = groups.deaths.sum(axis=0) / np.where(groups.ends, groups.exposures.sum(axis=0), np.nan)
    counted = pooled < 1 - TIE
    expected = groups.exposures * np.where(counted, pooled, np.nan)
    z = (groups.deaths - expected) / np.sqrt(expected * (1 - pooled))
    statistic, freedom = float(np.nansum(z**2)), int(counted.sum())
    return ChiSquare(pooled, z, statistic, freedom, float(chdtrc(freedom, statistic)) if freedom else np.nan)
