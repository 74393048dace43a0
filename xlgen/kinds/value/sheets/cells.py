"""What the valuation's sheets share: amounts, and lines that are found by their number, with no search."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Details, Role, computed, constant, echo
from xlgen.sheets.checks import Check, status
from xlgen.sheets.parts import Sheet, Strip
from xlgen.text import Label, _

_INDEXED = re.compile(r"INDEX\(\{(\w+)")


MONEY = formats.unbounded("#,##0.00", 10**12)
_WIDE = 18


def money(
    name: str, label: Label, formula: str | Sequence[str], values: Any, **details: Unpack[Details]
) -> Block:
    return replace(computed(name, label, formula, values, MONEY, **details), width=_WIDE)


def shown(name: str, label: Label, of: str) -> Block:
    """An amount again, beside an input that moves it."""
    return echo(name, label, of, look="result", width=_WIDE)


def liability_strip(sheet: str) -> Strip:
    return Strip([shown(f"{sheet}_liability", _("Liability"), "liability"), status(f"{sheet}_status")])


def key(name: str, formula: str, values: Sequence[Label]) -> Block:
    """A text by which two things are told to be the same. It is indented, to stand clear of the figures."""
    return computed(name, _("Key"), formula, values, '"    "@', width=26)


def numbers(name: str, label: Label, count: int) -> Block:
    return constant(name, label, np.arange(1, count + 1), formats.WHOLE, Role.LISTED)


def years(name: str, count: int) -> Block:
    return constant(name, _("Years from now k"), np.arange(count), formats.WHOLE)


def pick(name: str, number: str) -> str:
    """The formula for the cell of the block `name` whose number is in the block `number`."""
    return f"INDEX({{{name}[:]}},{{{number}}})"


def nothing_inserted(sheets: list[Sheet]) -> Check:
    """A row or a column inserted in a block that INDEX reads would shift what it finds."""
    blocks = {block.name: block for sheet in sheets for block in sheet.blocks() if not block.copy_of}
    formulas = {each for block in blocks.values() for each in np.ravel(block.formula).tolist()}
    indexed = {name for formula in formulas for name in _INDEXED.findall(formula)} | {"lined_amount"}
    names = sorted(indexed & blocks.keys())
    formula = "+".join(f"ROWS({{{name}[:]}})*COLUMNS({{{name}[:]}})" for name in names)
    cells = sum(np.size(blocks[name].values) for name in names)
    return Check(
        _("No row or column has been inserted in the workings"), (formula, cells), (str(cells), cells)
    )
