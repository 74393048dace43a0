"""The causes that show in the cells themselves: bad inputs, edited figures and changed formulas."""

import math
from collections.abc import Iterator
from typing import Any

from xlgen.audit.comparing import DATA_TOLERANCE, differing, is_formula, is_number
from xlgen.audit.findings import Finding
from xlgen.audit.inspection import Inspection
from xlgen.sheets.blocks import Role
from xlgen.sheets.rules import AnyText, Between
from xlgen.text import Label, _
from xlgen.xlsx.record import RecordedBlock


def bad_inputs(inspection: Inspection) -> Iterator[Finding]:
    for name in inspection.named(Role.INPUT):
        if inspection.input(name) is None:
            message, [found] = _("the input {name} is not valid", name=name), inspection.given(name)
            yield inspection.finding("input", message, name, 0, _allowed(inspection.entries[name]), found)
    for name in inspection.named(Role.OBSERVED, Role.FITTED):
        may_be_empty = inspection.entries[name].role == Role.OBSERVED
        for index, value in enumerate(inspection.given(name)):
            if not is_number(value) and not (value is None and may_be_empty):
                yield inspection.finding(
                    "input", _("this must be a number"), name, index, _("a number"), value
                )


def _allowed(entry: RecordedBlock) -> Label:
    """The wording of what an input may hold. A choice's words are those of the workbook's language."""
    if isinstance(entry.rule, Between | AnyText):
        return entry.rule.wording
    return _("one of {choices}", choices=", ".join(words[0] for words in entry.spellings.values()))


def _what_happened(found: object) -> Label:
    if found is None:
        return _("the formula has been deleted")
    return _("the formula has been changed") if is_formula(found) else _("the formula has been typed over")


def _is_harmless(expected: Any, found: Any) -> bool:
    """Whether a change is only a label reworded, or a tiny figure cut to the 20 decimals that LibreOffice saves."""
    if isinstance(expected, str):
        return True
    return (
        is_number(expected)
        and is_number(found)
        and math.isclose(found, round(expected, 20), rel_tol=DATA_TOLERANCE)
    )


def edited_figures(inspection: Inspection) -> Iterator[Finding]:
    for name in inspection.named(Role.AXIS, Role.PUBLISHED):
        expected, found = inspection.entries[name].values, inspection.saved.cells(inspection.areas[name])
        for index in differing(expected, found, DATA_TOLERANCE):
            if not _is_harmless(expected[index], found[index]):
                message = _("a fixed figure has been edited")
                yield inspection.finding("data", message, name, index, expected[index], found[index])


def changed_formulas(inspection: Inspection) -> Iterator[Finding]:
    for name in inspection.named(Role.FORMULA):
        for index, (expected, found) in inspection.changed_cells(name).items():
            yield inspection.finding("formula", _what_happened(found), name, index, expected, found)
