"""Pensions and reversions as people write them: 1.234,50 €, a month's amount, 60%."""

import re
from collections import Counter

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.grid import Cell, listed
from xlgen.sources.files.numerals import doubtful_mark, has_sign, number_of, proven_mark, tally_marks
from xlgen.sources.files.words import plain
from xlgen.sources.members import words
from xlgen.sources.members.listing import Listing
from xlgen.text import _

_CURRENCY = re.compile(r"[€$£¤]|eur(os?)?|usd|gbp|chf", re.IGNORECASE)
_SAME_CURRENCY = {"eur": "€", "euro": "€", "euros": "€", "¤": "€", "usd": "$", "gbp": "£"}
_NO_CENTS = re.compile(r"[.,][-–]{1,2}$")
_MARKS = {"point": ".", "comma": ","}
_SPEAKS_OF_AMOUNTS = re.compile("amount|pension|importe|cuantia|renta|betrae?g|rente|euro")
_SHAPE = str.maketrans("23456789", "1" * 8)
_LARGEST = 1e12
_FAR_FROM_THE_MEDIAN = 200


def amount_of(cell: Cell, mark: str) -> float | None:
    amount = number_of(cell, mark)
    return number_of(_bare(cell), mark) if amount is None else None if has_sign(cell) else amount


def decimal_mark(listing: Listing) -> str:
    if typed := listing.account.options.get("decimal"):
        return _MARKS[typed]
    shapes = Counter(cell.translate(_SHAPE) for cell in listing.cells("pension") if isinstance(cell, str))
    tally: Counter[str] = Counter()
    for shape, count in shapes.items():  # a million amounts have a few hundred shapes
        tally.update(dict.fromkeys(+tally_marks([_bare(shape)]), count))
    if tally["."] or tally[","]:
        return proven_mark(tally) or "."  # cells with the other mark are then refused
    doubtful = doubtful_mark(tally)
    if doubtful is None:
        return "."
    listing.account.warn(
        _(
            "In amounts such as 12{mark}000 the mark is taken to part the thousands. If not, give --decimal {name}.",
            mark=doubtful,
            name="point" if doubtful == "." else "comma",
        )
    )
    return "," if doubtful == "." else "."


def read_amounts(listing: Listing, mark: str) -> Floats:
    """As the file states them, which may be by the month."""

    def parse(cell: Cell) -> float | None:
        amount = amount_of(cell, mark)
        return amount if amount is not None and 0 <= amount < _LARGEST else None

    cause = _("this is not an amount of 0 or more with '{mark}' as its decimal mark", mark=mark)
    amounts = listing.read("pension", parse, cause)
    listing.require("pension", amounts)
    signs = {match[0].lower() for match in _CURRENCY.finditer(" ".join(map(str, listing.cells("pension"))))}
    if len(currencies := {_SAME_CURRENCY.get(sign, sign) for sign in signs}) > 1:
        listing.faults.append(
            _("The amounts are in several currencies: {signs}.", signs=listed(sorted(currencies)))
        )
    _warn_of_scale(listing, amounts)
    return amounts


def amounts_per_year(listing: Listing) -> int:
    account, label = listing.account, listing.label("pension")
    count = account.options.get("amounts_per_year")
    if count is None:
        count = _stated_count(listing)
        if count == 12 and re.search(r"mensual|\bmes\b", plain(label)):
            account.warn(
                _("The monthly amounts are taken 12 times a year. For 14, give --amounts-per-year 14.")
            )
    elif count not in range(1, 54):
        raise refusal("--amounts-per-year cannot be {value}: give 1, 12 or 14, for example.", value=count)
    if count != 1:
        account.note(_("The yearly pension is {count} times the amount in the file.", count=count))
    return int(count)


def read_reversions(listing: Listing) -> Floats:
    """60%, 0.6, or 60 in a column in which no figure could be a fraction."""
    cause = _("this is not a share, such as 60% or 0.6")
    shares = listing.read("reversion", share_of, cause)
    bare = np.array([not has_sign(cell) for cell in listing.cells("reversion")])
    over_one, fractions = bare & (shares > 1), bare & (shares > 0) & (shares <= 1)
    if over_one.sum() > fractions.sum():
        listing.refuse(
            "reversion", fractions, _("among percentages, this could be a fraction; add its % sign")
        )
        listing.account.note(_("The reversions are read as percentages."))
        shares = np.where(bare, shares / 100, shares)
    elif fractions.any() and np.all(shares[shares > 0] == 1):
        listing.account.warn(_("A reversion of 1 is taken as 100% of the pension, not as a yes."))
    listing.refuse("reversion", shares > 1, cause)
    return shares


def share_of(cell: Cell) -> float | None:
    """No share has thousands, so either mark is a decimal one."""
    share = number_of(cell.replace(",", ".") if isinstance(cell, str) else cell, ".")
    return share if share is not None and share >= 0 else None


def _bare(cell: Cell) -> Cell:
    return _NO_CENTS.sub("", _CURRENCY.sub("", cell).strip()) if isinstance(cell, str) else cell


def _stated_count(listing: Listing) -> int:
    """What the header says. One that could mean two things is refused, and so is a title's word for it."""
    label = listing.label("pension")
    counts = words.periods_in(label)
    doubts = (
        [label] if len(counts) > 1 or (counts - {1} and words.HOW_IT_IS_PAID.search(plain(label))) else []
    )
    if not counts:
        titles = [title for title in listing.header.titles if _SPEAKS_OF_AMOUNTS.search(plain(title))]
        doubts = [title for title in titles if words.periods_in(title) - {1}]
    if doubts:
        raise refusal(
            "{place}: '{words}' leaves it open whether the amounts are yearly. Give --amounts-per-year: "
            "1 if they are, 12 or 14 if they are monthly.",
            place=listing.header.grid.origin.place,
            words=doubts[0],
        )
    return max(counts, default=1)


def _warn_of_scale(listing: Listing, amounts: Floats) -> None:
    if any(
        words.IN_THOUSANDS.search(plain(each)) for each in (listing.label("pension"), *listing.header.titles)
    ):
        listing.account.warn(_("The amounts seem to be in thousands. If so, every result is too."))
    if (positive := amounts > 0).any():
        ratios = amounts / np.median(amounts[positive])
        far = positive & ((ratios > _FAR_FROM_THE_MEDIAN) | (ratios < 1 / _FAR_FROM_THE_MEDIAN))
        if far.any():
            listing.account.warn(
                _("Check the amounts that are far from all the others: {rows}.", rows=listing.some(far))
            )
