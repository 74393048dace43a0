"""Synthetic histories with a known trend, for the tests of `fit`."""

import numpy as np
import pandas

LEVELS = {"male": 4e-5, "female": 2e-5}


def true_trend(ages):
    return 0.025 - 0.0002 * np.asarray(ages)


def true_qx(ages, year, sex="male"):
    ages = np.asarray(ages)
    return LEVELS[sex] * np.exp(0.095 * ages - true_trend(ages) * (year - 2000))


def history(
    ages=range(50, 98), years=range(1990, 2005), sexes=("male", "female"), lives=1e5, seed=None, factor=1
):
    """Deaths and central exposures in long form: binomial with a seed, and otherwise exactly as expected."""
    ages, random, frames = np.array(ages), np.random.default_rng(seed), []
    for sex in sexes:
        for year in years:
            qx = factor * true_qx(ages, year, sex)
            deaths = lives * qx if seed is None else random.binomial(int(lives), qx).astype(float)
            columns = {
                "year": year,
                "age": ages,
                "sex": sex,
                "deaths": deaths,
                "exposure": lives - deaths / 2,
            }
            frames.append(pandas.DataFrame(columns))
    return pandas.concat(frames, ignore_index=True)


def as_rates(frame):
    rates = frame.assign(qx=frame.deaths / (frame.exposure + frame.deaths / 2))
    return rates.drop(columns=["deaths", "exposure"])
