"""Find the typed figures that break an identity: single ones that are mistyped, and whole columns that were pasted."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlgen.audit.comparing import agree
from xlgen.audit.package import Place
from xlgen.audit.review.fault import Fault
from xlgen.audit.review.life_tables.columns import AgeBlock, TableColumn
from xlgen.audit.review.life_tables.fitting import FEWEST_ROWS, IdentityFit, fits
from xlgen.audit.review.life_tables.formula_faults import broken_column, meant_identity
from xlgen.audit.review.life_tables.identities import SUMS, SYMBOLS, notation
from xlgen.audit.review.life_tables.naming import Naming
from xlgen.audit.review.recomputing import Recomputed
from xlgen.text import _

_LONGEST_SLIP = 2
"""One wrong figure breaks an identity at two ages at most. A longer stretch has a rule of its own."""
_CLEARLY = 3
"""Times what rounding allows. Less may be the difference between two conventions."""
_SLIGHT, _MOST_SLIGHT = 0.01, 5
"""Relative to the figure, and in a whole workbook."""
_END_OF_INFANCY = 5
"""Before this age deaths are not spread evenly, and publishers have rules of their own."""


@dataclass(frozen=True, eq=False)
class _Failure:
    fit: IdentityFit
    at: int

    @property
    def place(self) -> Place:
        return self.fit.column.places[self.at]

    @property
    def cells(self) -> set[Place]:
        return {self.place, *self.fit.cells(self.at)}


def mistyped_figures(book: Recomputed, block: AgeBlock, naming: Naming) -> Iterator[Fault]:
    """One wrong figure breaks several identities, so the cell that takes part in most failures is blamed."""
    typed = [
        each for each in block.columns if each.symbol in SYMBOLS and not each.shape and not each.is_borrowed
    ]
    holding = [
        fit
        for each in typed
        for fit in fits(block, each, each.symbol or "", each.unit)
        if (fit.identity.is_proof and fit.holds if each in naming.headed else fit.holds_beyond_doubt)
    ]
    failures = [_Failure(fit, at) for fit in holding for at in _isolated_failures(fit)]
    # A number typed into a column of formulas is a new radix, or else a break that has been reported.
    in_formulas = {
        place for each in block.columns if each.shape for place in each.places if book.is_typed(place)
    }
    failures = [each for each in failures if in_formulas.isdisjoint(each.cells)]
    while candidates := [each for each in failures if book.is_typed(each.place)]:
        involved = Counter(cell for each in failures for cell in each.cells)
        blamed = max(candidates, key=lambda each: (involved[each.place], -_times_confirmed(each, holding)))
        failures = [each for each in failures if blamed.place not in each.cells]
        if blamed.place not in book.affected:
            yield _mistyped(book, blamed)


def without_a_publishers_smoothing(faults: list[Fault]) -> list[Fault]:
    """Drop the slight disagreements if there are many. Medians of simulations, for one, meet no identity exactly."""

    def is_slight(fault: Fault) -> bool:
        return agree(fault.expected, fault.found, _SLIGHT, 0)

    return (
        [each for each in faults if not is_slight(each)]
        if sum(map(is_slight, faults)) > _MOST_SLIGHT
        else faults
    )


def _isolated_failures(fit: IdentityFit) -> Iterator[int]:
    """The ages at which it fails clearly, between ages at which it holds."""
    is_met = fit.compared & ~fit.failing
    is_clear = (np.abs(fit.found - fit.expected) > _CLEARLY * fit.allowed) & (
        fit.block.ages >= _END_OF_INFANCY
    )
    met = np.flatnonzero(is_met).tolist()
    for before, after in pairwise(met):
        if after - before - 1 <= _LONGEST_SLIP:
            yield from (at for at in range(before + 1, after) if fit.failing[at] and is_clear[at])


def _times_confirmed(failure: _Failure, holding: list[IdentityFit]) -> int:
    """In how many identities that are met the cell takes part."""
    near = range(failure.at - 1, failure.at + 2)
    return sum(
        failure.place in _Failure(fit, at).cells
        for fit in holding
        for at in near
        if fit.compared[at] and not fit.failing[at]
    )


def _mistyped(book: Recomputed, failure: _Failure) -> Fault:
    fit, at = failure.fit, failure.at
    message = _(
        "{column} does not agree with {others} at this age",
        column=notation(fit.identity.symbol),
        others=", ".join(map(notation, fit.others)),
    )
    decimals = -int(np.floor(np.log10(2 * fit.column.figures.rounding[at]) + 1e-9))
    return Fault(
        "data",
        message,
        failure.place,
        round(float(fit.expected[at]) * fit.unit, decimals),
        book.values[failure.place],
        int(fit.block.ages[at]) if fit.block.has_age_header else None,
    )


def wrong_pasted_column(
    book: Recomputed, block: AgeBlock, naming: Naming, column: TableColumn
) -> Fault | None:
    """Typed figures have no formula to show what they belong with, so the block must be one table beyond doubt."""
    symbol = column.symbol or ""
    if column.shape or column.is_borrowed or symbol not in (*SUMS, "L", "e"):
        return None
    counts = Counter(each.symbol for each in block.columns if each.symbol in SYMBOLS)
    tried = [fit for fit in fits(block, column, symbol, 1) if fit.compared.sum() >= FEWEST_ROWS]
    tried = [
        fit for fit in tried if "m" not in fit.others
    ]  # a pasted m may have been computed from a wrong L
    meant = meant_identity(tried)
    if (
        max(counts.values()) > 1
        or not meant
        or not all(each in naming.confirmed for each in meant.others.values())
    ):
        return None
    if any(2 * fit.failing.sum() < fit.compared.sum() for fit in tried):
        return None
    return broken_column(book, meant, int(np.argmax(meant.failing)))
