"""Synthetic histories for the forecasts: Heligman and Pollard's law, with made-up trends in its parameters."""

import numpy as np
import pandas as pd

YEARS = (1980, 1984, 1991, 1992, 2000, 2005)
_IN_2000 = np.array([5e-4, 0.02, 0.1, 7e-4, 9, 22, 4e-5, 1.1])
_SLOPES = np.array([-0.04, -0.01, -0.005, -0.01, 0.004, -0.001, -0.02, 0.00005])
_LEVELS = {"male": 1, "female": 0.55}


def true_parameters(year, sex="male"):
    return _IN_2000 * np.exp(_SLOPES * (year - 2000)) * [1, 1, 1, _LEVELS[sex], 1, 1, _LEVELS[sex], 1]


def true_qx(ages, year, sex="male"):
    a, b, c, d, e, f, g, h = true_parameters(year, sex)
    x = np.asarray(ages, dtype=float)
    odds = a ** ((x + b) ** c) + d * np.exp(-e * np.log(np.maximum(x, 1e-9) / f) ** 2) + g * h**x
    return odds / (1 + odds)


def counts(sexes=("male", "female"), years=YEARS, last_age=104):
    """The deaths that 100,000 lives of each age would have, with their central exposure."""
    rows = [
        (sex, year, age, 1e5 * q, 1e5 * (1 - q / 2))
        for sex in sexes
        for year in years
        for age, q in enumerate(true_qx(range(last_age + 1), year, sex))
    ]
    return pd.DataFrame(rows, columns=["sex", "year", "age", "deaths", "exposure"])


def rates(**arguments):
    frame = counts(**arguments)
    return frame[["sex", "year", "age"]].assign(qx=frame["deaths"] / 1e5)


def model_tables(years=(2010, 2025, 2060), **arguments):
    """Later years of the same law, as levels 1, 2, 3 and so on."""
    frame = rates(years=years, **arguments)
    return frame.assign(level=frame.pop("year").map({year: at for at, year in enumerate(years, 1)}))
