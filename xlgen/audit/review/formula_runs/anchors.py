"""References to an input that lack their `$` signs, and so slide off it as the formula is filled along."""

from collections.abc import Iterator

from xlgen.audit.patterns import Reference
from xlgen.audit.review.fault import Fault, line_and_position
from xlgen.audit.review.formula_runs.runs import Run, Runs
from xlgen.audit.review.formulas import range_of
from xlgen.text import _
from xlgen.xlsx.addresses import cell_name

_SHORTEST = 8
_SHARE_EMPTY = 0.7
"""Of the cells that the reference slides over. The first few may be other inputs."""


def sliding_references(runs: Runs, run: Run) -> Iterator[Fault]:
    """One finding at most, at the first cell of the run that no longer reads the input."""
    sliding = (each for each in run.moving if _slides_off_an_input(runs, run, each))
    if len(run.cells) < _SHORTEST or (reference := next(sliding, None)) is None:
        return
    first, second = run.cells[:2]
    _sheet, row, column, *_end = range_of(reference, first)
    anchored = tuple(
        written._replace(corners=(((True, row), (True, column)),)) if each == reference else written
        for each, written in zip(run.shape.references, run.shape.pattern.references, strict=True)
    )
    message = _("the reference to {cell} has no $, and slides onto empty cells", cell=cell_name(row, column))
    expected = run.shape.pattern._replace(references=anchored).at(*second[1:])
    runs.book.affect(run.cells[1:])
    yield Fault("formula", message, second, expected, runs.book.content(second))


def _slides_off_an_input(runs: Runs, run: Run, reference: Reference) -> bool:
    """A column with a figure in its first row only, such as an initial expense, stands beside the run."""
    start = range_of(reference, run.cells[0]).cell
    if start is None or run.is_own_line(reference) or not runs.has_figure(start):
        return False
    if start in runs.book.arrays or runs.kind_at(start) == "error":  # it may spill down the column
        return False
    distance = line_and_position(run.cells[0], run.down)[1] - line_and_position(start, run.down)[1]
    if start[0] == run.shape.sheet and distance < 1:
        return False
    rest = [range_of(reference, place).cell for place in run.cells[1:]]
    empty = sum(runs.kind_at(cell) == "empty" for cell in rest if cell)
    return empty >= _SHARE_EMPTY * len(rest)
