"""`value`: the liability of a list of pensioners."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Unpack

from xlgen.errors import known_language, refusal
from xlgen.kinds.shared.case.arguments import CellValues, merged_inputs
from xlgen.kinds.value.case import Request, value_draft
from xlgen.kinds.value.case.export import too_large
from xlgen.kinds.value.case.tables import GivenTable
from xlgen.recipes.following import recipe_cells, table_source
from xlgen.recipes.reading import is_recipe
from xlgen.sources.catalogue import DEFAULT
from xlgen.sources.members.options import MemberOptions
from xlgen.sources.options import Source
from xlgen.text import _
from xlgen.writing import Result, write, write_export


def value(
    members: Source | None = None,
    *,
    table: Source | None = None,
    date: datetime.date | str | None = None,
    interest: float | str | None = None,
    growth: float | str | None = None,
    curve: Source | None = None,
    curve_sheet: str | None = None,
    curve_column: str | None = None,
    curve_unit: Literal["fraction", "percent"] | None = None,
    base_year: int | None = None,
    female: Source | None = None,
    improvement: str | Path | Sequence[str | Path] | None = None,
    model: str | None = None,
    extend_to: int | None = None,
    years_are: Literal["calendar", "birth"] | None = None,
    against: Source | None = None,
    against_base_year: int | None = None,
    export: str | Path | None = None,
    no_workbook: bool = False,
    name: str | None = None,
    set: CellValues | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[MemberOptions],
) -> Result:
    """Write the workbook that values `members`, a file or a frame, on `table` at `date`.

    `table` and `against` are anything that `build` takes. With no `members`, a simulated list is valued.
    `export` names a CSV file for each member's value. With `no_workbook`, or for a list too large for one,
    that file alone is written, and the result's path is its own.
    Raises `InputError` on input that cannot be used.
    """
    if against is None and against_base_year is not None:
        raise refusal("--against-base-year is the base year of the table named by --against. Add that.")
    if is_recipe(members):
        raise refusal("{place} is a recipe. Run it with xlgen build.", place=members)
    if no_workbook and (export is None or output is not None):
        raise refusal("--no-workbook writes only the file named by --export. Give that, and no -o.")
    own = _given(DEFAULT if table is None else table, "--table", base_year)
    changes = _set(female=female, improvement=improvement, model=model, extend_to=extend_to)
    changes["options"] = own.source.options | _set(years_are=years_are)
    request = Request(
        members,
        options,
        date,
        replace(own, source=replace(own.source, **changes)),
        None if against is None else _given(against, "--against", against_base_year),
        curve,
        _set(curve_sheet=curve_sheet, curve_column=curve_column, curve_unit=curve_unit),
        merged_inputs(set, interest=interest, growth=growth),
        name,
        known_language(lang),
    )
    draft = value_draft(request, with_export=export is not None)
    if cause := "" if no_workbook else too_large(draft.book):
        if export is None or output is not None:
            raise refusal("{cause} Give --export FILE.csv and no -o, to value it without one.", cause=cause)
        draft.book.case.warn(_("{cause} No workbook has been written.", cause=cause))
    if export is not None and (no_workbook or cause):
        return write_export(draft, lang, export, force)
    return write(draft, lang, output, force, export)


def _given(source: Source, flag: str, base_year: int | None) -> GivenTable:
    return GivenTable(flag, table_source(source, flag, base_year), recipe_cells(source))


def _set(**arguments: object) -> Any:
    return {key: each for key, each in arguments.items() if each is not None}
