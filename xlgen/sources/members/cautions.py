"""What a list says and the valuation does not use."""

import datetime
import re

import numpy as np

from xlgen.mortality.arrays import Mask
from xlgen.mortality.pensions.members import Members, People
from xlgen.sources.files.grid import listed, shown
from xlgen.sources.files.numerals import is_missing, number_of
from xlgen.sources.files.words import plain
from xlgen.sources.members import words
from xlgen.sources.members.listing import Listing
from xlgen.text import _

_WAITING = re.compile(
    r"a[ck]tiv[eoa]?s?|deferred|vested|diferid[oa]s?|(en )?suspenso|participe"
    r"|anwae?rter(in)?|ausgeschieden|unverfallbar"
)
_PAID = re.compile(
    r"pensioner|retired|retiree|in payment|widow(er)?|jubilad[oa]s?|pensionistas?|pasiv[oa]s?|beneficiari[oa]|viud[oa]"
    r"|en (pago|curso)|rentner(in)?|pensionae?r(in)?|witwer?|laufend"
)
_MOST_LOOKED_AT = 2000


def statuses(listing: Listing) -> tuple[Mask, Mask]:
    """Whom the list itself calls not yet retired, and whom a pensioner."""
    cells = listing.cells("status")
    kinds = {
        cell: 1 if _WAITING.fullmatch(plain(cell)) else 2 if _PAID.fullmatch(plain(cell)) else 0
        for cell in set(cells)
    }
    found = np.array([kinds[cell] for cell in cells])
    return found == 1, found == 2


def warn_of_members(listing: Listing, members: Members, date: datetime.date) -> None:
    account, ages = listing.account, members.people.on(date)[:, 2]
    waiting, paid = statuses(listing)
    married, status = ~np.isnan(members.spouses.births), listing.name("status")
    cases = [
        (
            waiting & np.isnan(members.start_ages),
            _(
                "The column {column} says that some have not retired, but with no start age they are valued as if "
                "paid from now. Give --start-age",
                column=status,
            ),
        ),
        (
            paid & (members.start_ages > ages),
            _(
                "The column {column} says that some are pensioners, but their start age defers them",
                column=status,
            ),
        ),
        (members.end_ages <= ages, _("Some pensions have reached their end age, and are worth nothing")),
        (
            married & np.isnan(members.reversions),
            _(
                "Some members have a spouse and no reversion, so nothing goes on to the spouse. See --reversion"
            ),
        ),
    ]
    for where, what in cases:
        if where.any():
            account.warn(_("{what}: {rows}.", what=what, rows=listing.some(where)))
    if unknown := {
        shown(cell) for cell, known in zip(listing.cells("status"), waiting | paid, strict=True) if not known
    } - {""}:
        account.warn(
            _(
                "The column {column} is not used: members are valued as alive and entitled "
                "whatever it says ({values}).",
                column=status,
                values=listed(sorted(unknown), 6),
            )
        )
    for people in (members.people, members.spouses):
        _note_form(listing, people, date)


def account_for_columns(listing: Listing, kept: list[int], members: Members, date: datetime.date) -> None:
    """Every column that is not used is named: in a warning, unless it is plain that it changes nothing."""
    header, harmless, doubtful = listing.header, [], []
    for column in sorted(set(range(header.grid.width)) - set(listing.columns.values())):
        field = words.field_of(header.labels[column])
        if field in ("age", "spouse_age") and not _disagrees(listing, column, members, field, date):
            harmless.append(column)
        elif field in ("age", "spouse_age"):
            listing.account.warn(
                _(
                    "The column {column} does not agree with the ages used. Check the valuation date.",
                    column=header.name(column),
                )
            )
        elif _could_matter(listing, column, field):
            doubtful.append(column)
        elif column not in kept:
            harmless.append(column)
    if doubtful:
        listing.account.warn(
            _(
                "These columns are not used, and could change the value: {columns}. Every member is valued on the "
                "same growth, instalments and table.",
                columns=listed(map(header.name, doubtful), 60),
            )
        )
    if harmless:
        listing.account.note(_("Not copied: {columns}.", columns=listed(map(header.name, harmless), 60)))


def _could_matter(listing: Listing, column: int, field: str | None) -> bool:
    label = listing.header.labels[column]
    cells = [cell for cell in listing.column(column) if not is_missing(cell)][:_MOST_LOOKED_AT]
    row_labels = column == 0 and not label
    if not cells or row_labels or field == "id" or words.PERSONAL.search(plain(label)):
        return False
    if field or words.names_a_spouse(label) or words.CHANGES_THE_VALUE.search(plain(label)):
        return True
    return any(
        not re.search(r"[^\W\d]", shown(cell).replace("e", "")) for cell in cells
    )  # figures of unknown meaning


def _disagrees(listing: Listing, column: int, members: Members, field: str, date: datetime.date) -> bool:
    """Whether a column of ages contradicts the births, as in a list drawn up at another date."""
    people = members.people if field == "age" else members.spouses
    cells = listing.column(column)
    stated = np.array([number_of(shown(cells[at]).replace(",", "."), ".") for at in people.present], float)
    _is_male, _born, nearest, last = people.on(date).T
    return not np.all((np.floor(stated) == last) | (np.floor(stated) == nearest))


def _note_form(listing: Listing, people: People, date: datetime.date) -> None:
    if people.form == "year":
        listing.account.warn(
            _(
                "Where the list gives only the year of birth, the age is {year} less that year, however ages are "
                "counted. It may be up to a year out.",
                year=date.year,
            )
        )
    elif people.form == "age":
        listing.account.warn(
            _(
                "Where the list gives only the age, it is taken to be that on {date}, and the year of birth is "
                "{year} less the age.",
                date=date,
                year=date.year,
            )
        )
