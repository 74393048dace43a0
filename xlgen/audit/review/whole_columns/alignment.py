"""Columns that read another column, or their own, one row off."""

import re

import numpy as np

from xlgen.audit.comparing import is_number
from xlgen.audit.review.fault import Fault, moved
from xlgen.audit.review.formulas import range_of
from xlgen.audit.review.whole_columns.columns import FilledColumn, Operand
from xlgen.text import _
from xlgen.xlsx.addresses import cell_name

_WHOLE_RANGE = re.compile(r"(?:SUM|PRODUCT)\(▭\)")


def misaligned(column: FilledColumn) -> Fault | None:
    return (
        _from_the_header(column)
        or _past_the_end(column)
        or _two_rows_at_once(column)
        or _skipping_a_row(column)
    )


def _from_the_header(column: FilledColumn) -> Fault | None:
    """Its first cell reads a header where the others read figures, and so gives no number, though its row has some."""
    runs, down, first = column.around.runs, column.run.down, column.run.cells[0]
    beside = (runs.book.values.get(moved(first, not down, side)) for side in (-1, 1))
    is_a_row = any(map(is_number, beside)) and runs.kind_at(moved(first, down, -1)) == "text"
    if not is_a_row or np.isfinite(column.values[0]) or column.is_recursion or "IF" in column.code:
        return None
    for operand in column.operands:
        [step, *others] = operand.steps
        is_header = runs.kind_at(operand.at(first)) == "text" and np.isnan(operand.values[0])
        may_be_off = not others and (step == -1 or not operand.is_near)
        if is_header and may_be_off and step is not None and np.isfinite(operand.values[1]):
            message = _(
                "a reference is one row off all the way, and starts on the header in {cell}",
                cell=cell_name(*operand.at(first)[1:]),
            )
            return column.fault(message, column.with_steps({operand: (step + 1,)}))
    return None


def _past_the_end(column: FilledColumn) -> Fault | None:
    """It reads a column as long as its own, but leaves out the figure at one end and overshoots the other."""
    moving = [each for each in column.operands if each.moves]
    for operand in () if column.is_recursion else moving:
        alike = [each for each in moving if each.line == operand.line]
        [step, *others] = {step for each in alike for step in each.steps}
        if step is None or others or len(operand.steps) > 1:
            continue
        for side in (1, -1):
            if _overshoots(operand, side) and not _is_meant_to_overshoot(operand, side):
                end = column.run.cells[-1 if side == 1 else 0]
                message = _(
                    "a reference is one row off all the way, so that {cell} reads {beyond}, outside its column",
                    cell=cell_name(*end[1:]),
                    beyond=cell_name(*operand.at(end)[1:]),
                )
                return column.fault(message, column.with_steps(dict.fromkeys(alike, (step - side,))))
    return None


def _overshoots(operand: Operand, side: int) -> bool:
    """Whether the figures that it should read are exactly those that it does, but for one row towards `side`."""
    run, has_figure = operand.column.run, operand.column.around.runs.has_figure
    if operand.is_near and operand.steps != (side,):
        return False
    start, end = (run.cells[0], run.cells[-1])[::side]
    return (
        not has_figure(operand.at(end))
        and not has_figure(moved(operand.at(start), run.down, -2 * side))
        and all(has_figure(moved(operand.at(each), run.down, -side)) for each in run.cells)
    )


def _is_meant_to_overshoot(operand: Operand, side: int) -> bool:
    """Whether it may be last year's or next year's figure, with an empty cell that stands for 0."""
    column = operand.column
    if not operand.is_near:
        return False
    in_step = {each.line for each in column.operands if each.steps == operand.steps}
    if column.code == "=□":  # a mere repeat of the column, or of ages or years, has no reason to move
        return column.header not in ("", operand.header) and bool(np.nanstd(np.diff(operand.values)) > 0)
    if len(in_step) > 1 or (side == 1 and operand.symbol == "l"):
        return True
    if side == -1:
        return column.around.runs.kind_at(operand.at(column.run.cells[0])) == "empty"
    # Survivors, reserves and charges run off to 0.
    last_but_one, last = operand.values[-3:-1]
    runs_off = abs(last) <= 2 * (abs(last_but_one) - abs(last)) or abs(last) <= abs(operand.values[0]) / 100
    return bool(runs_off or column.values[-2] == 0)


def _two_rows_at_once(column: FilledColumn) -> Fault | None:
    """A total or a product across the table that takes in the row above or below too."""
    for _match, [operand] in column.matches(_WHOLE_RANGE):
        cells = range_of(column.run.shape.references[operand.index], column.middle)
        is_wide = cells.top < cells.bottom and cells.left < cells.right
        if is_wide and set(operand.steps) in ({-1, 0}, {0, 1}):
            message = _("the range takes in two rows, so that each row counts twice")
            return column.fault(message, column.with_steps({operand: (0, 0)}))
    return None


def _skipping_a_row(column: FilledColumn) -> Fault | None:
    """A recursion on the cell two rows away. Where that is meant, as for men and women in turn, it has two seeds."""
    own = [each for each in column.operands if each.is_own]
    steps = {each.steps for each in own}
    if column.run.gaps or steps not in ({(2,)}, {(-2,)}):
        return None
    side = 1 if steps == {(2,)} else -1
    if column.around.runs.has_figure(own[0].at(column.run.cells[-1 if side == 1 else 0])):
        return None
    message = _("each cell follows from the one two rows away, not from its neighbour")
    return column.fault(message, column.with_steps(dict.fromkeys(own, (side,))))
