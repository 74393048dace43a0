"""A mortality table: base rates, their improvement over time, and selection."""

from dataclasses import dataclass, field, replace

import numpy as np

from xlgen.mortality.arrays import BySex, Floats, Ints


@dataclass(frozen=True)
class Table:
    """Every array runs over `ages` first, unless it says otherwise, and holds probabilities or fractions."""

    ages: Ints
    """Consecutive."""
    qx: BySex
    """Base (ultimate) rates. A sex that ends before the other continues with 1."""
    base_year: int | None = None
    """None only where there is no trend."""
    model: str = "exponential"
    """A key of `improvement.MODELS`: exponential, damped, yearly, fading or scale."""
    trend: BySex = field(default_factory=dict)
    """λ, f or the start trend F1; for a scale, f by age and `trend_years`. Empty: no trend."""
    target_trend: BySex = field(default_factory=dict)
    """F2, for the fading model."""
    trend_years: Ints | None = None
    """Consecutive. A scale's rate for year t leads from t − 1 to t."""
    select_ages: Ints | None = None
    """Consecutive ages at selection, all among `ages`."""
    select_qx: BySex = field(default_factory=dict)
    """By `select_ages` and policy year; NaN where the ultimate rate applies."""
    select_factors: BySex = field(default_factory=dict)
    """Multiples of the ultimate rate, by policy year alone."""
    decimals: int | None = None
    """The places to which the table's rules round a projected q."""

    @property
    def sexes(self) -> list[str]:
        return [sex for sex in ("male", "female", "unisex") if sex in self.qx]

    @property
    def is_closed(self) -> bool:
        return all(rates[-1] == 1 for rates in self.qx.values())

    def closed(self) -> "Table":
        """The table with one more age, where q = 1, if it ends below 1. No given rate changes."""
        if self.is_closed:
            return self
        return replace(
            self,
            ages=np.append(self.ages, self.ages[-1] + 1),
            qx=_extended(self.qx, 1.0),
            trend=_extended(self.trend, 0.0),
            target_trend=_extended(self.target_trend, 0.0),
        )


def _extended(columns: BySex, value: float) -> BySex:
    def extend(column: Floats) -> Floats:
        return np.concatenate([column, np.full((1, *column.shape[1:]), value)])

    return {sex: extend(column) for sex, column in columns.items()}
