"""The last step of every writing command: from a case to a workbook on disk."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xlgen.api.arguments import DataFrame
from xlgen.api.frames import Named, frame_of
from xlgen.api.saving import check_replaceable, destination, save
from xlgen.errors import InputError, suggestion
from xlgen.mortality.table import Table
from xlgen.sheets.blocks import Role
from xlgen.sheets.book import Book
from xlgen.sheets.case import Case
from xlgen.sheets.kinds import layout
from xlgen.text import languages, say
from xlgen.xlsx.plan import Plan
from xlgen.xlsx.seal import is_untouched
from xlgen.xlsx.writer import workbook_bytes


@dataclass(frozen=True)
class Result:
    """A workbook that has been written."""

    path: Path
    title: str
    notes: list[str]
    """The source, and what was understood of it."""
    warnings: list[str]
    inputs: dict[str, object]
    """Every input cell's value, defaults included."""
    _named: dict[str, Named] = field(repr=False, compare=False)

    def frame(self, *names: str) -> DataFrame:
        """The named cells as NumPy computed them, in the form that `read` gives."""
        for name in names:
            if name not in self._named:
                raise InputError(f"{self.path} has no name {name}.{suggestion(name, self._named)}")
        return frame_of([self._named[name] for name in names])


@dataclass(frozen=True)
class Export:
    """A table to write beside the workbook, as a CSV file that `build` reads with no options."""

    path: str | Path
    table: Table


def checked_layout(case: Case) -> Book:
    """The case's book, unless it sets an input that does not exist or fails one of its own checks."""
    book = layout(case)
    known = [name for name, block in book.blocks.items() if block.role is Role.INPUT]
    for name in case.inputs:
        if name not in known:
            raise InputError(
                f"There is no input {name}.{suggestion(name, known)} The inputs: {', '.join(known)}."
            )
    for check in book.checks:
        if not check.passes:
            raise InputError(
                f'With these inputs the workbook would fail its check "{check.label}". Change them.'
            )
    return book


def write(
    book: Book,
    stem: str,
    output: str | Path | None,
    force: bool,
    lang: str | None,
    export: Export | None = None,
) -> Result:
    lang = lang or "en"
    if lang not in languages():
        raise InputError(f"lang cannot be {lang!r}: give one of {', '.join(languages())}.")
    path = destination(output, stem if lang == "en" else f"{stem}-{lang}")
    check_replaceable(path, force, is_untouched)
    plan = Plan(book, lang)
    files = {path: workbook_bytes(plan)}
    if export:
        if Path(export.path).suffix.lower() != ".csv":
            raise InputError(f"{export.path}: a table is exported as CSV. End its name in .csv.")
        content = files[Path(export.path)] = _csv(export.table)
        check_replaceable(
            Path(export.path), force, lambda file: file.is_file() and file.read_bytes() == content
        )
    for each, content in files.items():
        save(each, content)
    return _result(plan, path)


def _csv(table: Table) -> bytes:
    columns: dict[str, list[float]] = {"age": table.ages.tolist()}
    for sex in table.sexes:
        columns[f"qx_{sex}"] = table.qx[sex].tolist()
        if table.trend:
            columns[f"lambda_{sex}"] = table.trend[sex].tolist()
    if table.base_year:
        columns["base_year"] = np.full(len(table.ages), table.base_year).tolist()
    lines = [",".join(columns), *(",".join(map(repr, row)) for row in zip(*columns.values(), strict=True))]
    return "\n".join([*lines, ""]).encode("utf-8")


def _result(plan: Plan, path: Path) -> Result:
    case, blocks = plan.book.case, plan.blocks
    named = {
        name: Named(
            name, each.values, blocks[plan.placed[name].across].values if len(each.shape) == 2 else ()
        )
        for name, each in blocks.items()
        if each.block.public
    }
    return Result(
        path,
        say(case.title, plan.language),
        [say(note, plan.language) for note in case.notes],
        [say(warning, plan.language) for warning in case.warnings],
        {name: each.block.values for name, each in blocks.items() if each.block.role is Role.INPUT},
        named,
    )
