"""`graduate`: smooth one experience, or tabulate a law."""

from collections.abc import Mapping
from pathlib import Path
from typing import Unpack

from xlgen.kinds.graduate.case import Scope, graduate_draft
from xlgen.kinds.graduate.case.model import ModelChoice
from xlgen.kinds.shared.case.arguments import CellValues, age_span, merged_inputs
from xlgen.kinds.shared.case.experiences import HistorySource
from xlgen.sources.options import HistoryOptions, Source
from xlgen.writing import Result, write


def graduate(
    data: Source | None = None,
    exposures: Source | None = None,
    *,
    year: int | None = None,
    sex: str | None = None,
    ages: str | None = None,
    model: str | None = None,
    method: str | None = None,
    degree: int | None = None,
    window: int | None = None,
    smoothing: float | None = None,
    order: int | None = None,
    parameters: Mapping[str, float | str] | None = None,
    two_year: bool = False,
    extend_to: int | None = None,
    export: str | Path | None = None,
    name: str | None = None,
    set: CellValues | None = None,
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
    draft = graduate_draft(
        HistorySource(data, exposures, options),
        Scope(year, None if ages is None else age_span(ages), two_year, extend_to),
        ModelChoice(model, method, degree, window, smoothing, order),
        parameters,
        merged_inputs(set, sex=sex),
        name,
    )
    return write(draft, lang, output, force, export)
