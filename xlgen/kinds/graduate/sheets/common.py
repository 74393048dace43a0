"""What the sheets of a graduation share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlgen.mortality.arrays import Floats
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block
from xlgen.sheets.book import Chapter
from xlgen.sheets.parts import Chart, Part, Series, decades
from xlgen.text import Label, _

STATISTIC = formats.unbounded("0.000", 10_000_000)
P_VALUE = "[>=0.0001]0.0000;[<0]-0.0000;0.0E+00"
CRUDE_POINTS = Series("crude_qx_x", "crude_qx_y", "points")


@dataclass
class Curve:
    """A model's part of the workbook."""

    formula: str
    qx: Floats
    degrees: Block
    """The number of parameters, named `degrees`."""
    parts: list[Part]
    """For the Model sheet."""
    chapter: Chapter = field(default_factory=Chapter)


def age_chart(title: Label, ages: Floats, series: Sequence[Series], y_title: Label = "") -> Chart:
    """Of q on a log scale, unless another quantity is named."""
    return Chart(
        title, _("Age"), y_title or _("q (log scale)"), series, log=not y_title, x_range=decades(ages)
    )
