"""Present values of annuities and insurances of 1, on a closed column of q."""

from dataclasses import dataclass

import numpy as np

from xlgen.mortality.arrays import Floats
from xlgen.mortality.life_table import backwards, survival_from


def annuity_due(qx: Floats, interest: float) -> Floats:
    return backwards(np.ones_like(qx), (1 - qx) / (1 + interest))


def whole_life(qx: Floats, interest: float) -> Floats:
    """Paid at the end of the year of death."""
    return backwards(qx / (1 + interest), (1 - qx) / (1 + interest))


def tail_sums(column: Floats) -> Floats:
    return np.cumsum(column[::-1])[::-1]


@dataclass(frozen=True)
class Terms:
    interest: float
    term: int
    deferment: int = 0
    growth: float = 0.0
    payments_per_year: int = 1


def instalments(terms: Terms) -> tuple[Floats, Floats]:
    """When in the year each instalment of 1 a year falls, and its value at the start of the year."""
    count = terms.payments_per_year
    times = np.arange(count) / count
    return times, (1 + terms.interest) ** -times / count


class Valuation:
    """The contracts of a life who enters at row `entry` of `qx`, as sums over its cash flows by age."""

    def __init__(self, qx: Floats, entry: int, terms: Terms) -> None:
        self.terms = terms
        self.years = np.arange(len(qx)) - entry
        self.survival = survival_from(qx, entry)
        self.alive = self.survival * (1 + terms.interest) ** -np.maximum(self.years, 0)
        self.dying = self.alive * qx / (1 + terms.interest)
        # With deaths uniform over the year, an instalment at time t is paid with probability 1 − t·q.
        times, values = instalments(terms)
        self.spread = self.alive * ((1 - np.outer(qx, times)) @ values)

    @property
    def payments(self) -> Floats:
        """The yearly amount of the annuity that has all the terms at once."""
        paid_for = self.years - self.terms.deferment
        running = (paid_for >= 0) & (paid_for < self.terms.term)
        return np.where(running, (1 + self.terms.growth) ** np.maximum(paid_for, 0), 0.0)

    def values(self) -> dict[str, float]:
        years, term = self.years, self.terms.term
        life, temporary = self.alive.sum(), self.alive[years < term].sum()
        insurance, term_insurance = self.dying.sum(), self.dying[years < term].sum()
        pure_endowment = self.alive[years == term].sum()
        endowment = term_insurance + pure_endowment
        return {
            "life_annuity": life,
            "arrears_annuity": self.alive[years > 0].sum(),
            "temporary_annuity": temporary,
            "temporary_arrears_annuity": self.alive[(years > 0) & (years <= term)].sum(),
            "deferred_annuity": self.alive[years >= self.terms.deferment].sum(),
            "growing_annuity": self.alive @ (1 + self.terms.growth) ** np.maximum(years, 0),
            "mthly_annuity": self.spread.sum(),
            "combined_annuity": self.spread @ self.payments,
            "life_insurance": insurance,
            "term_insurance": term_insurance,
            "pure_endowment": pure_endowment,
            "endowment_insurance": endowment,
            "life_premium": insurance / life,
            "term_premium": term_insurance / temporary,
            "endowment_premium": endowment / temporary,
        }
