"""Dates as people write them, and the order of day and month that a list uses."""

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from xlgen.errors import refusal
from xlgen.mortality.pensions.members import day_number
from xlgen.sources.files.grid import Cell, shown
from xlgen.sources.files.words import plain

_TIME = r"(?:[ T]\d{1,2}:\d\d[\d:.]*(?: ?[AP]M|Z|[-+]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.]?)(\d{{1,2}})\2(\d{{1,2}}){_TIME}")
_YEAR_LAST = re.compile(rf"(\d{{1,2}})(?:[-/ ]|\. ?)(\d{{1,2}})(?:[-/ ]|\. ?)(\d{{4}}|\d\d){_TIME}")
_WORDED = re.compile(
    r"(?:(\d{1,2})(?:st|nd|rd|th)? ?(?:de )?)?([a-z]{3,10}) ?(?:(\d{1,2})(?:st|nd|rd|th)? )?(?:de )?(\d{4}|\d\d)"
)
_MONTHS = (
    "jan ene",
    "feb",
    "mar mae mrz",
    "apr abr",
    "may mai",
    "jun",
    "jul",
    "aug ago",
    "sep set",
    "oct okt",
    "nov",
    "dec dic dez",
)
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_SERIAL = re.compile(r"(\d{4,5})(?:[.,]\d+)?")
_FIRST_SERIAL = 2200
"""Below it, a number could be a year."""


class Written(NamedTuple):
    """A date's parts. Where `either_order`, `day` is the one written first. The year may have two digits."""

    year: int
    month: int
    day: int
    either_order: bool = False

    @property
    def order(self) -> str | None:
        """The order that this date proves."""
        if not self.either_order or (self.day > 12) == (self.month > 12):
            return None
        return "day-first" if self.day > 12 else "month-first"

    @property
    def is_ambiguous(self) -> bool:
        return (
            self.either_order
            and self.day != self.month
            and 0 < min(self.day, self.month) <= max(self.day, self.month) <= 12
        )

    def date(self, order: str | None, latest: datetime.date) -> datetime.date | None:
        """A year of two digits is the last such year up to `latest`."""
        day, month = (
            (self.month, self.day) if self.either_order and order == "month-first" else (self.day, self.month)
        )
        year = self.year if self.year > 99 else latest.year - (latest.year - self.year) % 100
        try:
            return datetime.date(year, month, day)
        except ValueError:
            return None


def written(cell: Cell) -> Written | None:
    text = shown(cell)
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return Written(int(found[1]), int(found[3]), int(found[4])) if int(found[1]) > 99 else None
    if found := _YEAR_LAST.fullmatch(text):
        return Written(int(found[3]), int(found[2]), int(found[1]), either_order=True)
    if (found := _SERIAL.fullmatch(text)) and int(found[1]) >= _FIRST_SERIAL:
        date = datetime.date.fromordinal(int(found[1]) - day_number(datetime.date.min) + 1)
        return Written(date.year, date.month, date.day)
    found = _WORDED.fullmatch(plain(text))
    if found and found[2][:3] in _MONTH_OF and bool(found[1]) != bool(found[3]):
        return Written(int(found[4]), _MONTH_OF[found[2][:3]], int(found[1] or found[3]))
    return None


def proven_orders(dates: Iterable[Written]) -> list[str]:
    """The orders that some date proves, the commoner first."""
    proofs = [date.order for date in dates if date.order]
    return sorted(set(proofs), key=lambda order: (-proofs.count(order), order))


def valuation_date(given: datetime.date | str, order: str | None) -> datetime.date:
    parts = written(str(given).strip())
    if parts and parts.year > 1900 and not str(given).strip().isdecimal():
        order = parts.order or order
        date = parts.date(order, datetime.date.max)
        if date and date.year < _FIRST_SERIAL and (order or not parts.is_ambiguous):
            return date
    raise refusal(
        "The date cannot be '{value}': write the year, the month and the day, as 2025-12-31.", value=given
    )
