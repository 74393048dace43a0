"""Data: a sex's deaths and exposures, a row for each year and age, with the deaths that the table expects."""

from dataclasses import dataclass

import numpy as np

from xlgen.kinds.experience.sheets.table import TableInUse
from xlgen.kinds.experience.stored import ExperienceCase
from xlgen.kinds.graduate.sheets.data import OBSERVED
from xlgen.kinds.shared.sheets.cells import of_sex
from xlgen.mortality.arrays import Floats, Ints
from xlgen.mortality.history import UNDATED
from xlgen.sheets import formats
from xlgen.sheets.blocks import GAPS, Block, Role, bind, computed, constant
from xlgen.sheets.book import Chapter
from xlgen.sheets.checks import only_numbers
from xlgen.sheets.parts import Grid, Heading, Purpose, Sheet
from xlgen.text import Label, _

_INITIAL = {"central": "{exposure}+{deaths}/2", "initial": "{exposure}"}


@dataclass(frozen=True)
class Rows:
    """One sex. Its blocks are `male_actual`, `male_expected` and so on."""

    sex: str
    ages: Ints
    years: Ints
    deaths: Floats
    exposures: Floats
    initial: Floats
    """Like `actual` and `expected`, 0 where either figure is missing."""
    actual: Floats
    qx: Floats

    @property
    def expected(self) -> Floats:
        return self.initial * self.qx


def rows_of(case: ExperienceCase, table: TableInUse, sex: str) -> Rows:
    (first, last), years = case.settings["ages"], np.array(case.settings["years"])
    ages = np.arange(first, last + 1)
    deaths, exposures = (case.figures(f"{sex}_{name}") for name in ("deaths", "exposure"))
    complete = np.isfinite(deaths + exposures)
    initial = exposures + deaths / 2 if case.settings["basis"] == "central" else exposures
    return Rows(
        sex,
        np.tile(ages, years.size),
        np.repeat(years, ages.size),
        deaths,
        exposures,
        np.where(complete, initial, 0),
        np.where(complete, deaths, 0),
        table.rates(sex, ages).T.ravel(),
    )


def data_chapter(case: ExperienceCase, table: TableInUse, rows: Rows) -> Chapter:
    basis, amount = case.settings["basis"], formats.AMOUNT
    keys = ("row_ages", "row_years", "deaths", "exposure", "initial", "actual", "table_qx", "expected")
    names = {key: f"{rows.sex}_{key}" for key in keys}

    def column(key: str, label: Label, formula: str, values: Floats, format: str = amount) -> Block:
        return computed(names[key], label, bind(formula, **names), values, format)

    axes = [constant(names["row_ages"], _("Age x"), rows.ages, formats.WHOLE)]
    if case.settings["years"] != [UNDATED]:
        axes.append(constant(names["row_years"], _("Year t"), rows.years, formats.WHOLE))
    observed = [
        constant(names[key], OBSERVED[basis][f"observed_{key}"], values, amount, Role.OBSERVED, probes=GAPS)
        for key, values in (("deaths", rows.deaths), ("exposure", rows.exposures))
    ]
    complete = "IF(COUNT({deaths},{exposure})=2,"
    rate = table.formula(rows.sex, *(f"{{{axis.name}}}" for axis in axes))
    columns = [
        column("actual", _("Actual deaths"), complete + "{deaths},0)", rows.actual),
        column("initial", _("Initial exposure in use"), complete + _INITIAL[basis] + ",0)", rows.initial),
        computed(names["table_qx"], _("The table's q"), rate, rows.qx, formats.PROBABILITY),
        column("expected", _("Expected deaths"), "{initial}*{table_qx}", rows.expected),
    ]
    title = of_sex(_("Data"), rows.sex)
    summary = _("Deaths, exposures and expected deaths, by age and year")
    sheet = Sheet(title, summary, [Heading(title), Grid([*axes, *observed, *columns])], purpose=Purpose.INPUT)
    checks = [only_numbers(block, of_sex(block.label, rows.sex)) for block in observed]
    return Chapter([sheet], checks=checks)
