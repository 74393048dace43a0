"""Fit Heligman-Pollard to every year and both sexes of a history, at ages 0 to 90, with no starting values.

Usage: python benchmarks/heligman_pollard.py DEATHS EXPOSURES
"""

import argparse
import time
from pathlib import Path

import numpy as np

from xlgen.estimation.graduation.experience import Experience, experience_of
from xlgen.estimation.graduation.fitting import fit_law
from xlgen.mortality.laws import LAWS
from xlgen.sources.files import read_history


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deaths", type=Path)
    parser.add_argument("exposures", type=Path)
    files = parser.parse_args()
    history = read_history(files.deaths, files.exposures, {}).figures
    experiences = [
        Experience.from_rates(range(91), experience_of(history, sex, int(year)).between(0, 90).crude)
        for sex in ("male", "female")
        for year in history.years
    ]
    start, start_cpu = time.perf_counter(), time.process_time()
    fits = [fit_law(LAWS["heligman-pollard"], rates, "relative") for rates in experiences]
    elapsed, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    errors = [
        data.mean_relative_error(fit.qx(data.ages)) for data, fit in zip(experiences, fits, strict=True)
    ]
    print(f"{len(fits)} fits in {elapsed:.1f} s ({cpu:.1f} s of processor time)")
    print(f"converged: {sum(fit.converged for fit in fits)}")
    print(f"on a bound: {sum(bool(fit.on_bounds) for fit in fits)}")
    print(f"mean relative error: median {np.median(errors):.2%}, worst {max(errors):.2%}")


if __name__ == "__main__":
    main()
