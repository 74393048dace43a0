"""`fit`: a base table and its trend from a mortality history."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, Unpack

import numpy as np

from xlgen.api.arguments import Inputs, Source, age_span, check_options, items, merged_inputs, sex_key, span
from xlgen.api.experiences import is_undated
from xlgen.api.fit_selection import add_selection
from xlgen.api.saving import stem_of
from xlgen.api.writing import Export, Result, checked_layout, write
from xlgen.errors import InputError, naming
from xlgen.estimation.graduation.models import tidy
from xlgen.mortality.history import History
from xlgen.mortality.table import Table
from xlgen.sheets.book import Book
from xlgen.sheets.case import Case
from xlgen.sheets.fit.case import (
    FEWEST_AGES,
    single_ages,
    store_graduation,
    store_history,
    store_reference,
    store_years,
)
from xlgen.sheets.fit.cautions import cautions, require_data, require_years
from xlgen.sheets.fit.study import Study
from xlgen.sheets.rules import AGE
from xlgen.sources.files import read_history
from xlgen.sources.loading import load_table
from xlgen.sources.options import HistoryOptions
from xlgen.sources.reading import Reading
from xlgen.sources.soa import soa_rates_by_year
from xlgen.text import _, say

_LIMIT_AGE = 120
_MOST_WINDOWS = 6


def fit(
    data: Source | None = None,
    exposures: Source | None = None,
    *,
    years: str | None = None,
    exclude: int | str | Sequence[int | str] | None = None,
    windows: str | Sequence[str] | None = None,
    base_year: int | None = None,
    sex: str | None = None,
    ages: str | None = None,
    limit_age: int | None = None,
    reference: Source | None = None,
    selection: float | str | Sequence[str] | None = None,
    insured: Source | None = None,
    insured_exposures: Source | None = None,
    insured_year: int | None = None,
    model: str | None = None,
    method: Literal["likelihood", "absolute", "relative", "king-hardy"] | None = None,
    degree: int | None = None,
    smoothing: float | None = None,
    order: int | None = None,
    export: str | Path | None = None,
    name: str | None = None,
    set: Inputs | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[HistoryOptions],
) -> Result:
    """Write the workbook that derives a generational table from `data`: deaths with `exposures`, or rates.

    With no `data` it uses the US Social Security history. `years`, such as "1960-1990", is the window.
    Smoothing, floor, taper and margins are input cells, given in `set`. `export` names a CSV file for `build`.
    Raises `InputError` on input that cannot be used.
    """
    check_options(options, HistoryOptions)
    reading = _read(data, exposures, options)
    case = Case("fit", notes=reading.notes, warnings=reading.warnings)
    case.inputs = merged_inputs(set, sex=sex, base_year=base_year, **_windows(case, reading, years, windows))
    other = None
    if reference is not None:
        with naming("--reference"):
            other = load_table(reference)
    if limit_age is None:
        limit_age = int(other.figures.ages[-1]) if other else _LIMIT_AGE
    with naming(reading.name):
        _add_history(case, reading.figures, ages, int(AGE.parse("limit_age", limit_age)), exclude)
    if other:
        store_reference(case, other.figures, other.name)
    add_selection(case, selection, insured, insured_exposures, insured_year)
    require_data(study := Study(case))
    settings = {"method": method, "degree": degree, "smoothing": smoothing, "order": order}
    if model is not None and tidy(model) != "moving-average":
        store_graduation(case, model, **settings)
    elif given := [key for key, value in settings.items() if value is not None]:
        raise InputError(
            f"--{given[0]} is a setting of --model. For the moving average, set table_smoothing."
        )

    case.title = name or _("Table fitted to {data}", data=reading.name)
    book = checked_layout(case)
    case.warnings = [*case.warnings, *cautions(study, book)]
    book = checked_layout(case)  # again, now that Start can show them
    stem = "us-ssa" if data is None else stem_of(data)
    stem = f"fit-{stem}-{study.first_year.values}-{study.last_year.values}"
    written = write(book, stem, output, force, lang, None if export is None else Export(export, _table(book)))
    return replace(written, notes=[*written.notes, *_summary(book, lang or "en")])


def _read(data: Source | None, exposures: Source | None, options: HistoryOptions) -> Reading[History]:
    in_soa_set = isinstance(data, str) and data.lower().startswith("soa:")
    if data is not None and not in_soa_set:
        return read_history(data, exposures, options)
    if exposures is not None or options:
        raise InputError("Exposures and reading options are for a file of your own. Name it as DATA.")
    if isinstance(data, str):
        return soa_rates_by_year(data)
    men, women = soa_rates_by_year(1501), soa_rates_by_year(1502)
    note = _(
        "No data were given, so this is the United States' Social Security history, which comes with xlgen."
    )
    return Reading(
        replace(men.figures, qx=men.figures.qx | women.figures.qx),
        _("the US Social Security history"),
        (note, *men.notes, *women.notes),
        men.warnings + women.warnings,
    )


def _windows(case: Case, reading: Reading[History], years: str | None, others: object) -> dict[str, int]:
    """The input cells of the window, and of those to be seen beside it."""
    known = reading.figures.years.tolist()
    if is_undated(reading):
        raise InputError(
            f"{reading.name} is too short: it names no year, and a trend needs several. Add them."
        )
    require_years(known, f"The history in {reading.name}")
    spans = {} if years is None else {"": span("years", years, "1960-1990")}
    spans |= {
        f"_{n}": span("windows", each, "1970-1990,1980-1990") for n, each in enumerate(items(others), 2)
    }
    case.settings["windows"] = 3 if others is None else 1 + len(items(others))
    if case.settings["windows"] > _MOST_WINDOWS:
        raise InputError(f"There is room for {_MOST_WINDOWS - 1} other windows. Give fewer.")
    inputs: dict[str, int] = {}
    for suffix, (first, last) in spans.items():
        if first < known[0] or last > known[-1]:
            raise InputError(
                f"{reading.name} runs from {known[0]} to {known[-1]}, so a window cannot be {first}-{last}. "
                "Choose years within those."
            )
        inputs |= {f"first_year{suffix}": first, f"last_year{suffix}": last}
    return inputs


def _add_history(case: Case, history: History, ages: str | None, limit: int, exclude: object) -> None:
    single = single_ages(history)
    first, last = (single[0], single[-1]) if ages is None else age_span(ages)
    kept = single[(single >= first) & (single <= last) & (single <= limit)]
    if (kept < limit).sum() < FEWEST_AGES:
        raise InputError(
            f"its single ages run from {single[0]} to {single[-1]}, and fewer than {FEWEST_AGES} of them lie "
            f"from {first} to {last} and below the limit age, {limit}. Change --ages or --limit-age."
        )
    store_history(case, history, _sexes(history, case.inputs), kept, limit)
    if len(history.sexes) > len(case.settings["sexes"]):
        case.notes = [
            *case.notes,
            _("The total of both sexes is not used: unisex is a mix of the two tables."),
        ]
    excluded: list[int] = []
    for each in items(exclude):
        start, end = span("exclude", each, "2020 or 1936-1939", alone=True)
        if not ((history.years >= start) & (history.years <= end)).any():
            raise InputError(f"it has no year {each} to exclude. Check --exclude.")
        excluded += range(start, end + 1)
    store_years(case, excluded)


def _sexes(history: History, inputs: dict[str, object]) -> dict[str, str]:
    """Each sex of the table, with its key in the history. Data that name no sex are of the one asked for."""
    asked = sex_key(inputs.get("sex"))
    named = [sex for sex in history.sexes if sex != "unisex"]
    if not named:
        return {asked or "unisex": "unisex"}
    if len(named) == 1 and asked not in (None, named[0]):
        raise InputError(
            f"its lives are {named[0]}, so sex cannot be {asked}. Give data of that sex, or of both."
        )
    return {sex: sex for sex in named}


def _table(book: Book) -> Table:
    blocks, sexes = book.blocks, book.case.settings["sexes"]
    qx, trend = ({sex: blocks[f"{name}_{sex}"].values for sex in sexes} for name in ("qx", "trend"))
    return Table(blocks["ages"].values, qx, blocks["base_year"].values, trend=trend)


def _summary(book: Book, language: str) -> Iterator[str]:
    """For the console only: on a sheet, these figures are formulas."""
    for name in ("start_backtest", "start_static"):
        if np.isfinite((block := book.blocks[name]).values):
            yield f"{say(block.label, language)}: {block.values:.1%}"
