"""Breaks at the ends of a run. First and last cells often have a rule of their own, so only plain slips count."""

from collections.abc import Iterator

from xlgen.audit.package import Place
from xlgen.audit.review.fault import moved
from xlgen.audit.review.formula_runs.runs import Run, Runs
from xlgen.audit.review.formulas import NUMBER, Shape
from xlgen.audit.review.published.slips import YEARS
from xlgen.sheets.wording import Value

_SHORTEST = 8
"""The ends of a shorter run are not looked at."""
_OPENING_OR_CLOSING = (0, 1, *(10**power for power in range(2, 10)))
"""The numbers that are typed on purpose at the start or the end of a column."""


def at_the_ends(runs: Runs, run: Run) -> Iterator[Place]:
    """The cells just before and after a run that should have had its formula."""
    if len(run.cells) < _SHORTEST:
        return
    for member, side in ((run.cells[0], -1), (run.cells[-1], 1)):
        place = moved(member, run.down, side)
        may_be_a_seed = _may_be_a_seed(run, side)
        if may_be_a_seed and not _follows_a_seed(runs, run, place, side):
            continue
        kind, value = runs.kind_at(place), runs.book.values.get(place)
        if run.reaches_along and not may_be_a_seed and isinstance(value, int) and kind == "number":
            continue  # a count is often finished by hand, or begun again
        while _is_plain_slip(runs, run, place, side) and _is_in_the_table(runs, run, place, member):
            yield place
            place = moved(place, run.down, side)
            is_filled_on = isinstance(kind, Shape) and runs.kind_at(place) is kind
            if not is_filled_on:
                break


def _may_be_a_seed(run: Run, side: int) -> bool:
    """Whether the formula looks towards this end, where it therefore cannot stand."""
    steps = (step for each in run.moving if each.sheet == run.shape.sheet for step in run.steps(each))
    return any(step is None or step * side > 0 for step in steps)


def _follows_a_seed(runs: Runs, run: Run, place: Place, side: int) -> bool:
    """Whether the cell is a recursion's second, or its last but one."""
    outer = runs.kind_at(moved(place, run.down, side))
    is_seed = "▭" not in outer.code if isinstance(outer, Shape) else outer == "number"
    if isinstance(outer, Shape) and outer is runs.kind_at(moved(place, run.down, 2 * side)):
        return False  # the cell is itself the seed, of a recursion each way
    return any(map(run.is_own_line, run.moving)) and is_seed and outer != runs.kind_at(place)


def _is_in_the_table(runs: Runs, run: Run, place: Place, member: Place) -> bool:
    """Whether a cell is a row of the table, and no header or total: it has like cells to read, or figures beside it."""
    read = list(zip(runs.sources(run, member), runs.sources(run, place), strict=True))
    if read:
        return all(runs.kind_at(there) == runs.kind_at(here) for there, here in read)
    beside = [(moved(member, not run.down, side), moved(place, not run.down, side)) for side in (-1, 1)]
    return any(runs.has_figure(there) and runs.kind_at(there) == runs.kind_at(here) for there, here in beside)


def _is_plain_slip(runs: Runs, run: Run, place: Place, side: int) -> bool:
    kind, value = runs.kind_at(place), runs.book.values.get(place)
    if not isinstance(kind, Shape):
        is_header = side == -1 and _is_a_year(value) and not _is_a_year(runs.book.values.get(run.cells[0]))
        return kind == "error" or (isinstance(value, int | float) and _looks_pasted(value) and not is_header)
    if kind.skeleton != run.shape.skeleton:
        return False
    changes = run.changed_references(kind, place)
    if not changes:
        return _has_another_whole_number(run.shape, kind) and _length(runs, run, place, side) == 1
    [(expected, found), *others] = changes
    distance = abs(found.top - expected.top) + abs(found.left - expected.left)
    if (
        others
        or kind.texts != run.shape.texts
        or distance != 1
        or expected.cell not in runs.reads(run, place)
    ):
        return False
    # Where two runs meet, the one that reads its own row is right. If neither does, the much longer is.
    reads_own_row = expected.sheet == place[0] and (expected.top == place[1] or expected.left == place[2])
    return _length(runs, run, place, side) <= len(run.cells) // (1 if reads_own_row else 4)


def _is_a_year(value: Value) -> bool:
    return isinstance(value, int | float) and value in YEARS


def _looks_pasted(value: float) -> bool:
    """Whether a number has the digits of a result, unlike a radix, a closing rate or the 0.1 of infancy."""
    digits = f"{value:.15g}".strip("-0.").replace(".", "")
    return len(digits) > 2 if value % 1 else value not in _OPENING_OR_CLOSING


def _has_another_whole_number(one: Shape, other: Shape) -> bool:
    pairs = zip(*(map(float, NUMBER.findall(shape.code)) for shape in (one, other)), strict=True)
    changed = [number for pair in pairs if pair[0] != pair[1] for number in pair]
    if sorted(changed) == [4, 5]:
        return False  # the widths of an abridged table's groups 1-4 and 5-9
    return bool(changed) and all(number > 1 and number.is_integer() for number in changed)


def _length(runs: Runs, run: Run, place: Place, side: int) -> int:
    """How many cells have this cell's formula, counting away from the run."""
    length = 1
    while runs.kind_at(moved(place, run.down, side * length)) is runs.kind_at(place):
        length += 1
    return length
