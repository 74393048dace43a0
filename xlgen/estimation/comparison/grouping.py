"""Two experiences on common ground: the ages that both observed, joined where deaths are few."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlgen.estimation.graduation import Experience
from xlgen.mortality.arrays import Floats, Ints

FEW_DEATHS = 5.0
TIE = 1e-12
"""Numbers this close are equal. Ties must not hang on the last bit, in which applications differ."""
DEATHS_TIE = 1e-9
"""The same for sums of deaths, which may be fractions, and are larger than probabilities."""


@dataclass(frozen=True)
class Groups:
    """Every array runs over the ages. `deaths` and `exposures` have a row for each experience."""

    shared: NDArray[np.bool_]
    pooled_deaths: Floats
    to_come: Floats
    """The pooled deaths from each age on."""
    number: Ints
    deaths: Floats
    exposures: Floats
    """Like `deaths`, summed from the group's first age."""
    ends: NDArray[np.bool_]
    """The last age of each group. There is none if all the ages together have too few deaths."""


def grouped(first: Experience, second: Experience, few: float = FEW_DEATHS) -> Groups:
    """Join ages, from the youngest, until a group has more than `few` deaths. Those left over join the last."""
    shared = first.observed & second.observed
    deaths = shared * np.array([first.deaths, second.deaths])
    exposures = shared * np.array([first.exposures, second.exposures])
    pooled = deaths.sum(axis=0)
    to_come = np.cumsum(pooled[::-1])[::-1]
    number = np.ones(shared.size, dtype=np.int64)
    for at in range(1, shared.size):
        starts = min(deaths[:, at - 1].sum(), to_come[at]) > few + DEATHS_TIE
        number[at] = number[at - 1] + starts
        if not starts:
            deaths[:, at] += deaths[:, at - 1]
            exposures[:, at] += exposures[:, at - 1]
    ends = np.append(np.diff(number) > 0, deaths[:, -1].sum() > few + DEATHS_TIE)
    return Groups(shared, pooled, to_come, number, deaths, exposures, ends)
