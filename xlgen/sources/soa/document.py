"""What an SOA file holds, whichever of the two formats it came in."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from xlgen.errors import InputError, refusal
from xlgen.text import Label, Text, _

OLDEST_AGE = 200
LATEST_YEAR = 3000
_EARLIEST_YEAR = 1000  # smaller numbers under the heading "year" are policy years

Numbers = dict[int, float]
"""A row of values by column, or a column of values by age."""


@dataclass(frozen=True)
class SubTable:
    """One grid of values. A file has several where it holds select and ultimate rates, or a set of tables."""

    description: str
    axes: tuple[str, ...]
    """The names of the rows and, if there are any, of the columns; in lower case."""
    rows: dict[int, Numbers]
    """Blank cells are absent. A sub-table with one axis has the single column 1."""
    scaling: float = 0
    declared: tuple[int, int] | None = None
    """The first and last row that the file's own heading announces."""

    @property
    def columns(self) -> list[int]:
        return sorted({column for row in self.rows.values() for column in row})

    @property
    def by_year(self) -> bool:
        return len(self.axes) == 2 and "year" in self.axes and self.columns[0] > _EARLIEST_YEAR

    @property
    def title(self) -> str:
        """The description without the range of ages that usually ends it."""
        return shortened(re.split(r"\W*\bMinimum\b", self.description)[0])

    def column(self, column: int) -> Numbers:
        return {age: row[column] for age, row in sorted(self.rows.items()) if column in row}


@dataclass(frozen=True)
class Document:
    """One table of the SOA, with its descriptions and its sub-tables."""

    place: str
    """How refusals name it: the path, or soa:ID."""
    identity: int | None
    name: str
    content_type: str
    description: str
    provider: str
    reference: str
    comments: str
    sub_tables: tuple[SubTable, ...]

    def refusal(self, english: str, /, **arguments: object) -> InputError:
        """Make an error that names this table before its cause."""
        cause = Text(english, arguments)
        return refusal(
            "{place} ({name}): {cause}", place=self.place, name=shortened(self.name, 100), cause=cause
        )

    def choice(self, number: int) -> str:
        """What the user types to choose one sub-table or year."""
        return f"{self.place}/{number}" if self.place.startswith("soa:") else f"--sheet {number}"

    @property
    def credit(self) -> Text:
        if self.identity is None:
            return _("{name}, provided by {provider}", name=self.name, provider=self.provider or "?")
        return _(
            "table {id} of the Society of Actuaries (mort.soa.org), {name}, provided by {provider}",
            id=self.identity,
            name=self.name,
            provider=self.provider or "?",
        )


@dataclass
class ReadingRemarks:
    """What a reading has to tell the user, gathered along the way."""

    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)


def shortened(text: str, limit: int = 300) -> str:
    """The text on one line, cut at a word if it is longer than `limit`."""
    text = " ".join(text.split())
    return text if len(text) <= limit else text[:limit].rsplit(" ", 1)[0] + " ..."


def axis_value(text: str, where: Label) -> int:
    """Read the heading of a row or a column: an age, a duration or a year."""
    number = optional_whole(text)
    if number is None or number > LATEST_YEAR:
        raise refusal(
            "{place}: '{text}' is not an age, a duration or a year. Write a whole number.",
            place=where,
            text=shortened(text, 40),
        )
    return number


@lru_cache(maxsize=1000)  # every cell of a table names its age or duration
def optional_whole(text: str) -> int | None:
    """Read a whole number as a spreadsheet may have saved it (3, 3.00, 3,00 or 3E+00), or give None."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return int(number) if number >= 0 and number.is_integer() else None


def declared_range(first: str, last: str) -> tuple[int, int] | None:
    """Read the first and last age that a heading announces, if it gives both."""
    low, high = optional_whole(first), optional_whole(last)
    return None if low is None or high is None else (low, high)
