"""What `verify` reports."""

from dataclasses import dataclass
from pathlib import Path

from xlgen.sheets.wording import Value


@dataclass(frozen=True)
class Finding:
    kind: str
    """name, input, data, formula, stored, error, model or check."""
    message: str
    sheet: str
    cell: str
    name: str
    """The defined name that the cell belongs to."""
    age: float | None = None
    expected: Value = None
    found: Value = None

    def __str__(self) -> str:
        age = "" if self.age is None else f" (age {self.age:g})"
        expected, found = ("nothing" if each is None else each for each in (self.expected, self.found))
        return f"{self.sheet}!{self.cell}{age}: {self.message}. Expected {expected}, found {found}"


@dataclass(frozen=True)
class Report:
    path: Path
    kind: str
    source: str
    findings: list[Finding]
    """Causes first."""
    downstream: int
    """Cells that are wrong only because of the findings."""
    formulas: int
    compared: int
    """The formulas whose results were compared with NumPy's."""
    input_sets: int
    """The sets of inputs at which they were, the workbook's own included."""

    @property
    def ok(self) -> bool:
        return not self.findings
