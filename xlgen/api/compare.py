"""`compare`: test whether experiences differ, pair by pair."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product, zip_longest
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from xlgen.api.arguments import Inputs, Source, check_options, merged_inputs
from xlgen.api.graduate import _columns, _span
from xlgen.api.writing import Result, checked_layout, write
from xlgen.errors import InputError
from xlgen.estimation.graduation import experience_of
from xlgen.mortality.arrays import Floats
from xlgen.mortality.history import UNDATED, History
from xlgen.sheets.book import Book
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.compare import cautions
from xlgen.sheets.compare.common import joined, side_prefix
from xlgen.sheets.compare.fitting import store_fits
from xlgen.sheets.graduate.data import OBSERVED
from xlgen.sheets.rules import YEAR, Between
from xlgen.sources.files import read_history
from xlgen.sources.options import HistoryOptions
from xlgen.sources.reading import Reading
from xlgen.text import Label, _, say

MAX_PAIRS = 28
_DEGREE = Between(1, 10, whole=True)


@dataclass(frozen=True)
class _Choice:
    """One experience: a year and a sex of a file."""

    file: str
    reading: Reading[History]
    sex: str
    year: int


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
    wanted = sorted(_distinct("years", [int(YEAR.parse("years", each)) for each in _items(years)]))
    span = None if ages is None else _span(ages)
    degree = None if degree is None else int(_DEGREE.parse("degree", degree))
    files = _read(data, exposures, _sources(against), _sources(against_exposures), options)
    files = {file: _dated(reading, wanted) for file, reading in files.items()}
    choices, pairs = _choose(files, sexes, wanted, two_year)

    first, last = _ages(choices, span, two_year)
    case = Case("compare", {"ages": [first, last], "pairs": pairs, "experiences": []}, inputs=inputs)
    for choice in choices:
        _store(case, choice, two_year, options.get("exposure_type") == "initial")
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


def _items(given: object) -> list[Any]:
    """A list, one value, or text with commas."""
    if isinstance(given, str):
        return re.split(r"\s*[,;]\s*", given.strip())
    return [] if given is None else np.atleast_1d(np.asarray(given, dtype=object)).tolist()


def _distinct(name: str, values: list[Any]) -> list[Any]:
    for value in values:
        if values.count(value) > 1:
            raise InputError(f"{name} has {value} twice. Give each once.")
    return values


def _sexes(given: object) -> list[str]:
    cells = [Case("", inputs={"sex": each}).choice("sex", "", SEXES, note="") for each in _items(given)]
    sexes = _distinct("sex", [cell.values for cell in cells])
    if "unisex" in sexes and len(sexes) > 1:
        raise InputError(
            "unisex holds the lives of each sex, and the tests need separate lives. Compare male with female."
        )
    return sexes


def _sources(given: Source | Sequence[Source] | None) -> list[Source]:
    if given is None:
        return []
    return list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given]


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
    sources = [(data, exposures), *zip_longest(others, theirs)]
    stems = [Path(each).stem if isinstance(each, str | Path) else "data" for each, _exposures in sources]
    stems = ["".join(filter(str.isprintable, stem))[:30] for stem in stems]
    if len({*stems}) < len(stems):
        stems = [f"{stem} ({number})" for number, stem in enumerate(stems, 1)]
    files = {stem: read_history(*source, options) for stem, source in zip(stems, sources, strict=True)}
    for reading in files.values():
        if not reading.figures.deaths:
            raise InputError(
                f"{reading.name}: it holds only rates, and the tests need deaths and exposures. Give those. "
                "To set two tables side by side, use xlgen build --against."
            )
    return files


def _dated(reading: Reading[History], years: list[int]) -> Reading[History]:
    """A file that names no year stands for the one that was asked for."""
    if not years or reading.figures.years.tolist() != [UNDATED]:
        return reading
    if len(years) > 1:
        raise InputError(
            f"{reading.name}: the file names no year, so it cannot give several. Leave --years out "
            "to compare one file with another, or name its years with --year-column."
        )
    return replace(reading, figures=replace(reading.figures, years=np.array(years)))


def _choose(
    files: dict[str, Reading[History]], sexes: list[str], years: list[int], two_year: bool
) -> tuple[list[_Choice], list[list[int]]]:
    """The experiences, earliest first, and the pairs of their positions."""
    held_years = [each.figures.years[: -1 if two_year else None].tolist() for each in files.values()]
    held_years = [
        held or each.figures.years.tolist() for held, each in zip(held_years, files.values(), strict=True)
    ]
    if not years and len(files) == 1 and len(sexes) < 2:
        years = sorted({held_years[0][0], held_years[0][-1]})
    own_years = _defaults(years, [held[::-1] for held in held_years])
    own_sexes = _defaults(sexes, [each.figures.sexes for each in files.values()])
    places = [
        ((at, i, j), _Choice(file, reading, sex, year))
        for at, (file, reading) in enumerate(files.items())
        for (i, sex), (j, year) in product(enumerate(own_sexes[at]), enumerate(own_years[at]))
    ]
    if all(choice.year != UNDATED for _place, choice in places):
        places.sort(key=lambda each: each[1].year)
    pairs = [
        [i, j]
        for (i, (one, _first)), (j, (other, _second)) in combinations(enumerate(places), 2)
        if np.not_equal(one, other).sum() == 1
    ]
    if not pairs:
        raise InputError(
            f"{places[0][1].reading.name}: that is one experience, and a comparison needs two. "
            "Give --years 1980,1991, or --sex male,female, or another file with --against."
        )
    if len(pairs) > MAX_PAIRS:
        raise InputError(
            f"That makes {len(pairs)} pairs, and a workbook holds {MAX_PAIRS}. Compare fewer at a time."
        )
    return [choice for _place, choice in places], pairs


def _defaults(asked: list[Any], held: list[list[Any]]) -> list[list[Any]]:
    """For each file: what was asked for, or else the first that all hold, or else its own first."""
    shared = [value for value in held[0] if all(value in each for each in held)]
    return [asked or (shared or each)[:1] for each in held]


def _ages(choices: list[_Choice], span: tuple[int, int] | None, two_year: bool) -> tuple[int, int]:
    shared: Floats | None = None
    for choice in choices:
        try:
            whole = experience_of(choice.reading.figures, choice.sex, choice.year, two_year=two_year)
        except InputError as error:
            raise InputError(f"{choice.reading.name}: {error}") from None
        observed = whole.ages[whole.observed]
        shared = observed if shared is None else np.intersect1d(shared, observed)
        if shared.size < 2:
            raise InputError(
                f"{choice.reading.name}: fewer than two single ages were observed in every experience. "
                "Choose other years, sexes or files."
            )
    assert shared is not None
    first, last = int(shared[0]), int(shared[-1])
    if span and (span[0] < first or span[1] > last):
        raise InputError(
            f"The single ages observed in every experience run from {first} to {last}, "
            f"so ages cannot be {span[0]}-{span[1]}. Narrow them."
        )
    return span or (first, last)


def _store(case: Case, choice: _Choice, two_year: bool, initial: bool) -> None:
    history, (first, last) = choice.reading.figures, case.settings["ages"]
    basis, columns = _columns(history, choice.sex, choice.year, two_year, initial)
    records = case.settings["experiences"]
    records.append({"file": choice.file, "sex": choice.sex, "year": choice.year, "basis": basis})
    kept = (history.widths == 1) & (history.ages >= first) & (history.ages <= last)
    for key, column in zip(OBSERVED[basis], columns, strict=True):
        figures = case.data[side_prefix(len(records)) + key] = np.full(last - first + 1, np.nan)
        figures[history.ages[kept] - first] = column[kept]


def _words(choices: list[_Choice]) -> list[Label]:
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
