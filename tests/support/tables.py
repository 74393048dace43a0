"""Plainly synthetic tables."""

import numpy as np

from xlgen.sources.files import read_tables


def table_file(folder, qx, trend=None, first_age=0, name="table.csv"):
    """The same rates for both sexes, in the columns of the catalogue's files."""
    trend = np.zeros(len(qx)) if trend is None else trend
    lines = ["age,qx_male_per_mille,lambda_male,qx_female_per_mille,lambda_female"]
    for age, (q, rate) in enumerate(zip(qx, trend, strict=True), first_age):
        lines.append(f"{age},{1000 * q:.15g},{rate},{1000 * q:.15g},{rate}")
    path = folder / name
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def gompertz(count=111):
    return np.minimum(0.9, 0.0002 * 1.08 ** np.arange(count))


def read_table(source, options, *, base_year=None, sex=None):
    """One file's table as it is given, not yet closed."""
    return read_tables([(source, sex)], options, base_year=base_year)[0]
