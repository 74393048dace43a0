"""Tell the members' rows from totals, repeated headers and lines of text. A row in doubt is a member's."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.account import Account
from xlgen.sources.files.grid import Cell, shown
from xlgen.sources.files.words import plain
from xlgen.sources.members.amounts import amount_of
from xlgen.sources.members.header_row import Header, looks_like_a_member
from xlgen.sources.members.listing import Listing, rows_named
from xlgen.text import _, figure

_TOTAL = re.compile(r"\b(sub ?)?total(es|s)?\b|^sumas?\b|^sum\b|summe\b|gesamt")
_SAYS_TOTAL = re.compile(r"(grand |sub-? ?)?total|suma |summe|(ins)?gesamt|zwischensumme", re.IGNORECASE)
_STATISTIC = re.compile(
    r"^(average|mean|count|head ?count|media|promedio|recuento|durchschnitt|mittelwert|anzahl)\b"
)
_LIKE_A_BIRTH = re.compile(r"\d")
_LIKE_A_DATE = re.compile(r"\d[-/.]\d+[-/.]\d")


@dataclass(frozen=True)
class Total:
    row_number: int
    members_above: int
    amount: Cell
    labelled: bool


def split_rows(header: Header, columns: dict[str, int], account: Account) -> tuple[Listing, list[Total]]:
    grid, first = header.grid, header.row + 1
    listing, totals = Listing(header, columns, [], [], account), []
    sex, birth = columns["sex"], columns.get("birth_date", columns.get("age", 0))
    label = columns.get("id", 0)
    has_digit = cache(lambda cell: bool(_LIKE_A_BIRTH.search(str(cell))))
    text_lines = []
    for number, row in zip(grid.row_numbers[first:], grid.rows[first:], strict=True):
        complete = (
            row[sex] != "" and has_digit(row[birth]) and not _SAYS_TOTAL.match(f"{row[label]}{row[sex]}")
        )
        kind = "member" if complete else _kind(row, header, columns, birth)
        if kind == "member":
            listing.rows.append(row)
            listing.row_numbers.append(number)
        elif kind == "text":
            text_lines.append(number)
        elif kind != "header":
            totals.append(Total(number, len(listing.rows), row[columns["pension"]], kind == "total"))
    if not listing.rows:
        raise refusal("{place}: there are no members under the headers.", place=grid.origin.place)
    if text_lines:
        account.warn(_("Taken for headings or notes, not for members: {rows}.", rows=rows_named(text_lines)))
    if above := [grid.row_numbers[at] for at in range(header.row) if looks_like_a_member(grid.rows[at])]:
        account.warn(
            _("These rows are above the headers, and have not been valued: {rows}.", rows=rows_named(above))
        )
    _refuse_overflowing(listing)
    return listing, totals


def check_totals(listing: Listing, totals: list[Total], amounts: Floats, is_male: Floats, mark: str) -> None:
    """A total is that of all the rows above it, of those since an earlier total, or of one sex."""
    above = np.append(0, np.cumsum(amounts))
    starts = [0, *(total.members_above for total in totals)]
    for total in totals:
        stated, number = amount_of(total.amount, mark), total.row_number
        sums = [
            *(above[total.members_above] - above[starts]),
            above[-1],
            amounts @ is_male,
            amounts @ (1 - is_male),
        ]
        rounding = 0.5 + 0.005 * np.sqrt(len(amounts))
        if stated is not None and min(abs(stated - each) for each in sums) <= rounding:
            listing.account.note(_("Row {row} is a total, and agrees with the members' amounts.", row=number))
        elif not total.labelled:
            listing.faults.append(
                _("Row {row} has an amount and no member, and is not the sum of those above.", row=number)
            )
        elif stated is None:
            listing.account.note(_("Row {row} is a total.", row=number))
        else:
            listing.account.warn(
                _(
                    "Row {row} gives a total of {stated}, but the members above it add up to {found}. "
                    "Check that the list is whole.",
                    row=number,
                    stated=figure(stated, ",.2f"),
                    found=figure(above[total.members_above], ",.2f"),
                )
            )


def _kind(row: list[Cell], header: Header, columns: dict[str, int], birth: int) -> str:
    filled = [shown(cell) for cell in row if cell != ""]
    is_a_rule = not re.search(r"[^\W_]", "".join(filled))
    if is_a_rule or row in header.grid.rows[: header.row + 1]:
        return "header"
    if _LIKE_A_DATE.search(shown(row[birth])) and len(filled) > 1:
        return "member"
    if any(_TOTAL.search(plain(cell)) for cell in (filled[0], row[columns["sex"]], row[birth])):
        return "total"
    if _STATISTIC.search(plain(filled[0])) or _is_prose(filled, row, columns):
        return "text"
    nobody = all(row[at] == "" for at in (columns["sex"], birth, columns.get("id", birth)))
    return "sum" if nobody and row[columns["pension"]] != "" else "member"


def _is_prose(filled: list[str], row: list[Cell], columns: dict[str, int]) -> bool:
    """A lone id or amount has a digit and few words. A note may be cut in pieces by its commas."""
    words = len(re.findall(r"[^\W\d]{2,}", filled[0]))
    if len(filled) == 1:
        return words > 2 or ":" in filled[0] or not re.search(r"\d", filled[0])
    no_amount = not re.search(r"\d", shown(row[columns["pension"]]))
    return no_amount and (words > 3 or ":" in filled[0] or filled[0].startswith(("#", "*")))


def _refuse_overflowing(listing: Listing) -> None:
    """An unquoted 1,234.50 in a file of commas would otherwise be a pension of 1."""
    header = listing.header
    if header.row >= 0 and header.grid.origin.separator and not header.labels[-1]:
        width = max(at for at, label in enumerate(header.labels) if label) + 1
        overflowing = [any(row[width:]) for row in listing.rows]
        if any(overflowing):
            listing.faults.append(
                _(
                    "More cells than headers, as when a value holds the separator and has no quotes: {rows}.",
                    rows=listing.quoted(overflowing),
                )
            )
