"""What a series has been recognised as."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlgen.audit.package import Place
from xlgen.audit.review.figures import Figures
from xlgen.audit.review.series import Series
from xlgen.mortality.arrays import Floats, Ints, Mask
from xlgen.mortality.table import Table
from xlgen.sources.files.ages import OLDEST
from xlgen.sources.reading import Reading
from xlgen.text import Label, _

NOISE = 1e-9
NEAR = 0.02  # about a year's improvement
LEAST_SHARE, SURE_SHARE = 0.6, 0.9
"""Of a series' figures, those that must agree for it to be a table's, and for the search to stop."""
_FEWEST_DISTINCT = 6
_LONGEST_WRONG_END = 20


@dataclass(frozen=True, eq=False)
class Published:
    """One sex of a table."""

    name: str
    reading: Reading[Table]
    sex: str
    is_asked_for: bool = False

    @property
    def table(self) -> Table:
        return self.reading.figures

    @property
    def weight(self) -> float:
        """The user's table prevails over one of the catalogue's that differs from it in a few cells."""
        return 1.1 if self.is_asked_for else 1.0

    @property
    def title(self) -> Label:
        sex = {"male": _("male lives"), "female": _("female lives")}.get(self.sex)
        return _("{table} ({sex})", table=self.reading.name, sex=sex) if sex else self.reading.name

    @cached_property
    def trend_rounding(self) -> float:
        """A trend that was printed with fewer than four decimals is exact."""
        rounding = float(self.columns["trend"].rounding.min()) if "trend" in self.columns else 0
        return rounding if rounding < 1e-4 else 0

    @cached_property
    def columns(self) -> dict[str, Figures]:
        """By role, and indexed by age."""
        given = {"rates": self.table.qx, "trend": self.table.trend, "target trend": self.table.target_trend}
        columns = {role: by_sex[self.sex] for role, by_sex in given.items() if by_sex}
        return {
            role: Figures(by_age(self.table.ages, each)) for role, each in columns.items() if each.ndim == 1
        }


def by_age(ages: Ints, figures: Floats) -> Floats:
    """NaN at the ages that the table lacks, of which the last is always one."""
    padded = np.full((OLDEST + 2, *figures.shape[1:]), np.nan)
    padded[ages[ages <= OLDEST]] = figures[ages <= OLDEST]
    return padded


def digits_of_proof(expected: Floats, allowed: Floats) -> float:
    """Any smooth curve is `NEAR` some table at some ages. By how many digits, in all, these figures are nearer."""
    return float(np.log10(np.fmax(1, NEAR * expected / allowed)).sum())


def clipped(ages: Ints) -> Ints:
    """As indexes of what `by_age` gives."""
    return np.where((ages < 0) | (ages > OLDEST), -1, ages)


@dataclass(frozen=True, eq=False)
class Match:
    series: Series
    figures: Figures
    published: Published
    role: str
    """rates, trend, target trend, period or cohort."""
    start: int
    unit: int
    expected: Floats
    """In the series' unit. NaN where the table has nothing to say."""
    agrees: Mask
    year: int | None = None
    slip: Label | None = None
    """What was done wrongly to get these figures."""
    alike: tuple[Published, ...] = ()
    """Other tables that have the same figures at these ages."""

    @cached_property
    def ages(self) -> Ints:
        return self.start + self.series.steps

    @cached_property
    def hits(self) -> int:
        return int(self.agrees[self.figures.telling].sum())

    @property
    def share(self) -> float:
        return self.hits / len(self.figures.telling)

    @cached_property
    def is_distinctive(self) -> bool:
        telling = self.figures.telling
        agreeing = telling[self.agrees[telling]]
        return all(
            len(set(each[agreeing])) >= _FEWEST_DISTINCT for each in (self.figures.values, self.expected)
        )

    @property
    def is_credible(self) -> bool:
        """Formulas that give a table's figures only here and there are computing something else."""
        return self.series.is_typed or self.agrees[self.compared].mean() >= SURE_SHARE

    @property
    def score(self) -> float:
        return self.hits * self.published.weight

    @property
    def kind(self) -> str:
        """Of its findings."""
        return "data" if self.year is None else "projection"

    @property
    def what(self) -> Label:
        table = self.published.title
        return {
            "rates": _("the rates of {table}", table=table),
            "trend": _("the trend of {table}", table=table),
            "target trend": _("the target trend of {table}", table=table),
            "period": _("the period of {year} of {table}", year=self.year, table=table),
            "cohort": _("the cohort of {year} of {table}", year=self.year, table=table),
        }[self.role]

    @cached_property
    def given(self) -> range:
        """The positions at which the table has figures, less the zeros that pad a series or the 1 that closes it."""
        pads = np.isin(self.figures.values, (0, self.unit)) & ("trend" not in self.role)
        inside = np.flatnonzero(~np.isnan(self.expected) & ~pads)
        ends_as_published = self.agrees[inside[-1] + 1 :][:1].any()
        return range(inside[0], inside[-1] + 1 + int(ends_as_published))

    @cached_property
    def compared(self) -> range:
        """Those that are held to the table.

        Formulas may give the youngest or the oldest ages a rule of their own, such as selection. With no ages
        beside a series, what adjoins it may be a header or a total.
        """
        first, last, agreeing = self.given[0], self.given[-1], np.flatnonzero(self.agrees)
        longest = _LONGEST_WRONG_END if self.series.is_typed else 1
        if not self.series.starts:
            longest = 0
        elif self.series.is_typed and self.year is None:
            return self.given
        is_stuck = last - agreeing[-1] > 1 and len(set(self.figures.values[agreeing[-1] : last + 1])) == 1
        if agreeing[0] - first > longest:
            first = agreeing[0]
        if last - agreeing[-1] > longest and not is_stuck:  # as a lookup is, past the end of its range
            last = agreeing[-1]
        return range(first, last + 1)

    @property
    def differing(self) -> list[int]:
        return [at for at in self.compared if not self.agrees[at] and not np.isnan(self.expected[at])]

    def place(self, at: int) -> Place:
        return self.series.places[at]
