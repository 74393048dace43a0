"""Check every life table of a workbook, and say what was found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlgen.audit.review.fault import Fault
from xlgen.audit.review.life_tables.columns import AgeBlock, TableColumn, find_blocks
from xlgen.audit.review.life_tables.formula_faults import wrong_formula
from xlgen.audit.review.life_tables.identities import SYMBOLS
from xlgen.audit.review.life_tables.interest import interest_of, wrong_discount
from xlgen.audit.review.life_tables.naming import Naming
from xlgen.audit.review.life_tables.skipped_lines import skipped_lines
from xlgen.audit.review.life_tables.typed_faults import (
    mistyped_figures,
    without_a_publishers_smoothing,
    wrong_pasted_column,
)
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries


@dataclass(frozen=True)
class FoundTable:
    """Columns that identities link to each other."""

    block: AgeBlock
    columns: list[TableColumn]
    interest: list[float]
    """The rates that its discounted columns imply."""


def check_life_tables(book: Recomputed, series: Sequence[AgeSeries]) -> tuple[list[FoundTable], list[Fault]]:
    """The life tables, and their faults. A column that is computed from a wrong one is not reported."""
    tables: list[FoundTable] = []
    faults: list[Fault] = []
    wrong: dict[TableColumn, Fault] = {}
    for block in find_blocks(book, series):
        if len(block.columns) > 1:
            naming = Naming(block)
            faults += list(skipped_lines(book, block)) or mistyped_figures(book, block, naming)
            wrong |= _wrong_columns(book, block, naming)
            tables += _linked(block, naming, wrong)
    faults = without_a_publishers_smoothing(faults)
    book.mend(faults)
    reported = set()
    # Two wrong columns may be computed from each other, and then the first in the usual order is reported.
    for column in sorted(
        wrong, key=lambda each: (_count_of_causes(book, each, wrong), SYMBOLS.index(each.symbol))
    ):
        if column.places[column.sample] not in reported:
            faults.append(wrong[column])
            reported |= book.formulas.dependents(column.places)
            book.affect([place for place in column.places if place >= wrong[column].place])
    return tables, faults


def _count_of_causes(book: Recomputed, column: TableColumn, wrong: dict[TableColumn, Fault]) -> int:
    """From how many of the other wrong columns it is computed."""
    place = column.places[column.sample]
    same_sheet = (each for each in wrong if each is not column and each.places[0][0] == place[0])
    return sum(place in book.formulas.dependents(each.places) for each in same_sheet)


def _wrong_columns(book: Recomputed, block: AgeBlock, naming: Naming) -> dict[TableColumn, Fault]:
    wrong: dict[TableColumn, Fault] = {}
    for column in sorted(naming.headed, key=lambda each: SYMBOLS.index(naming.headed[each])):
        commutations = [
            fit for each, fit in naming.confirmed.items() if each.symbol == "D" and each not in wrong
        ]
        fit = naming.confirmed.get(column)
        fault = (
            wrong_formula(book, block, column)
            or wrong_pasted_column(book, block, naming, column)
            or (fit and wrong_discount(book, fit, commutations))
        )
        if fault:
            wrong[column] = fault
    return wrong


def _linked(block: AgeBlock, naming: Naming, wrong: dict[TableColumn, Fault]) -> Iterator[FoundTable]:
    """Group the columns that identities tie together into life tables.

    A block may hold a table for each sex. Rates alone, such as q and p, are no life table.
    """
    groups = {column: {column} for column in block.columns if column.symbol in SYMBOLS}
    links = [(column, other) for column, fit in naming.confirmed.items() for other in fit.others.values()]
    links += [(column, other) for column in groups if column in wrong for other in column.reads]
    for column, other in links:
        if other in groups:
            merged = groups[column] | groups[other]
            groups |= dict.fromkeys(merged, merged)
    for group in {id(each): each for each in groups.values()}.values():
        own = [each for each in block.columns if each in group and not each.is_borrowed]
        if len(own) > 1 and any(each.symbol not in ("m", "a", "q", "p") for each in own):
            sound = (naming.confirmed[each] for each in own if each in naming.confirmed and each not in wrong)
            rates = {round(rate, 4): rate for fit in sound if (rate := interest_of(fit)) is not None}
            yield FoundTable(block, own, sorted(rates.values()))
