"""The commonest sheets: one grid, under a title or a caption."""

from collections.abc import Sequence

from xlgen.sheets.blocks import Block
from xlgen.sheets.parts import Form, Grid, Heading, Part, Purpose, Sheet, Strip, Wide
from xlgen.text import Label


def working_sheet(
    title: Label,
    summary: Label,
    columns: Sequence[Block | Wide],
    cells: Sequence[Block] = (),
    *,
    heading: Label = "",
) -> Sheet:
    side = [Form(cells)] if cells else []
    return Sheet(title, summary, [Heading(heading or title), Grid(columns)], side, purpose=Purpose.WORKING)


def input_sheet(title: Label, summary: Label, columns: Sequence[Block | Wide]) -> Sheet:
    return Sheet(title, summary, [Heading(title), Grid(columns)], purpose=Purpose.INPUT)


def captioned_sheet(title: Label, summary: Label, columns: Sequence[Block], *side: Part) -> Sheet:
    """Workings under their summary."""
    return Sheet(title, summary, [Strip([], summary), Grid(columns)], side, purpose=Purpose.WORKING)
