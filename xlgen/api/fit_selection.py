"""The selection factors of a fitted table: given as points by age, or from an insured experience."""

import re

import numpy as np

from xlgen.api.arguments import Source
from xlgen.errors import InputError, naming
from xlgen.sheets.case import Case
from xlgen.sheets.fit.case import store_insured
from xlgen.sheets.rules import AGE, Between
from xlgen.sources.files import read_history
from xlgen.text import _

_FACTOR = Between(0.001, 20)


def add_selection(
    case: Case, selection: object, insured: Source | None, exposures: Source | None, year: int | None
) -> None:
    if insured is None and (exposures is not None or year is not None):
        raise InputError("--insured-exposures and --insured-year describe the file in --insured. Add that.")
    if insured is not None and selection is not None:
        raise InputError(
            "Selection is either given with --selection or fitted with --insured. Leave one out."
        )
    if insured is not None:
        with naming("--insured"):
            reading = read_history(insured, exposures, {} if year is None else {"data_year": year})
            store_insured(case, reading.figures, reading.name)
        case.notes = [*case.notes, *(_("Insured: {figures}", figures=each) for each in reading.notes)]
        case.warnings = [
            *case.warnings,
            *(_("Insured: {figures}", figures=each) for each in reading.warnings),
        ]
    for text in (
        selection if isinstance(selection, list | tuple) else [] if selection is None else [selection]
    ):
        sex, _colon, points = str(text).rpartition(":")
        if sex and sex not in case.settings["sexes"]:
            raise InputError(f"selection names {sex!r}: give one of {', '.join(case.settings['sexes'])}.")
        factors = np.interp(case.data["ages"], *_points(points))
        case.data |= {f"factor_{each}": factors for each in ([sex] if sex else case.settings["sexes"])}


def _points(text: str) -> tuple[list[float], list[float]]:
    """`0.85` or `50=0.6,100=0.9`. A comma separates points only before an age, so it can be a decimal mark too."""
    pairs = [each.rpartition("=") for each in re.split(r"[,;\s]+(?=\d+\s*=)", text.strip())]
    ages = [
        AGE.parse("The age of a selection factor", age if len(pairs) > 1 or age else 0)
        for age, *_rest in pairs
    ]
    if sorted({*ages}) != ages:
        raise InputError(
            f"selection cannot be {text!r}: give rising ages, each once, such as 50=0.6,100=0.9."
        )
    return ages, [_FACTOR.parse("A selection factor", factor) for *_rest, factor in pairs]
