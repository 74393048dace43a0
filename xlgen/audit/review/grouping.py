"""One finding for one cause: a stretch of cells with the same fault, and the same fault on several sheets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from xlgen.audit.package import Place
from xlgen.audit.review.fault import Fault, moved, with_sheet
from xlgen.text import _
from xlgen.xlsx.addresses import cell_name


def grouped(faults: Sequence[Fault]) -> list[Fault]:
    """The first of each group, in the given order, with the rest named in its message."""
    return _over_sheets(_over_stretches(faults))


def _over_stretches(faults: Sequence[Fault]) -> list[Fault]:
    """Typed figures are left apart, as each has its own right value."""
    remaining = {fault.place: fault for fault in faults}
    firsts = []
    for fault in faults:
        if remaining.pop(fault.place, None) is None:
            continue
        others = _take_adjoining(fault, remaining) if fault.kind in ("formula", "error") else []
        if others:
            message = _(
                "{message}, here and in {count} more cell(s) up to {cell}",
                message=fault.message,
                count=len(others),
                cell=cell_name(*max(others)[1:]),
            )
            fault = replace(fault, message=message)
        firsts.append(fault)
    return firsts


def _take_adjoining(first: Fault, remaining: dict[Place, Fault]) -> list[Place]:
    taken, waiting = [], [first.place]
    while waiting:
        place = waiting.pop()
        for near in (moved(place, down, side) for down in (True, False) for side in (-1, 1)):
            if near in remaining and remaining[near].message == first.message:
                del remaining[near]
                taken.append(near)
                waiting.append(near)
    return taken


def _over_sheets(faults: Sequence[Fault]) -> list[Fault]:
    alike: dict[object, list[Fault]] = defaultdict(list)
    for fault in faults:
        alike[_cause(fault)].append(fault)
    firsts = []
    for first, *others in alike.values():
        sheets = ", ".join(_beside(first.place, each.place) for each in others)
        message = _("{message} (also on {sheets})", message=first.message, sheets=sheets)
        firsts.append(replace(first, message=message) if others else first)
    return firsts


def _cause(fault: Fault) -> object:
    """What is the same for one fault on several sheets, or in several tables under each other."""
    if fault.cause:
        return fault.cause
    if fault.kind == "identity":
        return fault.place[2], str(fault.message)
    # A figure of a published table is known by its age, wherever it stands.
    where = fault.place[1:] if fault.age is None else fault.age
    return where, str(fault.message), str(fault.expected), None if fault.kind == "formula" else fault.found


def _beside(first: Place, other: Place) -> str:
    """The other's sheet, and its cell too unless it is the same."""
    return other[0] if other[1:] == first[1:] else with_sheet(other)
