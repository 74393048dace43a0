"""Decide which column of a block is which: from its header, and from the identities that its figures meet."""

import re

import numpy as np

from xlgen.audit.review.figures import UNITS
from xlgen.audit.review.life_tables.columns import AgeBlock, TableColumn
from xlgen.audit.review.life_tables.fitting import FEWEST_ROWS, IdentityFit, fits
from xlgen.audit.review.life_tables.identities import COMMUTATION, SYMBOLS
from xlgen.sources.files.meaning.words import life_table_symbol, power_of

RATES = ("m", "q", "p")
_ALSO_WRITTEN_FOR = {"L": "l", "l": "L", "D": "d", "d": "Dm", "M": "m", "S": "lp", "p": "l"}
"""People write Lx for survivors, Dx for deaths, Mx or dx for a death rate, and Sx or px for the survival function."""
_WIDEST_UNHEADED = 40
"""In columns. A wider block is a matrix, in which only the columns with a header are looked at."""
_MOST_SEEDS = 4
_SHARE_OF_STEPS = 0.8
"""Of the steps of survivors from age to age, those that must fall. The others may be rounded or mistyped."""
_HIGH = 0.9
"""The quantile of rates that must be below 1. At the oldest ages a central rate is above it."""
_LOWEST_RATE = 1e-5
_DEFERRED_OR_TEMPORARY = re.compile(r"\||[xy]\s*:")
_YEARS = re.compile(r"(?<![^\W_])(\d\d?)[_ ]?[pqd][_ (]?[xy]")


class Naming:
    """Gives each column of a block its `symbol`, as far as can be told."""

    def __init__(self, block: AgeBlock) -> None:
        self._block = block
        for column in block.columns:
            column.symbol = column.symbol or _helper_symbol(block, column)
        self.headed = {
            column: symbol
            for column in block.columns
            if not column.symbol and (symbol := _by_header(block, column))
        }
        """What the headers say."""
        self.confirmed: dict[TableColumn, IdentityFit] = {}
        """An identity that each column meets."""
        self._tried: set[object] = set()
        self._seeds = 0
        for column, symbol in self.headed.items():
            if symbol in (*RATES, "a", "l", "d") and (
                _is_plausible(column, symbol) or column in column.reads
            ):
                column.symbol, column.unit = symbol, _likely_unit(column) if symbol in RATES else 1
        for column in (
            each for lived, symbol in self.headed.items() if symbol == "L" for each in lived.reads
        ):
            if not column.symbol and column not in self.headed and _is_within_the_group(block, column):
                column.symbol = "a"
        while self._confirm() or self._take_a_header_at_its_word() or self._guess_survivors():
            pass

    def _confirm(self) -> bool:
        """Name the columns that meet an identity with those named so far, and say if there was any."""
        if not any(column.symbol in SYMBOLS for column in self._block.columns):
            return False
        before = len(self.confirmed)
        for column in self._block.columns:
            if column not in self.confirmed and (fit := self._identity_met(column)):
                column.symbol, column.unit, self.confirmed[column] = fit.identity.symbol, fit.unit, fit
        return len(self.confirmed) > before

    def _identity_met(self, column: TableColumn) -> IdentityFit | None:
        for symbol in self._possible_symbols(column):
            for unit in _possible_units(column, symbol):
                for fit in fits(self._block, column, symbol, unit):
                    attempt = (
                        fit.identity,
                        column,
                        unit,
                        *((each, each.unit) for each in fit.others.values()),
                    )
                    if attempt not in self._tried and (fit.identity.is_proof or column in self.headed):
                        self._tried.add(attempt)
                        if (
                            fit.holds
                            if column in self.headed
                            else fit.holds_beyond_doubt and _has_usual_interest(fit)
                        ):
                            return fit
        return None

    def _possible_symbols(self, column: TableColumn) -> list[str]:
        if symbol := self.headed.get(column):
            return [
                symbol,
                *(each for each in _ALSO_WRITTEN_FOR.get(symbol, "") if each not in self.headed.values()),
            ]
        if column.symbol:
            return [column.symbol] if column.symbol in SYMBOLS else []
        if len(self._block.columns) > _WIDEST_UNHEADED:
            return []
        return [symbol for symbol in SYMBOLS if _is_plausible(column, symbol)]

    def _take_a_header_at_its_word(self) -> bool:
        """Name the first column that is still unnamed and has a header. It may be the one that is wrong."""
        waiting = [each for each in self.headed if not each.symbol and self._is_believed(each)]
        if waiting:
            first = min((self.headed[each] for each in waiting), key=SYMBOLS.index)
            for column in waiting:
                column.symbol = first if self.headed[column] == first else None
        return bool(waiting)

    def _is_believed(self, column: TableColumn) -> bool:
        """Demographers write Dx, Nx and Mx for deaths, population and death rates, so those need more than a header."""
        symbol = self.headed[column]
        is_computed_here = bool(column.reads) and not column.reads_elsewhere
        if symbol == "D":
            has_power = column.shape is not None and re.search(r"\^|POWER|EXP", column.shape.code)
            follows_survivors = any(each.symbol == "l" for each in column.reads)
            return bool(has_power or (follows_survivors and {"N", "C"} & {*self.headed.values()}))
        if symbol in COMMUTATION and symbol != "annuity":
            return any(each.symbol == "D" for each in self._block.columns)
        return is_computed_here or symbol in ("L", "T", "e")

    def _guess_survivors(self) -> bool:
        """With no header to go by, take a column that falls from a round number for l, to start from."""
        if self._seeds >= _MOST_SEEDS or len(self._block.columns) > _WIDEST_UNHEADED:
            return False
        for column in self._block.columns:
            may_be = self.headed.get(column, "L") in ("L", "S") and not column.symbol
            if may_be and _is_plausible(column, "l") and (has_radix(column) or column in column.reads):
                column.symbol, self._seeds = "l", self._seeds + 1
                return True
        return False


def has_radix(column: TableColumn) -> bool:
    """Whether its first figure is a round number, as 1 or 100,000 is."""
    given = column.figures.values[np.isfinite(column.figures.values)]
    return len(given) > 0 and given[0] > 0 and float(f"{given[0]:.2g}") == given[0] >= 1


def _by_header(block: AgeBlock, column: TableColumn) -> str | None:
    for header in column.headers:
        symbol = (
            header.strip() if header.strip() in SYMBOLS else life_table_symbol(_in_usual_notation(header))
        )
        years = _YEARS.search(header)
        if _DEFERRED_OR_TEMPORARY.search(header) or (years and int(years[1]) not in block.widths):
            return None  # as t|qx, äx:n or 10px
        if symbol in RATES and column in column.reads:
            return None  # a product or a sum over the years so far
        if symbol == "p" and column.shape and column.figures.values[0] == 1:
            return None  # each row has the year before's, after an opening 1
        if symbol == "L" and column in column.reads:
            return "l"
        if symbol == "ä" or (symbol == "a" and (column.figures.values > block.widths).mean() > 0.5):
            return "annuity"
        if symbol:
            return symbol
    return None


def _in_usual_notation(header: str) -> str:
    """`nLx` for `nLX`, and `ex` for `ex2`."""
    return re.sub(r"(?<=^n[A-Za-z])X$", "x", header.strip().rstrip("0123456789 "))


def _helper_symbol(block: AgeBlock, column: TableColumn) -> str | None:
    """x for ages, durations or years, n for the widths of the age groups, and v for discount factors."""
    values = column.figures.values
    if len(values) < FEWEST_ROWS or not (values[1:-1] == values[1:-1]).all():
        return None
    inner, ages, widths = values[1:-1], block.ages[1:-1], block.widths[1:-1]
    if np.ptp(inner - ages) == 0 or np.ptp(inner + ages) == 0:  # as years of birth count down
        return "x"
    if (inner == widths).all():
        return "n"
    factors = (inner[1:] / inner[:-1]) ** (1 / np.diff(ages))
    is_geometric = np.isfinite(factors).all() and np.allclose(factors, factors[0], rtol=1e-9, atol=0)
    return (
        "v" if is_geometric and factors[0] != 1 and not any(map(life_table_symbol, column.headers)) else None
    )


def _is_plausible(column: TableColumn, symbol: str) -> bool:
    """Whether the figures have the sign, and for survivors the fall, that such a column has."""
    values = column.figures.values[np.isfinite(column.figures.values)]
    if len(values) < FEWEST_ROWS or values.min() < 0:
        return False
    if symbol in ("l", "T", "D", "N", "S", "M", "R"):
        steps = np.diff(values[values > 0])
        return bool(len(steps) >= FEWEST_ROWS and (steps < 0).mean() >= _SHARE_OF_STEPS)
    return symbol not in RATES or bool(np.median(values) <= UNITS[-1])


def _is_within_the_group(block: AgeBlock, column: TableColumn) -> bool:
    """Whether it may be a(x): at most ages, between a third and two thirds of the group's width."""
    return bool((np.abs(column.figures.values / block.widths - 1 / 2) < 1 / 6).mean() > 0.5)


def _has_usual_interest(fit: IdentityFit) -> bool:
    """Whether it has no discount, or a positive one. With no interest, D is only a copy of l, and C of d."""
    return fit.discount is None or 0.5 < fit.discount < 0.9999


def _possible_units(column: TableColumn, symbol: str) -> list[int]:
    if symbol not in RATES:
        return [1]
    typical, high = np.nanquantile(np.abs(column.figures.values), (0.5, _HIGH))
    return [unit for unit in (1, 100, 1000, 100_000) if typical / unit > _LOWEST_RATE and high <= unit]


def _likely_unit(column: TableColumn) -> int:
    """The unit of a column of rates, until an identity shows it. One that is a little above 1 is rather wrong."""
    if power := next(filter(None, map(power_of, column.headers[:1])), None):
        return int(10**power)
    high = np.nanquantile(column.figures.values, _HIGH)
    return next((unit for unit in (1, 1000, 100_000) if high <= 2 * unit), 1)
