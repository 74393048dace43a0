"""The CSV file that `export` writes beside a workbook."""

from pathlib import Path

import numpy as np

from xlgen.errors import refusal
from xlgen.mortality.table import Table
from xlgen.writing.saving import check_replaceable


def export_path(export: str | Path, content: bytes, force: bool) -> Path:
    """Refuses a place where writing `content` would lose something."""
    path = Path(export)
    if path.suffix.lower() != ".csv":
        raise refusal("{path}: an export is written as CSV. End its name in .csv.", path=path)
    check_replaceable(path, force, lambda file: file.is_file() and file.read_bytes() == content)
    return path


def table_csv(table: Table) -> bytes:
    """In the form that `build` reads with no options."""
    columns = _by_age_and_year(table) if table.matrix else _by_age(table)
    lines = [",".join(columns), *(",".join(map(repr, row)) for row in zip(*columns.values(), strict=True))]
    return "\n".join([*lines, ""]).encode("utf-8")


def _by_age(table: Table) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {"age": table.ages.tolist()}
    for sex in table.sexes:
        columns[f"qx_{sex}"] = table.qx[sex].tolist()
        if table.trend:
            columns[f"lambda_{sex}"] = table.trend[sex].tolist()
    if table.base_year:
        columns["base_year"] = [table.base_year] * len(table.ages)
    return columns


def _by_age_and_year(table: Table) -> dict[str, list[float]]:
    assert table.matrix
    ages, years = np.meshgrid(table.ages, table.matrix.years, indexing="ij")
    columns = {"age": ages, "calendar_year": years} | {
        f"qx_{sex}": table.matrix.qx[sex] for sex in table.sexes
    }
    return {name: np.ravel(values).tolist() for name, values in columns.items()}
