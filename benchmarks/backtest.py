"""Back-test the three projection methods: fit Spain's 1970-1996, and compare with 2006 and 2016 as observed.

Usage: python benchmarks/backtest.py, with XLGEN_SAMPLES naming the folder of the HMD files for Spain.
Prints the table of docs/choosing.md. Every setting but the years is its command's default.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import xlgen

FIRST, LAST, TESTED = 1970, 1996, (2006, 2016)
GROUPS = np.array([0, 1, *range(5, 96, 5)])  # the last only ends the group 90-94
OLDEST = 105


def observed(files, sex, year):
    """q by single age, read without xlgen."""
    deaths, exposures = (
        frame[frame["Year"] == year][sex.title()].to_numpy()[:OLDEST]
        for frame in (pd.read_csv(file, sep=r"\s+", skiprows=2) for file in files)
    )
    return np.append(deaths / (exposures + deaths / 2), 1)


def summary(qx):
    """From q by single age: the probability of dying in each group, e0 and e65."""
    lx = np.cumprod(np.append(1, 1 - qx))
    return 1 - lx[GROUPS[1:]] / lx[GROUPS[:-1]], lx.sum() - 0.5, lx[65:].sum() / lx[65] - 0.5


def forecasts(files, folder):
    """For each method, a function from the sex and the year to its summary."""
    years = f"{FIRST}-{LAST}"
    trend = xlgen.fit(*files, years=years, output=folder / "trend.xlsx").path
    law = xlgen.forecast("heligman-pollard", *files, years=years, output=folder / "law.xlsx").path
    logit = xlgen.forecast("life-expectancy", *files, years=years, output=folder / "logit.xlsx").path

    def read(book, sex, year, *names):
        return xlgen.read(book, *names, set={"sex": sex, "calendar_year": year})

    def abridged(sex, year):
        table = read(logit, sex, year, "ages", "forecast_qx", "forecast_ex", "forecast_status").set_index(
            "ages"
        )
        if table["forecast_status"][0] != "OK":
            sys.exit(f"life-expectancy does not cover {year}: {table['forecast_status'][0]}")
        return table["forecast_qx"][GROUPS[:-1]].to_numpy(), table["forecast_ex"][0], table["forecast_ex"][65]

    return {
        "`fit`": lambda *when: summary(read(trend, *when, "period_qx")["period_qx"].to_numpy()),
        "`heligman-pollard`": lambda *when: summary(
            read(law, *when, "forecast_qx")["forecast_qx"].to_numpy()
        ),
        "`life-expectancy`": abridged,
        f"none: the rates of {LAST}": lambda sex, _year: summary(observed(files, sex, LAST)),
    }


def main():
    if not os.environ.get("XLGEN_SAMPLES"):
        sys.exit(__doc__)
    files = [Path(os.environ["XLGEN_SAMPLES"], f"hmd-spain-{part}.txt") for part in ("deaths", "exposures")]
    print("| sex | year | method | q, ages 0-59 | q, ages 60-94 | e0 | e65 |")
    print("| --- | --- | --- | ---: | ---: | ---: | ---: |")
    old = GROUPS[:-1] >= 60
    with tempfile.TemporaryDirectory() as folder:
        methods = forecasts(files, Path(folder))
        for sex, word in (("male", "men"), ("female", "women")):
            for year in TESTED:
                true_qx, true_e0, true_e65 = summary(observed(files, sex, year))
                for name, method in methods.items():
                    qx, e0, e65 = method(sex, year)
                    errors = np.abs(qx / true_qx - 1)
                    print(
                        f"| {word} | {year} | {name} | {errors[~old].mean():.0%} | {errors[old].mean():.1%} "
                        f"| {e0 - true_e0:+.2f} | {e65 - true_e65:+.2f} |"
                    )


if __name__ == "__main__":
    main()
