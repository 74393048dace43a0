"""Plainly synthetic tables."""

import numpy as np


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


def history_file(folder, years, ages=range(111), name="history.csv"):
    """Seeded Poisson deaths on a Gompertz curve that falls by 1.5% a year."""
    rng = np.random.default_rng(0)
    lines = ["year,age,sex,deaths,exposure"]
    for year in years:
        for sex, level in (("male", 1.0), ("female", 0.6)):
            rates = level * gompertz(111)[list(ages)] * np.exp(-0.015 * (year - years[0]))
            lines += [
                f"{year},{age},{sex},{rng.poisson(rate * 1e5)},100000"
                for age, rate in zip(ages, rates, strict=True)
            ]
    path = folder / name
    path.write_text("\n".join([*lines, ""]), encoding="utf-8")
    return path
