"""The case of a valuation: a list, a table, a date, and perhaps a curve and another table."""

import datetime
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlgen.errors import refusal
from xlgen.kinds.projection.stored import OTHER, table_data, table_settings
from xlgen.kinds.shared.case.draft import Draft, checked_layout, stem_of, take_remarks
from xlgen.kinds.value.case.export import members_csv, summary
from xlgen.kinds.value.case.tables import GivenTable, beyond_the_matrix, valued_ages
from xlgen.kinds.value.stored import Settings, ValueCase, members_data, scheme_data
from xlgen.mortality.pensions.members import day_number
from xlgen.mortality.pensions.scheme import scheme_of
from xlgen.mortality.table import Table
from xlgen.progress import step
from xlgen.sheets.case import Data
from xlgen.sources.curve import CurveOptions, read_curve
from xlgen.sources.members import MemberList, read_members
from xlgen.sources.members.dates import valuation_date
from xlgen.sources.members.options import MemberOptions
from xlgen.sources.options import Source
from xlgen.sources.reading import Reading
from xlgen.text import _, about, say

SIMULATED = Path(__file__).parents[3] / "examples" / "members-simulated.csv"
_SIMULATED_DATE = datetime.date(2025, 12, 31)


@dataclass(frozen=True)
class Request:
    members: Source | None
    options: MemberOptions
    date: datetime.date | str | None
    table: GivenTable
    against: GivenTable | None
    curve: Source | None
    curve_options: CurveOptions
    inputs: dict[str, object]
    name: str | None
    lang: str


def value_draft(request: Request, with_export: bool) -> Draft:
    _refuse_contradictions(request)
    date = valuation_date(request.date or _SIMULATED_DATE, request.options.get("date_order"))
    own, other = request.table.read(), request.against and request.against.read()
    curve = None if request.curve is None else read_curve(request.curve, date, request.curve_options)
    step(_("Reading the members"))
    source = SIMULATED if request.members is None else request.members
    ages = valued_ages([each.figures for each in (own, other) if each])
    listed = read_members(source, date, request.options, ages)

    title = request.name or _(
        "{members} on {table} at {date}", members=listed.name, table=own.name, date=date
    )
    case = ValueCase("value", _settings(listed.figures, date, own, request.lang), title=title)
    case.inputs = request.table.own_inputs() | request.inputs
    scheme = scheme_of(listed.figures.members, date)
    case.data = table_data(own.figures) | scheme_data(scheme) | _list_data(listed.figures, date)
    if request.members is None or listed.name == SIMULATED.name:
        case.warn(_("These members are simulated: nobody in the list exists. Name a file to value your own."))
    take_remarks(case, listed)
    take_remarks(case, own)
    case.warn(*beyond_the_matrix(own.figures, scheme.lives))
    if curve:
        case.data |= {"curve_terms": curve.figures.terms, "curve_rates": curve.figures.rates}
        take_remarks(case, curve)
    words = ["value", stem_of(source), request.table.source.stem, str(date)]
    if other and request.against:
        case.data |= table_data(other.figures, OTHER)
        case.settings["against_table"] = table_settings(other.figures)
        case.settings["against_name"] = say(other.name, request.lang)
        case.inputs = request.against.parameters(other.figures, OTHER) | case.inputs
        take_remarks(case, other, _("Other table"))
        case.warn(*(about(_("Other table"), each) for each in beyond_the_matrix(other.figures, scheme.lives)))
        words += ["against", request.against.source.stem]
    book = checked_layout(case)
    return Draft(book, "-".join(words), summary(book), table=members_csv(book) if with_export else None)


def _refuse_contradictions(request: Request) -> None:
    if request.date is None and request.members is not None:
        raise refusal("Give the valuation date, such as --date 2025-12-31.")
    if request.curve is None and request.curve_options:
        raise refusal(
            "--curve-sheet, --curve-column and --curve-unit are for the file named by --curve. Add that."
        )
    if request.curve is not None and "interest" in request.inputs:
        raise refusal("Give --interest or --curve, not both. To move a curve, set curve_shift.")


def _settings(listed: MemberList, date: datetime.date, table: Reading[Table], lang: str) -> Settings:
    members = listed.members
    ages = members.people.on(date)[:, 2:]
    settings = Settings(
        table=table_settings(table.figures),
        table_name=say(table.name, lang),
        births=members.people.form,
        kept=list(listed.kept),
        age_range=[int(ages.min()), int(ages.max())],
    )
    if len(members.spouses.present):
        settings["spouse_births"] = members.spouses.form
    return settings


def _list_data(listed: MemberList, date: datetime.date) -> Data:
    kept = {f"kept_{index}": np.array(texts, object) for index, texts in enumerate(listed.kept.values())}
    return {
        **members_data(listed.members),
        **kept,
        "valuation_date": day_number(date),
        "file_count": len(listed.members.ids),
        "file_total": float(f"{listed.file_total:.15g}"),
        "file_amounts_per_year": listed.amounts_per_year,
    }
