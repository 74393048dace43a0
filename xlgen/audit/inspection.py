"""A saved workbook, located and recomputed: what `read` and `verify` both start from."""

import math
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from xlgen.audit.comparing import TOLERANCE, is_number, same_formula
from xlgen.audit.engine import Engine
from xlgen.audit.findings import Finding
from xlgen.audit.locating import locate
from xlgen.audit.package import Place
from xlgen.audit.saved import SavedWorkbook
from xlgen.errors import refusal, require_known
from xlgen.sheets.blocks import Role
from xlgen.sheets.case import AnyCase
from xlgen.sheets.rules import AnyText, Between
from xlgen.sheets.wording import Value
from xlgen.text import Label, Text, _, say
from xlgen.xlsx.addresses import Area, cell_name
from xlgen.xlsx.formulas import Target, expand
from xlgen.xlsx.record import RecordedBlock

Results = dict[str, list[Value]]
"""Every formula's result, by block."""


class Inspection:
    def __init__(self, path: Path, lang: str = "en", tolerance: float = TOLERANCE) -> None:
        self.saved, self.lang, self.tolerance = SavedWorkbook(path), lang, tolerance
        self.record, self.entries = self.saved.record, self.saved.record.entries
        self.areas, self._name_faults = locate(self.saved)
        self.broken_names = [self._broken(name) for name in self._name_faults]
        self.formula_count = sum(math.prod(self.entries[name].shape) for name in self.named(Role.FORMULA))
        self._last_results: Results = {}
        self._is_as_saved = True
        self.engine = Engine(self.saved, self._as_written)

    def named(self, *roles: Role) -> list[str]:
        return [name for name, entry in self.entries.items() if entry.role in roles]

    def values(self, name: str) -> list[Value]:
        return self.engine.values(self._area(name))

    def given(self, name: str) -> list[Value]:
        """`values` for an input or data. Typed cells are taken from the file, without waiting for the engine."""
        area = self._area(name)
        if not self._is_as_saved or self.saved.computes(area):
            return self.values(name)
        return [float(each) if type(each) is int else each for each in self.saved.cells(area, stored=True)]

    def _area(self, name: str) -> Area:
        if name not in self.areas:
            raise refusal(
                "{path}: {fault}. Point it at {address} again.",
                path=self.saved.path,
                fault=self._name_faults[name],
                address=self._broken(name).expected,
            )
        return self.areas[name]

    def results(self, engine: Engine) -> Results:
        """Read an engine's results. Findings take their ages from these, even once it has gone on to other inputs."""
        self._last_results = {name: engine.values(self.areas[name]) for name in self.named(Role.FORMULA)}
        return self._last_results

    def changed_cells(self, name: str) -> dict[int, tuple[str, Any]]:
        """By position in a block: the recorded formula, and what the cell holds instead."""
        entry, area = self.entries[name], self.areas[name]
        recorded = expand(entry.formulas, area, self._targets, entry.by_column)
        cells = self.saved.cells(area)
        if cells == recorded:
            return {}
        return {
            index: (formula, found)
            for index, (formula, found) in enumerate(zip(recorded, cells, strict=True))
            if not same_formula(formula, found, area.sheet)
        }

    def change(
        self, inputs: Mapping[str, object], data: Mapping[str, Mapping[int, Value]] | None = None
    ) -> None:
        """Set input cells and cells of data, and recompute."""
        self.engine.change(self.typed_in(inputs, data), with_formulas=False)
        self._is_as_saved = False

    def typed_in(
        self, inputs: Mapping[str, object], data: Mapping[str, Mapping[int, Value]] | None = None
    ) -> dict[Place, Value]:
        """What to type into which cell, for inputs as given on the command line or in any language, and for data."""
        values: dict[Place, Value] = {
            (self.areas[name].sheet, *self.areas[name].cell(index)): value
            for name, cells in (data or {}).items()
            for index, value in cells.items()
        }
        unknown = _("{path} has no input {name}.{near} Its inputs: {items}.", path=self.saved.path)
        rules = {name: entry.rule for name, entry in self.entries.items() if entry.rule}
        for name, given in inputs.items():
            require_known(name, rules, unknown)
            area = self._area(name)
            place, value = (area.sheet, *area.cell(0)), rules[name].parse(name, given)
            if words := self.entries[name].spellings:
                values[place] = words[str(value)][0]
            else:
                values[place] = value if isinstance(value, str) else float(value)
        return values

    def input(self, name: str) -> object:
        """An input's number, text or choice, or None if its rule refuses what the cell holds."""
        entry, [value] = self.entries[name], self.given(name)
        if isinstance(entry.rule, Between):
            return value if entry.rule.accepts(value) else None
        if isinstance(entry.rule, AnyText):
            return None if value is None else entry.rule.parse(name, value)
        typed = str(value).casefold()
        return next((key for key, words in entry.spellings.items() if words[0].casefold() == typed), None)

    def case(self) -> AnyCase:
        """The case that the workbook now stands for: its fixed figures as written, the rest as they are."""
        data = {
            name: _array(entry.values if entry.is_fixed else self.given(name), entry)
            for name, entry in self.entries.items()
            if entry.role not in (Role.FORMULA, Role.INPUT)
        }
        inputs = {name: self.input(name) for name in self.named(Role.INPUT)}
        return AnyCase(self.record.kind, self.record.settings, data, inputs)

    def finding(
        self, kind: str, message: Label, name: str, index: int, expected: Value | Text, found: Value
    ) -> Finding:
        area, entry = self.areas[name], self.entries[name]
        cell, age = cell_name(*area.cell(index)), self._age(name, index)
        said = say(message, self.lang).rstrip(".")
        expected = say(expected, self.lang) if isinstance(expected, Text) else expected
        return Finding(kind, said, area.sheet, cell, entry.defined, age, expected, found, self.lang)

    def _broken(self, name: str) -> Finding:
        entry = self.entries[name]
        top, left, bottom, right = entry.corners
        return Finding(
            "name",
            say(self._name_faults[name], self.lang),
            entry.sheet,
            cell_name(top, left),
            entry.defined,
            expected=Area(entry.sheet, range(top, bottom + 1), range(left, right + 1)).address,
            found=self.saved.names.get(entry.defined.casefold()),
            lang=self.lang,
        )

    @cached_property
    def _targets(self) -> dict[str, Target]:
        return {
            name: Target(area, None if self.entries[name].shape else self.entries[name].defined)
            for name, area in self.areas.items()
        }

    def _as_written(self) -> set[Place]:
        if self.broken_names:
            return set()
        places: set[Place] = set()
        for name in self.named(Role.FORMULA):
            area, changed = self.areas[name], self.changed_cells(name)
            places |= {(area.sheet, *cell) for index, cell in enumerate(area.cells()) if index not in changed}
        return places

    def _age(self, name: str, index: int) -> float | None:
        key = self.entries[name].down
        if not key.endswith("ages"):
            return None
        entry = self.entries[key]
        if entry.formulas and entry.formulas[0].strip("{}") in self.entries:
            entry = self.entries[entry.formulas[0].strip("{}")]  # an echo may itself be the faulty cell
        ages = entry.values or self._last_results.get(key) or self.values(key)
        age = ages[index // len(self.areas[name].columns)]
        return age if is_number(age) else None  # type: ignore[return-value]


def _array(values: list[Value], entry: RecordedBlock) -> Any:
    if entry.role == Role.LISTED:  # texts, numbers and empty cells alike
        array = np.array(values, dtype=object)
    else:
        array = np.array([np.nan if value is None else value for value in values])
    return array.reshape(entry.shape) if entry.shape else array.item()
