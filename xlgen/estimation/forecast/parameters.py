"""Heligman and Pollard's law fitted to every year of a history, with parameters that can be compared.

Fitted alone, a year with a faint accident hump may spend that term on middle age: Spanish women's F then
jumps between 20 and 50 from one year to the next. So the law is first fitted to the mean of all the years,
with the hump among young adults, and each year is drawn towards that anchor in proportion to its own misfit.
Rates that follow the law exactly are not drawn at all.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlgen.estimation.graduation import Experience, fit_law
from xlgen.mortality.arrays import Floats
from xlgen.mortality.laws import LAWS, Law

LAW = LAWS["heligman-pollard"]
LEAST_AGES = 12
"""With deaths, for a year to be fitted."""

_SPREADS = np.array([2, 1, 1, 1, 0.3, 0.1, 2, 1])
"""How far the logarithms of A to H are expected to stray from the anchor's."""


@dataclass(frozen=True)
class YearlyFits:
    """NaN in a year that could not be fitted."""

    parameters: dict[str, Floats]
    errors: Floats
    """The mean of |fitted q / observed q − 1|."""


def fit_years(ages: Floats, qx: Floats) -> YearlyFits:
    """`qx` is by age and year. Ages without deaths are left out, as a relative error has no meaning there."""
    usable = (qx > 0) & (qx < 1)
    usable &= usable.sum(axis=0) >= LEAST_AGES
    points, errors = np.full((qx.shape[1], len(LAW.names)), np.nan), np.full(qx.shape[1], np.nan)
    if usable.any():
        mean = np.ma.log(np.ma.array(qx, mask=~usable)).mean(axis=1).filled(np.nan)
        young = _within(e=(2, 100), f=(15, 35))
        anchor = fit_law(young, Experience.from_rates(ages, np.exp(mean)), "relative").parameters
        for year in np.flatnonzero(usable.any(axis=0)):
            seen = usable[:, year]
            points[year], errors[year] = _fit_near(anchor, ages[seen], qx[seen, year])
    return YearlyFits(dict(zip(LAW.names, points.T, strict=True)), errors)


def _fit_near(anchor: dict[str, float], ages: Floats, qx: Floats) -> tuple[Floats, float]:
    from scipy.optimize import least_squares

    law = _within(f=(12, 40))
    alone = fit_law(law, Experience.from_rates(ages, qx), "relative", anchor)
    pull = np.sqrt(np.mean((alone.qx(ages) / qx - 1) ** 2)) / _SPREADS
    centre = np.log([anchor[name] for name in law.names])
    lower, upper = np.log([(each.lower, each.upper) for each in law.parameters]).T

    def errors(logs: Floats) -> Floats:
        return law.qx(ages, dict(zip(law.names, np.exp(logs), strict=True))) / qx - 1

    def penalised(logs: Floats) -> Floats:
        return np.concatenate([errors(logs), pull * (logs - centre)])

    best = least_squares(penalised, np.clip(centre, lower, upper), bounds=(lower, upper)).x
    # Seven digits are what the fit determines, and keep a parameter at its bound exactly constant.
    return np.array([float(f"{value:.7g}") for value in np.exp(best)]), float(np.abs(errors(best)).mean())


def _within(**ranges: tuple[float, float]) -> Law:
    parameters = (
        replace(each, lower=ranges[each.name][0], upper=ranges[each.name][1]) if each.name in ranges else each
        for each in LAW.parameters
    )
    return replace(LAW, parameters=tuple(parameters))
