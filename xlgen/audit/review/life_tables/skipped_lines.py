"""Find a typed column of a life table in which a line is skipped, so that the rest stands one age too high up."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlgen.audit.review.fault import Fault
from xlgen.audit.review.figures import SeriesFigures
from xlgen.audit.review.life_tables.columns import AgeBlock, TableColumn
from xlgen.audit.review.life_tables.fitting import IdentityFit, fits
from xlgen.audit.review.life_tables.identities import SYMBOLS, notation
from xlgen.audit.review.recomputing import Recomputed
from xlgen.text import _

_FEWEST_MOVED = 2
_FEWEST_MET = 8
_SHARE_MET = 0.9


def skipped_lines(book: Recomputed, block: AgeBlock) -> Iterator[Fault]:
    """The columns that meet an identity only once their figures from some age on are moved down a row."""
    for column in block.columns:
        if column.symbol in SYMBOLS and not column.shape and not column.is_borrowed:
            tried = fits(block, column, column.symbol, column.unit)
            # Formulas that read the column agree with it, whatever it holds.
            independent = (fit for fit in tried if not any(each.shape for each in fit.others.values()))
            if fault := next(filter(None, (_skip(book, fit) for fit in independent)), None):
                yield fault


def _skip(book: Recomputed, fit: IdentityFit) -> Fault | None:
    failing = np.flatnonzero(fit.failing)
    if len(failing) <= _FEWEST_MOVED or fit.discount is not None:
        return None
    first_met = int(np.argmax(fit.compared & ~fit.failing))
    # Infancy may have a rule of its own, so the skip is the first failure after an agreement, or else the first.
    for at in dict.fromkeys([*failing[failing > first_met][:1].tolist(), int(failing[0])]):
        mended = replace(fit, column=_moved_down(fit.column, at))
        is_met = mended.compared & ~mended.failing
        gained = (is_met & fit.failing)[at:].sum()
        is_mended = is_met[at:].sum() >= _SHARE_MET * mended.compared[at:].sum()
        if (
            gained >= max(_FEWEST_MOVED, fit.compared[at:].sum() / 2)
            and is_mended
            and is_met.sum() >= _FEWEST_MET
            and mended.holds
        ):
            place = fit.column.places[at]
            book.affect(fit.column.places[at:])
            message = _(
                "a line is skipped: from here {column} agrees with {others} of the next age",
                column=notation(fit.identity.symbol),
                others=", ".join(map(notation, fit.others)),
            )
            return Fault(
                "data", message, place, float(f"{fit.expected[at] * fit.unit:.4g}"), book.values[place]
            )
    return None


def _moved_down(column: TableColumn, at: int) -> TableColumn:
    return replace(column, figures=SeriesFigures(np.insert(column.figures.values, at, np.nan)[:-1]))
