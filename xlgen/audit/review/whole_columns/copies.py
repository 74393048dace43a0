"""Columns whose formula differs by one sign or one row from that of their copies.

Tables are copied for each sex, year or scenario. Two columns are copies if they have the same header, and their
formulas read columns with the same headers in the same order.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlgen.audit.review.fault import Fault, line_and_position, with_sheet
from xlgen.audit.review.whole_columns.columns import NEAR, FilledColumn
from xlgen.sources.vocabulary import Words, plain
from xlgen.text import _

_WHOSE = Words("<sex.male>|<sex.female>|<sex.both>")
_SHOCK = re.compile(r"\(1[-+]□\)")


class _Form(NamedTuple):
    """What copies should have in common."""

    code: str
    steps: tuple[tuple[int | None, ...] | None, ...]
    """Of each reference that reads the formula's own table."""


def unlike_their_copies(columns: Sequence[FilledColumn]) -> dict[FilledColumn, Fault]:
    """The finding for each column that alone departs from its copies."""
    families: dict[object, dict[_Form, list[FilledColumn]]] = defaultdict(lambda: defaultdict(list))
    for column in (each for each in columns if _subject(each.header)):
        form = _Form(column.code, tuple(each.steps if each.is_near else None for each in column.operands))
        families[_family(column)][form].append(column)
    return {
        column: fault for forms in families.values() if len(forms) > 1 for column, fault in _odd_ones(forms)
    }


def _family(column: FilledColumn) -> object:
    reads = tuple((each.is_own, _subject(each.header)) if each.moves else None for each in column.operands)
    return column.run.down, _subject(column.header), re.sub("[-+*/]", "~", column.code), reads


def _subject(header: str) -> str:
    """A header without the sex, year or number that tells one copy from another. Case and accents count, as in äx."""
    words = [each for each in re.findall(r"[^\W_]+", header) if not _WHOSE.fullmatch(plain(each))]
    return re.sub(r"(?<=[^\W\d]{2}) ?\d+\b|\b\d{4}\b| ", "", " ".join(words))


def _odd_ones(forms: dict[_Form, list[FilledColumn]]) -> Iterator[tuple[FilledColumn, Fault]]:
    def copies(form: _Form) -> int:
        return len({each.run.shape for each in forms[form]})

    def likelihood(form: _Form) -> tuple[int, int, float]:
        """Of two, the likelier reads its own row. Failing that it has the smaller results, as slips inflate them."""
        distance = sum(abs(step or 0) for steps in form.steps for step in steps or ())
        return copies(form), -distance, -float(np.nanmedian(np.abs(forms[form][0].values)))

    usual = max(forms, key=likelihood)
    copy = forms[usual][0]
    for form, [column, *_same] in forms.items():
        is_lone = form != usual and copies(form) == 1 and not _adjoin(column, copy)
        if is_lone and _differ_by_a_slip(column, form, usual, copies(usual)):
            message = _(
                "the formula differs from that of its copy at {cell}", cell=with_sheet(copy.run.cells[0])
            )
            steps = {
                each: right
                for each, right in zip(column.operands, usual.steps, strict=True)
                if right and each.is_near
            }
            yield (
                column,
                column.fault(message, column.with_steps(steps)._replace(texts=copy.run.shape.pattern.texts)),
            )


def _adjoin(one: FilledColumn, other: FilledColumn) -> bool:
    """Whether one goes on where the other ends, which is a change of rule."""
    (_first, end), (start, _last) = sorted(
        [line_and_position(each.run.cells[at], each.run.down)[1] for at in (0, -1)] for each in (one, other)
    )
    return one.line == other.line and start - end <= 2


def _differ_by_a_slip(column: FilledColumn, form: _Form, usual: _Form, copies: int) -> bool:
    """Whether they differ in one row of one reference, or in one sign that is not a scenario's up or down."""
    signs = [at for at, pair in enumerate(zip(form.code, usual.code, strict=True)) if pair[0] != pair[1]]
    rows = [
        abs(one - other) if one is not None and other is not None else NEAR
        for steps, right in zip(form.steps, usual.steps, strict=True)
        for one, other in zip(steps or (), right or (), strict=False)
        if one != other
    ]
    if len(signs) != 1 or rows:
        return not signs and rows == [1]
    if {form.code[signs[0]], usual.code[signs[0]]} != {"+", "-"}:
        return True
    shocks = [match.start() + 2 for match, [operand] in column.matches(_SHOCK) if not operand.moves]
    return copies > 1 and signs[0] not in shocks
