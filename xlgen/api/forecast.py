"""`forecast`: project mortality by Heligman and Pollard's parameters, or by life expectancy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, Unpack

from xlgen.api.arguments import Inputs, Source, check_options, merged_inputs, sex_key
from xlgen.api.forecast_expectancy import expectancy_case
from xlgen.api.forecast_history import chosen_history
from xlgen.api.forecast_parameters import parameters_case
from xlgen.api.saving import input_words, stem_of
from xlgen.api.writing import Result, checked_layout, write
from xlgen.errors import InputError, suggestion
from xlgen.sheets.book import Book
from xlgen.sources.options import HistoryOptions
from xlgen.text import Label, _, say

_METHODS = {
    "heligman-pollard": _("Heligman-Pollard forecast"),
    "life-expectancy": _("Life-expectancy forecast"),
}


def forecast(
    method: Literal["heligman-pollard", "life-expectancy"],
    data: Source | None = None,
    exposures: Source | None = None,
    *,
    year: int | None = None,
    born: int | None = None,
    sex: str | None = None,
    years: str | Sequence[int] | None = None,
    ages: str | None = None,
    model_tables: Source | Sequence[Source] | None = None,
    name: str | None = None,
    set: Inputs | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[HistoryOptions],
) -> Result:
    """Write the workbook that forecasts from `data`, a file or a frame; with none, from the paper's figures.

    `years` chooses the observed years, as "1960-1990" or a list. `born` and `ages` (those fitted) belong to
    heligman-pollard, and `model_tables` to life-expectancy. Raises `InputError` on input that cannot be used.
    """
    check_options(options, HistoryOptions)
    if method not in _METHODS:
        raise InputError(
            f"method cannot be {method!r}.{suggestion(str(method), _METHODS)} Give {' or '.join(_METHODS)}."
        )
    by_law = method == "heligman-pollard"
    _refuse(f"{method} has no", {"model_tables": model_tables} if by_law else {"born": born, "ages": ages})
    inputs = merged_inputs(set, calendar_year=year, birth_year=born, sex=sex)
    if "sex" in inputs:
        inputs["sex"] = sex_key(inputs["sex"])
    history = None
    if data is None:
        _refuse("With no data there is no", {"exposures": exposures, "years": years, "ages": ages, **options})
    else:
        history = chosen_history(data, exposures, options, years, inputs.get("sex"))

    case = parameters_case(history, ages) if by_law else expectancy_case(history, model_tables)
    case.inputs = inputs
    case.title = name or _("{model}: {data}", model=_METHODS[method], data=case.title)
    book = checked_layout(case)
    stem = "-".join([method, "spain" if data is None else stem_of(data), *input_words(inputs)])
    written = write(book, stem, output, force, lang)
    # For the console only: in the workbook the flags are formulas, which follow the inputs.
    return replace(written, warnings=[*written.warnings, *(say(each, lang or "en") for each in _flags(book))])


def _refuse(reason: str, arguments: dict[str, object]) -> None:
    for key, value in arguments.items():
        if value is not None:
            raise InputError(f"{reason} use for {key}. Leave it out.")


def _flags(book: Book) -> Iterator[Label]:
    values = {name: block.values for name, block in book.blocks.items()}
    status, year = book.blocks["forecast_status"], values["calendar_year"]
    if status.values not in ("ok", "outside"):
        yield _("The method does not cover {year}: {reason}.", year=year, reason=status.words[status.values])
    if status.values == "beyond" and "horizon_year" in values:
        yield _(
            "The rates shown are those of {year}. Set horizon_year to go further.",
            year=values["horizon_year"],
        )
    if values.get("models_status", "ok") != "ok":
        yield _(
            "The target e0 of {year}, {target}, is outside the model tables, of which the nearest have {lower} "
            "and {upper}. The table shown has e0 = {achieved}. Give tables that enclose the target with "
            "--model-tables, or set a nearer horizon_year. beyond_models=extend extrapolates the tables instead.",
            year=values["horizon_year"],
            target=f"{values['horizon_ex']:.2f}",
            achieved=f"{values['achieved_ex']:.2f}",
            lower=f"{values['lower_ex']:.2f}",
            upper=f"{values['upper_ex']:.2f}",
        )
