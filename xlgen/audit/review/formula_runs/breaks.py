"""Which of the cells that interrupt a run of formulas are slips, and which are there by design."""

from collections.abc import Iterator
from itertools import pairwise

from xlgen.audit.package import Place
from xlgen.audit.review.ages import as_age
from xlgen.audit.review.fault import Fault, moved
from xlgen.audit.review.formula_runs.anchors import sliding_references
from xlgen.audit.review.formula_runs.counting import breaks_in_counts
from xlgen.audit.review.formula_runs.ends import at_the_ends
from xlgen.audit.review.formula_runs.runs import CellKind, Run, Runs
from xlgen.audit.review.formula_runs.totals import short_totals
from xlgen.audit.review.formulas import Shape
from xlgen.text import Label, _

_CELLS_PER_BREAK = 3
"""A run with fewer of its own cells to each break is rather two patterns mixed."""
_LONGEST_FOREIGN_GAP = 3
"""More cells of a quite different formula than this are a rule of their own."""
_LONG_RUN = 20
"""In a run this long, a near miss is a break even if its neighbours across share it."""
_LONGEST_COLUMN = 10_000
_SHORTEST_STRONG_RUN = 8
"""In a shorter run, only a near miss is a break."""


def find_breaks(runs: Runs) -> list[Fault]:
    """The cells that interrupt a formula filled along, and totals that stop short.

    A cell that breaks a run both down and across is put right by the longer.
    """
    faults = {fault.place: fault for fault in (*short_totals(runs), *breaks_in_counts(runs))}
    for run in sorted(runs, key=lambda run: len(run.cells)):
        faults |= {fault.place: fault for fault in sliding_references(runs, run)}
        for place in (*_within(runs, run), *at_the_ends(runs, run)):
            if not any(
                test(runs, run, place)
                for test in (_is_respelling, _is_part_of_a_band, _is_an_override, _fits_its_own_column)
            ):
                kind = "error" if runs.kind_at(place) == "error" else "formula"
                expected = run.shape.pattern.at(*place[1:])
                faults[place] = Fault(
                    kind, _describe(runs, run, place), place, expected, runs.book.content(place)
                )
    return list(faults.values())


def _within(runs: Runs, run: Run) -> Iterator[Place]:
    """The breaks between a run's first and last cells."""
    if len(run.cells) < _CELLS_PER_BREAK * sum(map(len, run.gaps)):
        return
    # In a row of totals, or a handful of cells, another formula or an empty cell is nothing unusual.
    is_weak = len(run.cells) < _SHORTEST_STRONG_RUN or run.sums_across
    for gap in run.gaps:
        is_foreign = not all(_is_near_miss(run, runs.kind_at(place)) for place in gap)
        if not is_foreign or (len(gap) <= _LONGEST_FOREIGN_GAP and not is_weak):
            yield from (place for place in gap if not _is_by_design(runs, run, place))


def _is_near_miss(run: Run, kind: CellKind) -> bool:
    """Whether a cell holds what a slip would leave: a number, an error, or the run's formula slightly changed."""
    return kind.skeleton == run.shape.skeleton if isinstance(kind, Shape) else kind in ("number", "error")


def _is_by_design(runs: Runs, run: Run, place: Place) -> bool:
    kind = runs.kind_at(place)
    if isinstance(kind, Shape):
        own_lines = [each for each in kind.references if len(each.corners) == 2 and run.is_own_line(each)]
        if own_lines and kind.skeleton != run.shape.skeleton:
            return True  # a subtotal
    alike = [gap[0] for gap in run.gaps if runs.kind_at(gap[0]) == kind]
    distances = {(later[1] - earlier[1], later[2] - earlier[2]) for earlier, later in pairwise(alike)}
    recurs = len(alike) >= 3 and len(distances) == 1
    return (
        recurs
        or _is_a_new_level(run, kind)
        or _starts_again(runs, run, place)
        or _is_on_a_diagonal(runs, place)
    )


def _is_a_new_level(run: Run, kind: CellKind) -> bool:
    """Whether a column that repeats the cell above takes another value here, as a rate by periods does."""
    repeats = run.shape.code == "=□" and run.is_own_line(run.shape.references[0])
    is_value = not any(map(run.is_own_line, kind.references)) if isinstance(kind, Shape) else kind == "number"
    return repeats and is_value


def _starts_again(runs: Runs, run: Run, place: Place) -> bool:
    """Whether the cell is a recursion's first or last, where a second table follows the first with no gap."""
    ends = (moved(run.cells[0], run.down, -1), moved(run.cells[-1], run.down, 1))
    return run.reaches_along and any(_hold_the_same(runs, place, end) for end in ends)


def _is_on_a_diagonal(runs: Runs, place: Place) -> bool:
    corners = [moved(moved(place, True, down), False, across) for down in (-1, 1) for across in (-1, 1)]
    beside = [moved(place, down, side) for down in (True, False) for side in (-1, 1)]
    return any(_hold_the_same(runs, place, each) for each in corners) and not any(
        runs.kind_at(each) == runs.kind_at(place) for each in beside
    )


def _hold_the_same(runs: Runs, one: Place, other: Place) -> bool:
    kind, values = runs.kind_at(one), runs.book.values
    if isinstance(kind, Shape):
        return kind is runs.kind_at(other)
    return kind == runs.kind_at(other) == "number" and values[one] == values[other]


def _is_respelling(runs: Runs, run: Run, place: Place) -> bool:
    """Whether the cell has the run's formula but for its `$` signs, or for the order of its factors."""
    shape = runs.kind_at(place)
    if not isinstance(shape, Shape):
        return False
    changes = run.changed_references(shape, place)
    is_product = not shape.code.strip("=□*")
    reordered = is_product and sorted(old for old, _new in changes) == sorted(new for _old, new in changes)
    return shape.texts == run.shape.texts and (not changes or reordered)


def _is_an_override(runs: Runs, run: Run, place: Place) -> bool:
    """Whether a number is typed into a scenario: a list of named inputs that otherwise repeats another sheet's."""
    label = runs.book.values.get(moved(place, not run.down, -1))
    is_link = run.shape.code == "=□" and run.shape.references[0].sheet != place[0]
    is_named = runs.kind_at(moved(place, not run.down, -1)) == "text" and as_age(label) is None
    return is_link and is_named and runs.kind_at(place) == "number"


def _fits_its_own_column(runs: Runs, run: Run, place: Place) -> bool:
    """Whether a total differs from those beside it only as its column is longer or shorter than theirs."""
    shape = runs.kind_at(place)
    if not (run.sums_across and isinstance(shape, Shape) and shape.texts == run.shape.texts):
        return False
    return all(
        found.left == found.right == expected.left == expected.right
        and found.bottom - found.top < _LONGEST_COLUMN > expected.bottom - expected.top
        and all(
            runs.has_figure((found.sheet, row, found.left)) == (found.top <= row <= found.bottom)
            for row in {*range(found.top, found.bottom + 1)} ^ {*range(expected.top, expected.bottom + 1)}
        )
        for expected, found in run.changed_references(shape, place)
    )


def _is_part_of_a_band(runs: Runs, run: Run, place: Place) -> bool:
    """Whether a row or column with a rule of its own crosses the run here, and so interrupts its neighbours too."""
    kind, width = runs.kind_at(place), 1
    member = min(run.cells, key=lambda cell: abs(cell[1] - place[1]) + abs(cell[2] - place[2]))
    for side in (-1, 1):
        here, there = moved(place, not run.down, side), moved(member, not run.down, side)
        while runs.kind_at(here) == kind != runs.kind_at(there) and width <= len(run.cells):
            here, there, width = moved(here, not run.down, side), moved(there, not run.down, side), width + 1
    is_inside = run.cells[0] < place < run.cells[-1]
    outweighed = _is_near_miss(run, kind) and is_inside and len(run.cells) >= max(_LONG_RUN, 2 * width)
    return width > 1 and not outweighed


def _describe(runs: Runs, run: Run, place: Place) -> Label:
    kind = runs.kind_at(place)
    if not isinstance(kind, Shape):
        return {
            "number": _("a number is typed in a run of formulas"),
            "error": _("an error value stands in a run of formulas"),
            "text": _("a text is typed in a run of formulas"),
            "empty": _("a formula is missing from a run"),
        }[kind]
    changes = run.changed_references(kind, place)
    if kind.skeleton == run.shape.skeleton and not changes:
        return _("the formula has another constant than the rest of its run")
    if kind.texts != run.shape.texts:
        return _("the formula differs from the rest of its run")
    distances = {(abs(new.top - old.top), abs(new.left - old.left)) for old, new in changes}
    if distances == {(1, 0)}:
        return _("a reference is one row off")
    if distances == {(0, 1)}:
        return _("a reference is one column off")
    return _("the formula refers to other cells than the rest of its run")
