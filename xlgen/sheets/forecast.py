"""What the two kinds of forecast workbook share."""

from collections.abc import Sequence

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.arrays import Floats
from xlgen.sheets.blocks import Block, echo
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.checks import status
from xlgen.sheets.parts import Strip
from xlgen.text import _

LINE = "0.00000000"
"""The format of a regression's coefficients."""


def sex_input(case: Case) -> Block:
    words = {sex: SEXES[sex] for sex in case.settings["sexes"]}
    return case.choice("sex", _("Sex"), words, note=_("Each sex is forecast from its own figures."))


def by_sex(sexes: Sequence[str], template: str) -> str:
    """The formula that takes the chosen sex's branch. `SEX` in the template stands for the sex."""
    formula = "NA()"
    for sex in reversed(sexes):
        formula = f"IF({{sex={sex}}},{template.replace('SEX', sex)},{formula})"
    return formula


def figures(case: Case, name: str) -> Floats:
    """Data that a user may have typed over."""
    try:
        return np.asarray(case.data[name], dtype=float)
    except ValueError:
        raise InputError(f"The figures named _{name} hold text. Type a number in its place.") from None


def year_strip(view: str, year: Block, coverage: Block) -> Strip:
    """Row 1 of a table's sheet, which puts the year in B1."""
    return Strip([year, echo(f"{view}_sex", _("Sex"), "sex"), status(f"{view}_checks"), coverage])


def start_year() -> Block:
    note = _("Change it in B1 of the Period sheet.")
    return echo("start_year", _("Calendar year"), "calendar_year", note=note)


def start_coverage() -> Block:
    note = _("Anything but OK: the method does not cover this year's table. See the conventions below.")
    return echo("start_coverage", _("Coverage"), "forecast_status", look="status", note=note)
