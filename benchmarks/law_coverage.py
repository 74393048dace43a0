"""How often a law's 95% limits hold its true parameters, in seeded simulations of binomial deaths.

Usage: python benchmarks/law_coverage.py [RUNS]
"""

import argparse

import numpy as np

from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.graduation.fitting import fit_law
from xlgen.estimation.graduation.precision import precision
from xlgen.mortality.laws import LAWS

WHOLE_LIFE = (1e-3, 0.02, 0.12, 6e-4, 10, 21, 4e-5, 1.1)
SETTINGS = [  # law, ages, true parameters, and lives at each age
    ("gompertz", range(60, 91), (2e-5, 1.1), (15, 5000)),
    ("makeham", range(30, 91), (5e-4, 2e-5, 1.1), (300, 10_000)),
    ("beard", range(70, 106), (2e-6, 0.13, 1), (100, 10_000)),
    ("heligman-pollard", range(91), WHOLE_LIFE, (1000, 200_000)),
]


def report(name: str, ages: range, truth: tuple[float, ...], lives: int, runs: int) -> str:
    law, generator = LAWS[name], np.random.default_rng(1)
    qx = law.qx(ages, dict(zip(law.names, truth, strict=True)))
    results = []
    for deaths in generator.binomial(lives, qx, (runs, len(ages))):
        data = Experience.from_counts(ages, deaths, np.full(len(ages), lives))
        results.append(precision(fit_law(law, data, "likelihood"), data))
    shown = np.array([np.isfinite(each.errors) for each in results])
    missed = np.array([(each.lower > truth) | (each.upper < truth) for each in results])
    held = 1 - missed.sum(axis=0) / shown.sum(axis=0)
    return (
        f"{name}, {lives * qx.sum():.0f} deaths: held {held.min():.1%} to {held.max():.1%} by parameter; "
        f"errors withheld {1 - shown.mean():.0%}; called loose {np.mean([each.rough for each in results]):.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=int, nargs="?", default=200)
    runs = parser.parse_args().runs
    for name, ages, truth, sizes in SETTINGS:
        for lives in sizes:
            print(report(name, ages, truth, lives, runs), flush=True)


if __name__ == "__main__":
    main()
