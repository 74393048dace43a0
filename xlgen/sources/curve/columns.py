"""The terms and the rates of a curve, among a sheet's cells."""

import re

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.account import Account
from xlgen.sources.files.grid import Cell, Grid, listed, shown
from xlgen.sources.files.numerals import has_sign, number_of, scaled
from xlgen.sources.files.words import plain
from xlgen.sources.members.header_row import Header
from xlgen.text import _

_LONGEST_TERM = 200
_HIGHEST_RATE = 0.5
_FIRST_COLUMNS = 6
_USUAL_FRACTION = 0.12
"""Rates whose median is under it are fractions. Over 1, they are percentages."""

_TERM = re.compile(
    r"(\d+(?:[.,]\d+)?) ?(?:(y|yrs?|years?|a|años?|j|jahre?)|(m|mo|months?|mes|meses|monate?))?",
    re.IGNORECASE,
)
_TERM_HEADER = re.compile(
    r"\b(terms?|maturity|maturities|tenor|years?|plazos?|vencimiento|anos?|laufzeit|jahre?|t|months?|meses|monate)\b"
)
_IN_MONTHS = re.compile(r"\b(months?|meses|monaten?)\b")
_NOT_SPOT = re.compile(r"forward|\bfwd\b|discount factor|factor|faktor|\bpar\b|continu|stetig")


def term_rows(grid: Grid) -> tuple[int, list[int]]:
    """The column of terms, which is the first unless one is headed so, and the rows that have a term and more."""
    found = []
    for column in range(min(grid.width, _FIRST_COLUMNS)):
        rows = [
            at
            for at, row in enumerate(grid.rows)
            if _TERM.fullmatch(shown(row[column])) and row.count("") < len(row) - 1
        ]
        if rows:
            headed = any(_TERM_HEADER.search(plain(row[column])) for row in grid.rows[: rows[0]][-1:])
            found.append((not headed, column, rows))
    return min(found)[1:] if found else (0, [])


def with_their_neighbours(grid: Grid, rows: list[int], terms: int, rates: int) -> list[int]:
    """A term without a rate, or a rate beside `30+`, belongs to the curve, and must be refused, not skipped."""

    def belongs(row: list[Cell]) -> bool:
        term = shown(row[terms])
        return bool(_TERM.fullmatch(term) or (re.search(r"\d", term) and _number(row[rates]) is not None))

    alike = [at for at, row in enumerate(grid.rows) if belongs(row)]
    return list(range(min(rows + alike), max(rows + alike) + 1))


def curve_header(grid: Grid, first: int) -> Header:
    """The first of the fullest rows of words above the figures: in EIOPA's file, the countries."""

    def words(row: int) -> int:
        return sum(isinstance(cell, str) and cell != "" for cell in grid.rows[row])

    row = max(range(first), key=words, default=-1)
    return Header(grid, row, [shown(cell) for cell in grid.rows[row]] if row >= 0 else [""] * grid.width)


def rate_column(header: Header, terms: int, rows: list[int], account: Account) -> int:
    grid = header.grid
    others = [at for at in range(grid.width) if at != terms]
    found = [at for at in others if any(_number(grid.rows[row][at]) is not None for row in rows)]
    if typed := account.values("curve_column"):
        found = [at for at in [header.named("curve_column", typed[0])] if at != terms]
    if len(found) != 1:
        columns = listed((header.labels[at] or header.name(at) for at in found or others), 60)
        raise refusal(
            "{place}: say which column holds the rates, with --curve-column: {columns}.",
            place=grid.origin.place,
            columns=columns,
        )
    if _NOT_SPOT.search(plain(header.labels[found[0]])):
        raise refusal(
            "{place}: the header '{header}' is not that of spot rates compounded yearly. Give such rates, "
            "under a header that says so.",
            place=grid.origin.place,
            header=header.labels[found[0]],
        )
    return found[0]


def read_terms(header: Header, column: int, rows: list[int]) -> Floats:
    terms: list[float] = []
    in_months = bool(_IN_MONTHS.search(plain(header.labels[column])))
    for row in rows:
        cell = header.grid.rows[row][column]
        found = _TERM.fullmatch(shown(cell))
        months = found and (found[3] or (in_months and not found[2]))
        term = float(found[1].replace(",", ".")) / (12 if months else 1) if found else -1
        if not max(terms, default=-1) < term <= _LONGEST_TERM or (term == 0 and len(rows) == 1):
            raise refusal(
                "{place}: '{cell}' is not a term in years, longer than the one before and up to {longest}.",
                place=header.grid.place(row, column),
                cell=shown(cell),
                longest=_LONGEST_TERM,
            )
        terms.append(term)
    return np.array([float(f"{term:.15g}") for term in terms])


def read_rates(header: Header, column: int, rows: list[int], account: Account) -> Floats:
    cells = [header.grid.rows[row][column] for row in rows]
    numbers = [_number(cell) for cell in cells]
    bare = [number for number, cell in zip(numbers, cells, strict=True) if number and not has_sign(cell)]
    power = 2 if bare and _in_percent(header, column, bare, account) else 0
    rates = []
    for row, cell, number in zip(rows, cells, numbers, strict=True):
        rate = None if number is None else scaled(number, 0 if has_sign(cell) else power)
        if rate is None or abs(rate) > _HIGHEST_RATE:
            raise refusal(
                "{place}: '{cell}' is not a rate between −50% and 50%.",
                place=header.grid.place(row, column),
                cell=shown(cell),
            )
        rates.append(float(f"{rate:.15g}"))
    return np.array(rates)


def _in_percent(header: Header, column: int, bare: list[float], account: Account) -> bool:
    if typed := account.options.get("curve_unit"):
        return bool(typed == "percent")
    usual = float(np.median(np.abs(bare)))
    said = any(
        re.search(r"percent|porcent|prozent|\bpct\b", plain(each))
        for each in (header.labels[column], *header.titles)
    )
    if usual > (_USUAL_FRACTION if said else 1):
        account.note(_("The curve's rates are read as percentages."))
        return True
    if said or usual > _USUAL_FRACTION:
        raise refusal(
            "{place}: a rate such as {rate} could be a fraction or a percentage. "
            "Give --curve-unit fraction or percent.",
            place=header.grid.origin.place,
            rate=f"{bare[0]:g}",
        )
    return False


def _number(cell: Cell) -> float | None:
    """No rate has thousands, so either mark is a decimal one."""
    return number_of(cell.replace(",", ".") if isinstance(cell, str) else cell, ".")
