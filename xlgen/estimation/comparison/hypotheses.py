"""The tests of equal mortality: signs, Wilcoxon's signed ranks, runs and the pooled chi-square.

Arrays run over the ages, and a group's figures stand at its last. A test that cannot be made gives NaN.
"""

from dataclasses import dataclass
from math import comb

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
    ways: Floats
    """The orders of the signs that give 1, 2, … runs: a row for starting with +, and one for −."""
    chances: Floats
    lower: float
    upper: float
    """The chances of this many runs or fewer, and of this many or more."""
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


def runs_test(signs: Signs) -> Runs:
    """Wald and Wolfowitz's test, exact: when one sign is rare, the normal approximation is far out."""
    each, plus, minus = signs.signs, signs.positive, signs.negative
    latest = each[np.maximum.accumulate(np.where(each != 0, np.arange(each.size), 0))]
    starts = (np.diff(latest, prepend=0) != 0).astype(float)
    count, mean = int(starts.sum()), 1 + 2 * plus * minus / max(1, plus + minus)
    ways = np.array(
        [
            [
                float(_splits(one, (runs + 1) // 2) * _splits(other, runs // 2))
                for runs in range(1, each.size + 1)
            ]
            for one, other in ((plus, minus), (minus, plus))
        ]
    )
    chances = ways.sum(axis=0) / float(comb(plus + minus, plus))
    lower, upper = float(chances[:count].sum()), float(chances[max(0, count - 1) :].sum())
    p = min(1.0, 2 * lower, 2 * upper) if plus and minus else np.nan
    return Runs(latest, starts, count, mean, ways, chances, lower, upper, p)


def _splits(signs: int, runs: int) -> int:
    """The ways to cut a row of equal signs into that many runs."""
    return comb(signs - 1, runs - 1) if 1 <= runs <= signs else int(signs == runs)


def chi_square_test(groups: Groups) -> ChiSquare:
    """A group in which everyone died has no variance, and no degree of freedom."""
    from scipy.special import chdtrc

    pooled = groups.deaths.sum(axis=0) / np.where(groups.ends, groups.exposures.sum(axis=0), np.nan)
    counted = pooled < 1 - TIE
    expected = groups.exposures * np.where(counted, pooled, np.nan)
    z = (groups.deaths - expected) / np.sqrt(expected * (1 - pooled))
    statistic, freedom = float(np.nansum(z**2)), int(counted.sum())
    return ChiSquare(pooled, z, statistic, freedom, float(chdtrc(freedom, statistic)) if freedom else np.nan)
