"""`compare`: test whether experiences differ, pair by pair."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from xlgen.api.arguments import (
    Inputs,
    Source,
    age_span,
    check_options,
    items,
    merged_inputs,
    sex_key,
    sources,
)
from xlgen.api.compare_pairs import choose, shared_ages
from xlgen.api.experiences import Choice
from xlgen.api.saving import stem_of
from xlgen.api.writing import Result, checked_layout, write
from xlgen.errors import InputError
from xlgen.mortality.history import UNDATED, History
from xlgen.sheets.book import Book
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.compare import cautions
from xlgen.sheets.compare.common import joined, side_prefix
from xlgen.sheets.compare.fitting import store_fits
from xlgen.sheets.rules import YEAR, Between
from xlgen.sources.files import read_history
from xlgen.sources.options import HistoryOptions
from xlgen.sources.reading import Reading
from xlgen.text import Label, _, say

_DEGREE = Between(1, 10, whole=True)


def compare(
    data: Source,
    exposures: Source | None = None,
    *,
    years: int | str | Sequence[int] | None = None,
    sex: str | Sequence[str] | None = None,
    ages: str | None = None,
    against: Source | Sequence[Source] | None = None,
    against_exposures: Source | Sequence[Source] | None = None,
    degree: int | None = None,
    two_year: bool = False,
    name: str | None = None,
    set: Inputs | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[HistoryOptions],
) -> Result:
    """Write the workbook that compares the deaths and exposures of several `years`, sexes or files.

    Each year and sex of `data`, and of the files or frames in `against`, is an experience. Two make a pair
    if they differ in only one of file, sex and year. Raises `InputError` on input that cannot be used.
    """
    check_options(options, HistoryOptions)
    inputs = merged_inputs(set, sex=sex)
    sexes = _sexes(inputs.pop("sex", None))
    wanted = sorted(_distinct("years", [int(YEAR.parse("years", each)) for each in items(years)]))
    span = None if ages is None else age_span(ages)
    degree = None if degree is None else int(_DEGREE.parse("degree", degree))
    files = _read(data, exposures, sources(against), sources(against_exposures), options)
    choices, pairs = choose(files, sexes, wanted, two_year)

    first, last = shared_ages(choices, span, two_year)
    case = Case("compare", {"ages": [first, last], "pairs": pairs, "experiences": []}, inputs=inputs)
    for number, choice in enumerate(choices, 1):
        basis, figures = choice.figures((first, last), two_year, options)
        record = {"file": choice.file, "sex": choice.sex, "year": choice.year, "basis": basis}
        case.settings["experiences"].append(record)
        case.data |= {side_prefix(number) + key: column for key, column in figures.items()}
    case.title = name or _("Comparison: {data}", data=joined(_words(choices)))
    case.notes = [
        *_remarks(files, "notes"),
        _("Compared: {data}; ages {first} to {last}.", data=joined(_words(choices)), first=first, last=last),
    ]
    case.warnings = [*_remarks(files, "warnings"), *cautions(case)]
    store_fits(case, degree)
    book = checked_layout(case)
    stem = "-".join(["compare", *(say(word, "en") for word in _words(choices))])
    written = write(book, stem, output, force, lang)
    return replace(written, notes=[*written.notes, *_summary(book, lang or "en")])


def _distinct(name: str, values: list[Any]) -> list[Any]:
    for value in values:
        if values.count(value) > 1:
            raise InputError(f"{name} has {value} twice. Give each once.")
    return values


def _sexes(given: object) -> list[str]:
    sexes = _distinct("sex", [sex_key(each) for each in items(given)])
    if "unisex" in sexes and len(sexes) > 1:
        raise InputError(
            "unisex holds the lives of each sex, and the tests need separate lives. Compare male with female."
        )
    return sexes


def _read(
    data: Source,
    exposures: Source | None,
    others: list[Source],
    theirs: list[Source],
    options: HistoryOptions,
) -> dict[str, Reading[History]]:
    """Each file's figures, under a short name of its own."""
    if theirs and len(theirs) != len(others):
        raise InputError(
            f"There are {len(others)} of --against and {len(theirs)} of --against-exposures. "
            "Give one for each, in the same order, or none."
        )
    given = [(data, exposures), *zip_longest(others, theirs)]
    stems = ["".join(filter(str.isprintable, stem_of(each)))[:30] for each, _exposures in given]
    if len({*stems}) < len(stems):
        stems = [f"{stem} ({number})" for number, stem in enumerate(stems, 1)]
    files = {stem: read_history(*source, options) for stem, source in zip(stems, given, strict=True)}
    for reading in files.values():
        if not reading.figures.deaths:
            raise InputError(
                f"{reading.name}: it holds only rates, and the tests need deaths and exposures. Give those. "
                "To set two tables side by side, use xlgen build --against."
            )
    return files


def _words(choices: list[Choice]) -> list[Label]:
    return [
        *dict.fromkeys(each.file for each in choices),
        *(SEXES[sex] for sex in dict.fromkeys(each.sex for each in choices)),
        *dict.fromkeys(str(each.year) for each in choices if each.year != UNDATED),
    ]


def _remarks(files: dict[str, Reading[History]], kind: str) -> list[Label]:
    return [
        remark if len(files) == 1 else _("{pair}: {about}", pair=file, about=remark)
        for file, reading in files.items()
        for remark in getattr(reading, kind)
    ]


def _summary(book: Book, language: str) -> Iterator[str]:
    """For the console only: on a sheet, these figures are formulas."""
    blocks = book.blocks
    for at, pair in enumerate(blocks["pairs"].values):
        yield say(pair, language)
        for test in ("signs", "wilcoxon", "runs", "chi_square"):
            verdict, p = blocks[f"start_{test}_p_verdict"], blocks[f"{test}_p"].values[at]
            figure = "" if np.isnan(p) else " (p < 0.0001)" if p < 0.0001 else f" (p = {p:.4f})"
            yield f"  {say(verdict.label, language)}{figure}. {say(verdict.words[verdict.values[at]], language)}"
