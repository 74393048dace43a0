"""From a file or a frame to its members."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats
from xlgen.mortality.pensions.members import Members, People
from xlgen.sources.files.account import Account
from xlgen.sources.files.grid import NO_RESULT, Cell, listed
from xlgen.sources.files.opening import open_source, origin_of
from xlgen.sources.members import amounts, cautions
from xlgen.sources.members.births import OLDEST, Births, read_ages, refuse_impossible
from xlgen.sources.members.columns import FIELDS, find_columns
from xlgen.sources.members.header_row import find_header, holds_a_list
from xlgen.sources.members.listing import Listing
from xlgen.sources.members.options import MemberOptions
from xlgen.sources.members.rows import check_totals, split_rows
from xlgen.sources.members.sexes import read_sexes
from xlgen.sources.members.sheets import chosen_sheet
from xlgen.sources.options import Source
from xlgen.sources.reading import Reading
from xlgen.text import _

_ANY_AGE = dict.fromkeys(("male", "female"), range(OLDEST + 2))


@dataclass(frozen=True)
class MemberList:
    members: Members
    kept: dict[str, list[str]]
    """The other columns that were asked for, by header."""
    file_total: float
    """The sum of the amounts as the file states them."""
    amounts_per_year: int


def read_members(
    source: Source, date: datetime.date, options: MemberOptions, ages: Mapping[str, range] = _ANY_AGE
) -> Reading[MemberList]:
    """`ages` are those that can be valued, by sex."""
    account = Account.checked(options, MemberOptions)
    book = open_source(source, account)
    grid = chosen_sheet(book, origin_of(source).place, account, "sheet", holds_a_list)
    others = [sheet for sheet in book.sheets if sheet != grid.origin.sheet]
    if lists := [sheet for sheet in others if holds_a_list(book.grid(sheet))]:
        account.warn(
            _(
                "These sheets seem to hold members too, and have not been valued: {sheets}.",
                sheets=listed(lists),
            )
        )
    header = find_header(grid)
    columns = find_columns(header, account)
    kept = [header.named("keep", name) for name in account.values("keep")]
    listing, totals = split_rows(header, columns, account)
    used = (f"{field} = {listing.name(field)}" for field in FIELDS if field in columns)
    account.note(
        _(
            "Members read from {file}: {count}. Columns: {columns}.",
            count=len(listing.rows),
            file=grid.origin.label,
            columns=listed(used),
        )
    )

    ids, (is_male, spouse_is_male) = _ids(listing), read_sexes(listing)
    births = Births(listing, date)
    people = _people(births, "", is_male, ages)
    spouses = _people(
        births, "spouse_", np.where(np.isnan(spouse_is_male), 1 - is_male, spouse_is_male), ages
    )
    mark, per_year = amounts.decimal_mark(listing), amounts.amounts_per_year(listing)
    stated = amounts.read_amounts(listing, mark)
    members = Members(
        ids, people, stated * per_year, *_start_and_end(listing), _reversions(listing, spouses), spouses
    )
    if not listing.faults:
        check_totals(listing, totals, stated, is_male, mark)
    listing.raise_faults()

    cautions.warn_of_members(listing, members, date)
    cautions.account_for_columns(listing, kept, members, date)
    copies = {header.labels[at] or header.name(at): list(map(_text, listing.column(at))) for at in kept}
    found = MemberList(members, copies, float(stated.sum()), per_year)
    return Reading(found, grid.origin.name, tuple(account.notes), tuple(account.warnings))


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return "" if cell == NO_RESULT else cell
    return str(int(cell)) if cell.is_integer() else repr(cell)


def _ids(listing: Listing) -> list[str]:
    if "id" not in listing.columns:
        listing.account.note(_("The list has no ids, so each member goes by the number of their row."))
        rows = list(map(tuple, listing.rows))
        copies = Counter(rows)
        if len(copies) < len(rows):
            twins = listing.some([copies[row] > 1 for row in rows])
            listing.account.warn(
                _("Some rows are alike in every cell, and each is valued: {rows}.", rows=twins)
            )
        return list(map(str, listing.row_numbers))
    ids = list(map(_text, listing.cells("id")))
    counts = Counter(ids)
    if "" in counts or len(counts) < len(ids):
        listing.refuse("id", [each == "" for each in ids], _("this is empty"))
        listing.refuse(
            "id",
            [each != "" and counts[each] > 1 for each in ids],
            _("the id is repeated; if these are not the ids, give --id-column"),
        )
    return ids


def _people(births: Births, whose: str, is_male: Floats, ages: Mapping[str, range]) -> People:
    listing, (form, given) = births.listing, births.read(whose)
    if not whose:
        listing.require("age" if form == "age" else "birth_date", given)
    sexes = np.where(np.isfinite(is_male), is_male, -1).astype(np.int64)
    sound = People(sexes, form, np.where(np.isfinite(given), given, np.nan))
    refuse_impossible(listing, whose, sound, births.date, ages)
    return People(sexes, form, given)


def _start_and_end(listing: Listing) -> tuple[Floats, Floats]:
    """Exports write 0 for an age that does not apply."""
    starts, ends = (read_ages(listing, field) for field in ("start_age", "end_age"))
    if (usual := listing.account.options.get("start_age")) is not None:
        if usual not in range(1, OLDEST + 1):
            raise refusal("--start-age cannot be {value}: give an age in whole years.", value=usual)
        _waiting, paid = cautions.statuses(listing)
        starts = np.where(np.isnan(starts) & ~paid, usual, starts)
        listing.account.note(
            _(
                "Pensions with no start age start at {age}, unless the list calls the member a pensioner.",
                age=usual,
            )
        )
    starts, ends = (np.where(ages == 0, np.nan, ages) for ages in (starts, ends))
    listing.refuse("end_age", (ends > 0) & (ends <= starts), _("this is not after the start age"))
    return starts, ends


def _reversions(listing: Listing, spouses: People) -> Floats:
    shares, single = amounts.read_reversions(listing), np.isnan(spouses.births)
    listing.refuse(
        "reversion",
        (shares > 0) & single,
        _(
            "a reversion needs the spouse's birth date or age; fill it in, or name it with --spouse-birth-date-column"
        ),
    )
    if (typed := listing.account.options.get("reversion")) is not None:
        usual = amounts.share_of(str(typed))
        if usual is None or usual > 1 or single.all():
            raise refusal(
                "--reversion cannot be {value}: give a share, such as 60%, for a list that has spouses.",
                value=typed,
            )
        shares = np.where(np.isnan(shares) & ~single, usual, shares)
        listing.account.note(_("Spouses with no reversion in the list get {share}.", share=typed))
    return shares
