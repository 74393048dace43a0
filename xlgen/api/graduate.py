"""`graduate`: smooth one experience, or tabulate a law."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Unpack

import numpy as np

from xlgen.api.arguments import Inputs, Source, age_span, check_options, merged_inputs, sex_key
from xlgen.api.experiences import Choice, dated
from xlgen.api.saving import stem_of
from xlgen.api.writing import Export, Result, checked_layout, write
from xlgen.errors import InputError, naming
from xlgen.estimation.graduation import Graduation, given_law, graduate_experience
from xlgen.mortality.arrays import Floats
from xlgen.mortality.history import UNDATED
from xlgen.mortality.table import Table
from xlgen.sheets.book import Book
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.graduate.case import model_title, store_graduation
from xlgen.sheets.graduate.data import experience_in
from xlgen.sheets.rules import AGE, YEAR, Between
from xlgen.sources.files import read_history
from xlgen.sources.options import HistoryOptions
from xlgen.text import _, say

_PARAMETER = Between(-1e9, 1e9)
_LAW_AGES = (0, 120)


@dataclass
class _Subject:
    """What is graduated: the case with its data, and the words that name it."""

    case: Case
    sex: str
    words: tuple[str, ...] = ()


def graduate(
    data: Source | None = None,
    exposures: Source | None = None,
    *,
    year: int | None = None,
    sex: str | None = None,
    ages: str | None = None,
    model: str | None = None,
    method: Literal["likelihood", "absolute", "relative", "king-hardy"] | None = None,
    degree: int | None = None,
    window: int | None = None,
    smoothing: float | None = None,
    order: int | None = None,
    parameters: Mapping[str, float | str] | None = None,
    two_year: bool = False,
    extend_to: int | None = None,
    export: str | Path | None = None,
    name: str | None = None,
    set: Inputs | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[HistoryOptions],
) -> Result:
    """Write the workbook that graduates one year and sex of `data`, a file or a frame, at `ages` ("0-96").

    `model` is a law, laws joined by age, cloglog, moving-average, whittaker or best. With `parameters`, a law
    is tabulated and not fitted, and `data` may be left out. `export` names a CSV file for `build`.
    Raises `InputError` on input that cannot be used.
    """
    check_options(options, HistoryOptions)
    inputs = merged_inputs(set, sex=sex)
    sex = sex_key(inputs.pop("sex", None))
    span = None if ages is None else age_span(ages)
    if data is not None:
        subject = _observed(data, exposures, options, year, sex, span, two_year)
    elif not parameters or exposures is not None or year is not None or two_year or options:
        raise InputError(
            "There are no data to graduate. Name a file of deaths and exposures, or of rates; "
            "or give only a law, with --model, --parameters and --ages."
        )
    else:
        settings = {"basis": "none", "ages": list(span or _LAW_AGES)}
        subject = _Subject(Case("graduate", settings), sex or "unisex")
    case = subject.case
    if extend_to is not None:
        _extend(case, int(AGE.parse("extend_to", extend_to)))

    experience = experience_in(case)
    if parameters:
        if model is None or any(each is not None for each in (method, degree, window, smoothing, order)):
            raise InputError(
                "Given parameters take a law in --model, such as makeham, and no way of fitting."
            )
        numbers = {key: _PARAMETER.parse(key, value) for key, value in parameters.items()}
        result = given_law(experience, model, numbers)
    else:
        model = model or ("best" if experience.has_counts else "whittaker")
        result = graduate_experience(
            experience, model, method=method, degree=degree, window=window, smoothing=smoothing, order=order
        )

    store_graduation(case, result)
    case.inputs = inputs
    case.title = name or (
        _("{model}: {data}", model=model_title(result), data=case.title)
        if case.title
        else model_title(result)
    )
    book = checked_layout(case)
    table = Table(experience.ages.astype(np.int64), {subject.sex: book.blocks["graduated_qx"].values})
    stem = "-".join(["graduate", *subject.words, result.model])
    written = write(book, stem, output, force, lang, None if export is None else Export(export, table))
    return replace(written, notes=[*written.notes, *_summary(book, result, lang or "en")])


def _observed(
    data: Source,
    exposures: Source | None,
    options: HistoryOptions,
    year: int | None,
    sex: str | None,
    span: tuple[int, int] | None,
    two_year: bool,
) -> _Subject:
    reading = read_history(data, exposures, options)
    if year is None:
        years = reading.figures.years
        year = int(years[max(-years.size, -2 if two_year else -1)])
    else:
        year = int(YEAR.parse("year", year))
    choice = Choice(stem_of(data), dated(reading, year), sex or reading.figures.sexes[0], year)
    observed = choice.observed_ages(two_year)
    with naming(reading.name):
        first, last = _ages_within(observed, span)
    basis, figures = choice.figures((first, last), two_year, options)
    case = Case("graduate", {"basis": basis, "ages": [first, last]}, figures, warnings=reading.warnings)
    when = "" if year == UNDATED else f", {year}"
    case.title = _("{name}{when}, {sex}", name=reading.name, when=when, sex=SEXES[choice.sex])
    case.notes = [*reading.notes, _("Graduated: ages {first} to {last}.", first=first, last=last)]
    return _Subject(case, choice.sex, (choice.file + when, choice.sex))


def _ages_within(observed: Floats, span: tuple[int, int] | None) -> tuple[int, int]:
    if observed.size < 2:
        raise InputError("Fewer than two single ages were observed in that year. Choose another year or sex.")
    first, last = int(observed[0]), int(observed[-1])
    if span and (span[0] < first or span[1] > last):
        raise InputError(
            f"The single ages observed run from {first} to {last}, so ages cannot be {span[0]}-{span[1]}. "
            "Narrow them; --extend-to carries a law beyond the data."
        )
    return span or (first, last)


def _extend(case: Case, limit: int) -> None:
    """Add ages at which nothing was observed."""
    first, last = case.settings["ages"]
    if limit <= last:
        raise InputError(f"extend_to cannot be {limit}: give an age above the last one graduated, {last}.")
    case.settings["ages"] = [first, limit]
    case.data = {key: np.append(column, np.full(limit - last, np.nan)) for key, column in case.data.items()}
    if case.data:
        case.notes = [*case.notes, _("Extrapolated: ages {first} to {last}.", first=last + 1, last=limit)]


def _summary(book: Book, result: Graduation, language: str) -> Iterator[str]:
    """For the console only: on a sheet, these figures are formulas."""
    for name, format in (("deviance", ".3f"), ("aic", ".3f"), ("mean_relative_error", ".2%")):
        if block := book.blocks.get(name):
            yield f"{say(block.label, language)}: {block.values:{format}}"
    if result.ranking:
        leaders = ", ".join(f"{each.model} {each.aic:.1f}" for each in result.ranking[:5])
        yield say(_("Lowest AIC: {models}", models=leaders), language)
