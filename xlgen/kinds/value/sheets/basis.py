"""What every sheet of a valuation starts from: the inputs, the tables, and the list valued on each basis."""

from dataclasses import dataclass, replace

import numpy as np

from xlgen.kinds.projection.sheets.inputs import model_parameters
from xlgen.kinds.projection.sheets.life import Life
from xlgen.kinds.projection.stored import OTHER, stored_table
from xlgen.kinds.value.sheets.inputs import ValueInputs
from xlgen.kinds.value.stored import ValueCase, sex_keys, stored_curve, stored_date
from xlgen.mortality.arrays import Floats
from xlgen.mortality.pensions.discounting import Curve, Instalments
from xlgen.mortality.pensions.members import Members, People
from xlgen.mortality.pensions.scheme import Scheme
from xlgen.mortality.pensions.valuation import Schedules, Valuation, shocked, survival
from xlgen.mortality.projection import Projection
from xlgen.mortality.table import Table
from xlgen.sheets.blocks import Block
from xlgen.text import _

BEST, SHOCKED, PERIOD = "", "shocked_", "period_"
"""With OTHER, the scenarios: the prefixes of their blocks."""

SCENARIOS = {
    BEST: _("cohort table"),
    SHOCKED: _("lower q"),
    PERIOD: _("period table"),
    OTHER: _("other table"),
}


@dataclass(frozen=True)
class UsedTable:
    prefix: str
    table: Table
    parameters: dict[str, Block]
    lives: dict[str, Life]
    """For each sex that somebody in the list has."""


class Basis:
    def __init__(self, case: ValueCase, members: Members, scheme: Scheme) -> None:
        self.case, self.members, self.scheme, self.date = case, members, scheme, stored_date(case)
        self.has_couples = len(scheme.couples.spouse) > 0
        table = stored_table(case, case.settings["table"])
        self.inputs = inputs = ValueInputs(case, table)
        self.tables = {BEST: self._used(table, BEST)}
        if "against_table" in case.settings:
            self.tables[OTHER] = self._used(stored_table(case, case.settings["against_table"], OTHER), OTHER)

        last_age = max(int(each.table.ages[-1]) for each in self.tables.values())
        self.horizon = last_age + 1 - int(scheme.lives.last_age.min())
        """By then everyone is dead."""
        self.ages = scheme.lives.ages(inputs.age_basis.values)
        self.starts, self.ends = scheme.payment_years(inputs.age_basis.values)
        given, rate = stored_curve(case), inputs.rate.values
        self.curve = Curve(given.terms, given.rates + rate) if given else Curve.flat(rate)
        count, in_arrears = inputs.payments_per_year.values, inputs.timing.values == "arrears"
        self.instalments = Instalments(self.curve, self.horizon, count, in_arrears)

        schedules = Schedules(self.starts, self.ends, inputs.growth.values, self.instalments)
        amounts = np.nan_to_num(members.pensions), np.nan_to_num(members.reversions)
        self.valuations = {
            scenario: Valuation(scheme, alive, schedules, *amounts)
            for scenario, alive in self._survival().items()
        }
        self.best = self.valuations[BEST]

    def ages_of(self, people: People) -> Floats:
        """As the input counts them; NaN where there is nobody."""
        _is_male, _born, nearest, last = people.on(self.date).T
        ages = np.full(len(people.births), np.nan)
        ages[people.present] = nearest if self.inputs.age_basis.values == "nearest" else last
        return ages

    def _used(self, table: Table, prefix: str) -> UsedTable:
        """As in `build`, the other table takes no loading."""
        inputs, parameters, loaded = self.inputs, model_parameters(self.case, table, prefix), prefix == BEST
        usual = inputs.shared.assumptions(table.base_year or self.date.year, parameters, loaded=loaded)
        lives = {}
        for sex in sorted(set(sex_keys(self.scheme.lives.is_male).tolist()), reverse=True):
            assumptions = replace(usual, male_weight=inputs.male_weight(sex))
            lives[sex] = Life(
                Projection(table, assumptions), f"{prefix}{sex}_", prefix, f"{sex}_weight", loaded
            )
        return UsedTable(prefix, table, parameters, lives)

    def _survival(self) -> dict[str, Floats]:
        def alive(prefix: str, period: int | None = None) -> Floats:
            by_sex = {sex: life.projection for sex, life in self.tables[prefix].lives.items()}
            return survival(self.scheme.lives, self.ages, by_sex, self.horizon, period)

        best = alive(BEST)
        found = {
            BEST: best,
            SHOCKED: shocked(best, self.inputs.shock.values),
            PERIOD: alive(BEST, self.date.year),
        }
        return found | {OTHER: alive(OTHER)} if OTHER in self.tables else found
