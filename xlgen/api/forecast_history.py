"""The part of a user's history that a forecast rests on."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlgen.api.arguments import Source, items
from xlgen.errors import InputError
from xlgen.mortality.arrays import Ints
from xlgen.mortality.history import History
from xlgen.sheets.case import Case
from xlgen.sheets.rules import YEAR
from xlgen.sources.files import read_history
from xlgen.sources.options import HistoryOptions
from xlgen.sources.reading import Reading
from xlgen.text import _

USUAL_WINDOW = 30
"""The years that a trend looks back unless told: a century of wars and epidemics misleads it."""
_LEAST_YEARS = 3


@dataclass(frozen=True)
class Chosen:
    reading: Reading[History]
    sexes: list[str]
    wanted: NDArray[np.bool_]
    """Which of the history's years to use."""
    named_years: bool

    @property
    def history(self) -> History:
        return self.reading.figures

    def case(self, kind: str, usable: NDArray[np.bool_], lack: str) -> Case:
        """A case over the years that are wanted and usable. `lack` says what the others are short of."""
        reading, years = self.reading, self.history.years[self.wanted & usable]
        if len(years) < _LEAST_YEARS:
            raise InputError(
                f"{reading.name}: a trend needs {_LEAST_YEARS} years, and only {len(years)} of those chosen "
                f"have {lack}. Give more years, or fuller data."
            )
        recent = years[years >= min(years[-1] - USUAL_WINDOW, years[-_LEAST_YEARS])]
        settings: dict[str, Any] = {
            "sexes": self.sexes,
            "first_year": int((years if self.named_years else recent)[0]),
        }
        case = Case(
            kind, settings, {"observed_years": years}, {}, reading.name, reading.notes, reading.warnings
        )
        note = _(
            "The forecast rests on {count} observed years, from {first} to {last}.",
            count=len(years),
            first=years[0],
            last=years[-1],
        )
        case.notes = [*case.notes, note]
        if (left_out := self.history.years[self.wanted & ~usable]).size:
            warning = _("Years left out for want of figures: {years}.", years=", ".join(map(str, left_out)))
            case.warnings = [*case.warnings, warning]
        return case


def chosen_history(
    data: Source,
    exposures: Source | None,
    options: HistoryOptions,
    years: str | Sequence[int] | None,
    sex: object,
) -> Chosen:
    reading = read_history(data, exposures, options)
    history = reading.figures
    if len(history.years) < _LEAST_YEARS:
        raise InputError(
            f"{reading.name}: a trend needs {_LEAST_YEARS} years, and the data have {len(history.years)}. "
            "Give a history of several years."
        )
    if sex is not None and history.sexes == ["unisex"]:  # data that name no sex are of the one asked for
        deaths, people, qx = (
            {str(sex): each["unisex"]} if each else {}
            for each in (history.deaths, history.exposures, history.qx)
        )
        history = replace(history, deaths=deaths, exposures=people, qx=qx)
        reading = replace(reading, figures=history)
    if sex is not None and sex not in history.sexes:
        raise InputError(
            f"{reading.name}: the data have no figures for sex {sex}. Choose from {', '.join(history.sexes)}."
        )
    sexes = [each for each in history.sexes if (each == "unisex") == (sex == "unisex")] or history.sexes
    return Chosen(reading, sexes, _wanted(history.years, years, str(reading.name)), years is not None)


def _wanted(held: Ints, years: str | Sequence[int] | None, name: str) -> NDArray[np.bool_]:
    """A span takes whatever years it holds; a year named alone must be there."""
    wanted = np.full(len(held), years is None)
    for item in items(years):
        ends = [YEAR.parse("years", end) for end in re.split("[-–]", item, maxsplit=1)]
        found = (held >= ends[0]) & (held <= ends[-1])
        if not found.any() or ends[0] < held[0] or ends[-1] > held[-1]:
            raise InputError(
                f"{name}: the data do not cover {item}. Choose among their years, which run "
                f"from {held[0]} to {held[-1]}, as FIRST-LAST or as a list."
            )
        wanted |= found
    return wanted
