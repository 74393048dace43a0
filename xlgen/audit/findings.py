"""What `verify` and `review` report."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from xlgen.errors import InputError, known_language
from xlgen.sheets.wording import Value
from xlgen.text import Label, _, figure, say


@dataclass(frozen=True)
class Finding:
    kind: str
    """name, input, data, formula, stored, error, model or check; from `review`, projection too."""
    message: str
    sheet: str
    cell: str
    name: str
    """The defined name that the cell belongs to."""
    age: float | None = None
    expected: Value = None
    found: Value = None
    lang: str = field(default="en", repr=False, compare=False)

    def __str__(self) -> str:
        line = _(
            "{cell}{age}: {message}. Expected {expected}, found {found}",
            cell=f"{self.sheet}!{self.cell}",
            age="" if self.age is None else _(" (age {age})", age=f"{self.age:g}"),
            message=self.message,
            expected=_shown(self.expected),
            found=_shown(self.found),
        )
        return say(line, self.lang)


def _shown(value: Value) -> Label:
    if value in (None, ""):
        return _("nothing")
    return figure(value) if isinstance(value, float) else str(value)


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


@contextmanager
def speaking(lang: str) -> Iterator[None]:
    """Put refusals in the language that the findings were asked for in."""
    known_language(lang)
    try:
        yield
    except InputError as error:
        if lang == "en":
            raise
        raise InputError(say(error.wording, lang)) from None
