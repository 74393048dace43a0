"""`graduate`: smooth one experience, or tabulate a law."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Unpack

import numpy as np

from xlgen.api.arguments import Inputs, Source, check_options, merged_inputs
from xlgen.api.writing import Export, Result, checked_layout, write
from xlgen.errors import InputError
from xlgen.estimation.graduation import Graduation, experience_of, given_law, graduate_experience
from xlgen.estimation.graduation.experience import two_year_figures, year_column
from xlgen.mortality.arrays import Floats
from xlgen.mortality.history import UNDATED, History
from xlgen.mortality.table import Table
from xlgen.sheets.book import Book
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.graduate.case import model_title, store_graduation
from xlgen.sheets.graduate.data import OBSERVED, experience_in
from xlgen.sheets.rules import YEAR, Between
from xlgen.sources.files import read_history
from xlgen.sources.options import HistoryOptions
from xlgen.text import _, say

_AGE = Between(0, 150, whole=True)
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
    asked = inputs.pop("sex", None)
    sex = None if asked is None else Case("", inputs={"sex": asked}).choice("sex", "", SEXES, note="").values
    span = None if ages is None else _span(ages)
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
        _extend(case, int(_AGE.parse("extend_to", extend_to)))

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


def _span(ages: object) -> tuple[int, int]:
    found = re.fullmatch(r"\s*(\d{1,3})\s*[-–]\s*(\d{1,3})\s*", str(ages))
    if not found or not int(found[1]) < int(found[2]) <= _AGE.high:
        raise InputError(f"ages cannot be {ages!r}: give the first and the last, such as 0-96, up to 150.")
    return int(found[1]), int(found[2])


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
    history = reading.figures
    if year is None:
        year = int(history.years[max(-history.years.size, -2 if two_year else -1)])
    else:
        year = int(YEAR.parse("year", year))
        if history.years.tolist() == [UNDATED]:
            history = replace(history, years=np.array([year]))
    sex = sex or history.sexes[0]
    try:
        whole = experience_of(history, sex, year, two_year=two_year)
        first, last = _ages_within(whole.ages[whole.observed], span)
    except InputError as error:
        raise InputError(f"{reading.name}: {error}") from None
    basis, columns = _columns(history, sex, year, two_year, options.get("exposure_type") == "initial")
    kept = (history.widths == 1) & (history.ages >= first) & (history.ages <= last)
    case = Case("graduate", {"basis": basis, "ages": [first, last]}, warnings=reading.warnings)
    for key, column in zip(OBSERVED[basis], columns, strict=True):
        case.data[key] = np.full(last - first + 1, np.nan)
        case.data[key][history.ages[kept] - first] = column[kept]
    when = "" if year == UNDATED else f", {year}"
    case.title = _("{name}{when}, {sex}", name=reading.name, when=when, sex=SEXES[sex])
    case.notes = [*reading.notes, _("Graduated: ages {first} to {last}.", first=first, last=last)]
    stem = Path(data).stem if isinstance(data, str | Path) else "data"
    return _Subject(case, sex, (stem + when, sex))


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


def _columns(
    history: History, sex: str, year: int, two_year: bool, initial: bool
) -> tuple[str, list[Floats]]:
    """The basis of the crude rates, and its figures by age."""
    if two_year:
        return "two-year", list(two_year_figures(history, sex, year))
    column = year_column(history, year)
    if not history.deaths:
        return "rates", [history.qx[sex][:, column]]
    deaths, central = history.deaths[sex][:, column], history.exposures[sex][:, column]
    return ("initial", [deaths, central + deaths / 2]) if initial else ("central", [deaths, central])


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
