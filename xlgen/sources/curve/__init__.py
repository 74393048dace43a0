"""The reader of yield curves: EIOPA's monthly workbook, or any file of terms and yearly spot rates."""

import datetime
import re
from typing import Literal, TypedDict

from xlgen.errors import refusal
from xlgen.mortality.pensions.discounting import Curve
from xlgen.sources.curve.columns import (
    curve_header,
    rate_column,
    read_rates,
    read_terms,
    term_rows,
    with_their_neighbours,
)
from xlgen.sources.files.account import Account
from xlgen.sources.files.grid import Grid, listed, shown
from xlgen.sources.files.numerals import is_missing
from xlgen.sources.files.opening import open_source, origin_of
from xlgen.sources.members.sheets import chosen_sheet
from xlgen.sources.options import Source
from xlgen.sources.reading import Reading
from xlgen.text import Label, _, figure

_EIOPA_NAME = re.compile(r"[A-Z]{2,3}_(\d{1,2})_(\d{1,2})_(\d{4})_\w+_LLP_.*")


class CurveOptions(TypedDict, total=False):
    curve_sheet: str
    curve_column: str
    curve_unit: Literal["fraction", "percent"]


def read_curve(source: Source, date: datetime.date, options: CurveOptions) -> Reading[Curve]:
    account = Account.checked(options, CurveOptions)
    if origin_of(source).name.lower().endswith(".zip"):
        raise refusal(
            "{place}: unpack it first, and name its Term_Structures workbook.", place=origin_of(source).place
        )
    book = open_source(source, account)
    if spot_sheets := [sheet for sheet in book.sheets if sheet.startswith("RFR_spot")]:
        _refuse_other_eiopa_sheets(origin_of(source).place, spot_sheets, account)
    grid = chosen_sheet(
        book, origin_of(source).place, account, "curve_sheet", lambda grid: bool(term_rows(grid)[1])
    )
    at, rows = term_rows(grid)
    if not rows:
        raise refusal("{place}: there is no column of terms with rates beside it.", place=grid.origin.place)
    header = curve_header(grid, rows[0])
    column = rate_column(header, at, rows, account)
    rows = with_their_neighbours(grid, rows, at, column)
    while is_missing(grid.rows[rows[-1]][column]) and len(rows) > 1:  # a curve shorter than its neighbours
        rows.pop()
    terms, rates = read_terms(header, at, rows), read_rates(header, column, rows, account)
    name = grid.origin.label + (f", {header.labels[column]}" if header.labels[column] else "")
    account.note(
        _(
            "Curve: {name}. Spot rates from {first} at term {shortest} to {last} at term {longest}.",
            name=name,
            first=figure(rates[terms > 0][0], ".3%"),
            shortest=figure(terms[terms > 0][0], "g"),
            last=figure(rates[-1], ".3%"),
            longest=figure(terms[-1], "g"),
        )
    )
    _warn_of_date(grid, rows[0], column, date, account)
    return Reading(
        Curve(terms[terms > 0], rates[terms > 0]), name, tuple(account.notes), tuple(account.warnings)
    )


def _refuse_other_eiopa_sheets(place: Label, spot_sheets: list[str], account: Account) -> None:
    typed = [name.strip().casefold() for name in account.values("curve_sheet")]
    if not typed or "shock" in typed[0] or typed == ["va"]:
        raise refusal(
            "{place}: give --curve-sheet one of {sheets}. EIOPA's shocked curves are formulas whose saved "
            "results cannot be relied on: to use one, copy its figures to a file of their own.",
            place=place,
            sheets=listed(spot_sheets),
        )


def _warn_of_date(grid: Grid, first: int, column: int, date: datetime.date, account: Account) -> None:
    for row in grid.rows[:first]:
        if found := _EIOPA_NAME.fullmatch(shown(row[column])):
            day, month, year = map(int, found.groups())
            if (year, month) != (date.year, date.month):
                own = f"{year}-{month:02}-{day:02}"
                account.warn(
                    _("The curve is that of {own}, not of the valuation date, {date}.", own=own, date=date)
                )
