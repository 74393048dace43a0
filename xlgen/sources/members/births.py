"""Births, given as dates, years or ages, and the ages at which pensions start and end."""

import datetime
import re
from collections.abc import Mapping

import numpy as np

from xlgen.mortality.arrays import Floats, Mask
from xlgen.mortality.pensions.members import BirthForm, People, day_number
from xlgen.sources.files.grid import Cell, shown
from xlgen.sources.files.numerals import is_missing
from xlgen.sources.files.words import plain
from xlgen.sources.members.dates import Written, proven_orders, written
from xlgen.sources.members.listing import UNREADABLE, Listing
from xlgen.text import Label, _

OLDEST = 120
_FIRST_DATE = datetime.date(1900, 3, 1)  # spreadsheets disagree on the days before it
_OLDEST_IN_DOUBT = 112
_WHOLE = re.compile(r"(\d{1,4})(?:[.,]0+)?(?: ?(?:years?|años|jahre))?", re.IGNORECASE)
_YEAR = re.compile(r"([12])[.,]?(\d{3})(?:[.,]0+)?")
_FOR_LIFE = re.compile(r"(for |whole )?life(time|long)?|vitalici[oa]|lebenslang|lebenslae?nglich")


class Births:
    """Reads the members' and the spouses' births, which share one order of day and month."""

    def __init__(self, listing: Listing, date: datetime.date) -> None:
        self.listing, self.date = listing, date
        cells = {*listing.cells("birth_date"), *listing.cells("spouse_birth_date")}
        self.dates = {cell: parts for cell in cells if (parts := written(cell))}
        proven = proven_orders(self.dates.values())
        self.order = listing.account.options.get("date_order") or next(iter(proven), None)
        if self.order and any(parts.either_order for parts in self.dates.values()):
            note = (
                _("Dates are read with the day first.")
                if self.order == "day-first"
                else _("Dates are read with the month first.")
            )
            listing.account.note(note)
        self._warn_of_swapped()

    def read(self, whose: str) -> tuple[BirthForm, Floats]:
        """`whose` is "" or "spouse_". For a spouse, 0 means that there is none."""
        listing, field = self.listing, whose + "birth_date"
        if whose + "age" in listing.columns:
            ages = read_ages(listing, whose + "age")
            return "age", np.where(bool(whose) & (ages == 0), np.nan, ages)
        filled = [cell for cell in set(listing.cells(field)) if not is_missing(cell) and shown(cell) != "0"]
        nobody = np.nan if whose else None
        if 2 * sum(_year_of(cell) is not None for cell in filled) > len(filled):
            cause = _("this is not a year, as the rest of the column is")
            return "year", listing.read(
                field, lambda cell: nobody if shown(cell) == "0" else _year_of(cell), cause
            )
        cause = _("this is not a date from March 1900 on, written as the others are")
        days = listing.read(field, lambda cell: nobody if shown(cell) == "0" else self._day(cell), cause)
        return "date", np.where(self._in_doubt(field), UNREADABLE, days)

    def _day(self, cell: Cell) -> float | None:
        date = self.dates[cell].date(self.order, self.date) if cell in self.dates else None
        return day_number(date) if date and date >= _FIRST_DATE else None

    def _in_doubt(self, field: str) -> Mask:
        cells = self.listing.cells(field)
        doubts = {
            "order": _(
                "the day and the month could be either way round; give --date-order day-first or month-first"
            ),
            "century": _("the year could be in either century; write all its four digits"),
        }
        kinds = {cell: self._doubt(parts) for cell, parts in self.dates.items()}
        found = np.array([kinds.get(cell, "") for cell in cells])
        for kind, cause in doubts.items():
            self.listing.refuse(field, found == kind, cause)
        return found != ""

    def _doubt(self, parts: Written) -> str:
        if self.order is None and parts.is_ambiguous:
            return "order"
        could_be_a_century_older = (
            parts.year < 100 and (self.date.year - parts.year) % 100 <= _OLDEST_IN_DOUBT - 100
        )
        return "century" if could_be_a_century_older else ""

    def _warn_of_swapped(self) -> None:
        """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest."""
        as_text = [parts for parts in self.dates.values() if parts.either_order]
        converted = [parts for parts in self.dates.values() if not parts.either_order]
        divided_at_12 = all(parts.order for parts in as_text) and all(parts.day <= 12 for parts in converted)
        if as_text and converted and divided_at_12:
            self.listing.account.warn(
                _(
                    "Only the dates with a day over 12 are text. "
                    "A spreadsheet may have swapped day and month in the rest."
                )
            )


def read_ages(listing: Listing, field: str) -> Floats:
    def parse(cell: Cell) -> float | None:
        if field == "end_age" and _FOR_LIFE.fullmatch(plain(cell)):
            return np.nan
        found = _WHOLE.fullmatch(shown(cell))
        return int(found[1]) if found and int(found[1]) <= OLDEST else None

    return listing.read(field, parse, _("this is not an age in whole years, up to {oldest}", oldest=OLDEST))


def refuse_impossible(
    listing: Listing, whose: str, people: People, date: datetime.date, ages: Mapping[str, range]
) -> None:
    """`ages` are those that can be valued, by sex. `people` has no birth for a row that is already at fault."""
    is_male, _born, nearest, last = people.on(date).T
    field = whose + ("age" if people.form == "age" else "birth_date")

    def refuse(where: Mask, field: str, cause: Label) -> None:
        rows = np.zeros(len(people.births), bool)
        rows[people.present] = where
        listing.refuse(field, rows, cause)

    refuse(last < 0, field, _("this is after the valuation date, {date}", date=date))
    refuse(last > OLDEST, field, _("this gives an impossible age, over {oldest}", oldest=OLDEST))
    possible = (last >= 0) & (last <= OLDEST)
    outside: dict[range, Mask] = {}
    for sex in ("male", "female"):
        own = possible & (is_male == (sex == "male"))
        if sex in ages:
            beyond = own & ((last < ages[sex][0]) | (nearest > ages[sex][-1]))
            outside[ages[sex]] = outside.get(ages[sex], False) | beyond
        else:
            refuse(own, whose + "sex", _("the table has no rates for this sex"))
    for span, beyond in outside.items():
        refuse(
            beyond,
            field,
            _("the age is outside the table's, {first} to {last}", first=span[0], last=span[-1]),
        )


def _year_of(cell: Cell) -> int | None:
    found = _YEAR.fullmatch(shown(cell))
    return year if found and (year := int(found[1] + found[2])) < 2200 else None
