"""Slips that make a whole series wrong. Each is one finding, though it may be in every column of a matrix."""

import re
from collections.abc import Sequence

import numpy as np

from xlgen.audit.review.fault import Fault
from xlgen.audit.review.published.matching import ARITHMETIC_NOISE, Match
from xlgen.audit.review.published.projections import right_figures
from xlgen.audit.review.published.years import wrong_year
from xlgen.audit.review.recomputing import Recomputed
from xlgen.text import _

_ANOTHER_AGE = re.compile(r"[xyt] ?[-+−] ?1\b")
"""In a header, as in q(x+t−1)."""


def faults_of_whole_series(book: Recomputed, matches: Sequence[Match]) -> list[Fault]:
    """The series that are projected wrongly, one age off or of the wrong year: one finding for each cause."""
    faults = {
        match: fault
        for match in matches
        if (fault := _named_slip(match) or _one_age_off(book, match, matches) or wrong_year(book, match))
    }
    affected = [place for match in faults for place in match.series.places]
    following = book.formulas.dependents(affected)
    book.affected.update(affected, following)
    causes: dict[object, Fault] = {}
    for match, fault in faults.items():
        if match.place(len(match.ages) // 2) not in following:
            cause = fault.place[0], match.published, match.role, str(match.slip or _shift(fault))
            causes.setdefault(cause, fault)
    return list(causes.values())


def _shift(fault: Fault) -> int:
    """By how many years or ages a fault is off."""
    assert isinstance(fault.expected, int) and isinstance(fault.found, int)
    return fault.found - fault.expected


def _named_slip(match: Match) -> Fault | None:
    """The finding for a projection made with a usual slip, at the first cell that the slip makes wrong."""
    if not match.slip:
        return None
    right, found = right_figures(match), match.figures.values
    at = int(np.argmax(np.abs(right - found) > match.figures.rounding + ARITHMETIC_NOISE * right))
    message = _(
        "{cells} would be {what}, but {slip}", cells=match.series.address, what=match.what, slip=match.slip
    )
    return Fault("projection", message, match.place(at), float(f"{right[at]:.12g}"), float(found[at]))


def _one_age_off(book: Recomputed, match: Match, matches: Sequence[Match]) -> Fault | None:
    """The finding for a series that holds the figures of the age above or below the one beside it.

    It is no slip if it is q(x + 1) beside q(x), a second life with its own ages, or an age rating.
    """
    labelled = [start for axis, start in match.series.starts.items() if axis.is_headed]
    if not labelled or match.start in labelled or abs(match.start - labelled[0]) != 1:
        return None
    if _has_an_age_rating(book, match) or _ANOTHER_AGE.search(match.series.label):
        return None
    in_step = (match.series.first_position, labelled[0], match.published, match.role)
    if any(
        (each.series.first_position, each.start, each.published, each.role) == in_step for each in matches
    ):
        return None
    message = _("{cells} is {what}, but one age off", cells=match.series.address, what=match.what)
    return Fault(match.kind, message, match.place(0), labelled[0], match.start)


def _has_an_age_rating(book: Recomputed, match: Match) -> bool:
    """Whether its formula reads an input of 1 or −1, or is an array formula, which may shift a whole range."""
    place = match.place(len(match.ages) // 2)
    inputs = (book.values.get(each.cell) for each in book.formulas.read_by(place) if each.cell)
    return place in book.arrays or any(each in (1, -1) for each in inputs)
