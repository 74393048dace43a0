"""Readers of users' tables and histories."""

from pathlib import Path
from typing import Any

import numpy as np

from xlgen.mortality.history import History
from xlgen.mortality.table import Table
from xlgen.sources.options import HistoryOptions, TableOptions
from xlgen.sources.reading import Reading


def read_table(
    source: Path, options: TableOptions, *, base_year: int | None = None, sex: str | None = None
) -> Reading[Table]:
    header, *rows = (line.split(",") for line in source.read_text(encoding="utf-8").splitlines())
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    found: dict[str, Any] = {"qx": {}, "lambda": {}}
    for name, cells in columns.items():
        kind, _, rest = name.partition("_")
        if kind in found:
            power = "e-3" if rest.endswith("per_mille") else ""
            found[kind][rest.split("_")[0]] = np.array([float(cell + power) for cell in cells])
    ages = np.array([int(age) for age in columns["age"]])
    return Reading(Table(ages, found["qx"], base_year, trend=found["lambda"]), source.name)


def read_history(data: Path, exposures: Path, options: HistoryOptions) -> Reading[History]:
    def read(path: Path) -> Any:
        lines = path.read_text(encoding="utf-8").replace("+", "").splitlines()
        return np.loadtxt(lines[3:]).reshape(-1, 111, 5).T

    counts, exposed = read(data), read(exposures)
    sexes = {"male": 3, "female": 2, "unisex": 4}
    history = History(
        np.arange(111),
        np.array([1] * 110 + [0]),
        counts[0, 0].astype(np.int64),
        {sex: counts[column] for sex, column in sexes.items()},
        {sex: exposed[column] for sex, column in sexes.items()},
    )
    return Reading(history, data.name)
