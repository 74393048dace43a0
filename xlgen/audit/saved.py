"""A saved workbook of xlgen's: its record, and what its blocks hold."""

from pathlib import Path
from typing import Any

from xlgen.audit.package import Package
from xlgen.errors import refusal
from xlgen.kinds import KINDS
from xlgen.xlsx.addresses import Area
from xlgen.xlsx.record import FORMAT_PROPERTY, FORMAT_VERSION, Record


class SavedWorkbook(Package):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.record = _record(path, self.properties)
        self.extents: dict[str, tuple[int, int]] = {}
        """How many rows and columns of each sheet are ours."""

    def cells(self, area: Area, *, stored: bool = False) -> list[Any]:
        """What an area holds, row by row: formulas as text, or with `stored` their saved results."""
        sheet = self.sheet(area.sheet)
        if stored:
            return [None if each == "" else each for each in sheet.stored.within(area)]
        formulas = sheet.written.within(area)
        if all(formulas):
            return formulas
        return [
            formula or typed for formula, typed in zip(formulas, self.cells(area, stored=True), strict=True)
        ]

    def computes(self, area: Area) -> bool:
        """Whether a formula gives any cell of an area."""
        sheet = self.sheet(area.sheet)
        return any(sheet.written.within(area)) or bool(
            sheet.arrays and not sheet.arrays.isdisjoint(area.cells())
        )


def _record(path: Path, properties: dict[str, str]) -> Record:
    if FORMAT_PROPERTY not in properties:
        raise refusal(
            "{path}: this workbook was not made by xlgen, or its document properties have been removed. "
            "To audit it, use xlgen review. To make one from a table in it, use xlgen build.",
            path=path,
        )
    newer = refusal(
        "{path}: this workbook was made by a later xlgen than this one. Upgrade xlgen.", path=path
    )
    version = properties[FORMAT_PROPERTY]
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise newer
    try:
        record = Record.from_properties(properties)
    except ValueError as error:
        raise refusal(
            "{path}: the record in its document properties is damaged ({cause}). "
            "Use another copy, or build it again.",
            path=path,
            cause=error,
        ) from None
    if record.kind not in KINDS:
        raise newer
    return record
