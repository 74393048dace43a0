"""The numbers of a series, and the precision in which they were typed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from xlgen.audit.package import Place
from xlgen.audit.review.ages import FEWEST_AGES
from xlgen.audit.review.fault import moved
from xlgen.mortality.arrays import Floats, Ints
from xlgen.sheets.wording import Value
from xlgen.sources.files.cells.numerals import number_of

UNITS = (1, 100, 1000, 10_000, 100_000, 1_000_000)
_DIGITS = 12  # beyond these lies the noise of binary arithmetic
_HEADER_ROWS = 4
_TWO_DIGITS = 19
"""A figure of two digits is at least 20 times its rounding. One less allows for binary arithmetic."""
_SLOWEST_RISE, _FASTEST_RISE = 1.02, 2
"""Adults' rates rise by about a tenth from age to age, and by about 60% from one group of five to the next."""
_LARGEST_COUNT = 200


@dataclass(frozen=True)
class SeriesFigures:
    """The numbers of a column or row, from its youngest age."""

    values: Floats
    """NaN where a cell holds no number."""

    @cached_property
    def logs(self) -> Floats:
        """NaN where a figure is not positive."""
        return np.log(np.where(self.values > 0, self.values, np.nan))

    @cached_property
    def rounding(self) -> Floats:
        """Half a unit of the last place to which the series is rounded, by decimals or by significant digits."""
        given = np.isfinite(self.values) & (self.values != 0)
        sizes = np.where(given, np.abs(self.values), 1)
        powers = np.floor(np.log10(sizes) + 1e-13)
        whole = np.round(sizes / 10**powers * 10 ** (_DIGITS - 1))
        digits = _DIGITS - (whole[:, None] % 10.0 ** np.arange(1, _DIGITS) == 0).sum(axis=1)
        if given.sum() < 3:
            return np.zeros(len(sizes))
        # The third longest, since a slip of the hand may add a digit.
        most_digits, most_decimals = (np.sort(each[given])[-3] for each in (digits, digits - 1 - powers))
        by_digits = np.where(given, powers + 1 - most_digits, -np.inf)
        return 0.5 * 10.0 ** np.maximum(min(-most_decimals, 0), by_digits)

    @cached_property
    def informative(self) -> Ints:
        """The positions of the figures that have digits enough to tell one table from another: two, at the least."""
        return np.flatnonzero(np.abs(self.values) >= _TWO_DIGITS * np.maximum(self.rounding, 1e-30))

    @cached_property
    def units(self) -> list[int]:
        """The three smallest units in which these figures could be probabilities."""
        near_the_top = np.sort(self.values[self.informative])[-3]
        return [unit for unit in UNITS if near_the_top <= unit * 1.001][:3]

    def probes(self, count: int) -> Ints:
        """The positions of so many informative figures, evenly spread."""
        return self.informative[np.unique(np.linspace(0, len(self.informative) - 1, count).astype(int))]

    @cached_property
    def rise_as_rates_do(self) -> bool:
        """Whether the older half grows from row to row as rates of death do."""
        older = self.values[self.informative][len(self.informative) // 2 :]
        if len(self.informative) < FEWEST_AGES or older.min() <= 0:
            return False
        growth = np.median(older[1:] / older[:-1])
        may_be_counts = not (older % 1).any() and older.max() < _LARGEST_COUNT  # ages and terms rise too
        return bool(_SLOWEST_RISE < growth < _FASTEST_RISE and not may_be_counts)


@dataclass(frozen=True)
class ImpliedRates(SeriesFigures):
    """The rates q(x) of a column of survivors, which are as exact as its rounding lets them be."""

    doubt: Floats

    @classmethod
    def of_survivors(cls, survivors: SeriesFigures) -> Self:
        now, following = survivors.values, np.append(survivors.values[1:], np.nan)
        doubt = (survivors.rounding + np.append(survivors.rounding[1:], 0)) / now
        return cls(np.where(now > 0, 1 - following / now, np.nan), np.nan_to_num(doubt, nan=1, posinf=1))

    @cached_property
    def rounding(self) -> Floats:
        return self.doubt


def headers_above(values: Mapping[Place, Value], first: Place, down: bool) -> list[str]:
    """The texts over a column's first cell, or left of a row's, from the nearest. Another table's figures end them."""
    headers = []
    for back in range(1, _HEADER_ROWS + 1):
        value = values.get(moved(first, down, -back))
        if isinstance(value, str) and value.strip():
            headers.append(value)
        elif isinstance(value, int | float) and (headers or value % 1):
            break
    return headers


def figures_in(values: Mapping[Place, Value], places: Iterable[Place]) -> Floats:
    """The numbers in some cells, with NaN for a cell that holds none."""
    return np.array([figure_of(values.get(place)) for place in places], dtype=float)


def figure_of(value: Value) -> float | None:
    """The number in a cell, or None. One pasted from a gazette is often a text, whose last mark is the decimal one."""
    if type(value) is float or type(value) is int:
        return value
    return _figure_in_text(value) if isinstance(value, str) else None


@lru_cache(maxsize=20_000)
def _figure_in_text(text: str) -> float | None:
    return number_of(text.strip(), "," if text.rfind(",") > text.rfind(".") else ".")
