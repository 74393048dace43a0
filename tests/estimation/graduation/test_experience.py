from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from xlgen.errors import InputError
from xlgen.estimation.graduation.experience import Experience, experience_of
from xlgen.mortality.history import History

HISTORY = History(
    ages=np.array([60, 61, 62]),
    widths=np.array([1, 1, 0]),
    years=np.array([2000, 2001]),
    deaths={"male": np.array([[10.0, 14], [20, 18], [500, 500]])},
    exposures={"male": np.array([[995.0, 990], [0, 900], [5000, 5000]])},
    end_populations={"male": np.array([[1195.0, 990], [940, 900], [5000, 5000]])},
)


def test_central_exposure_gains_half_the_deaths_and_the_open_group_is_left_out():
    experience = experience_of(HISTORY, "male", 2000)
    assert experience.ages.tolist() == [60, 61]
    assert experience.crude == pytest.approx([0.01, np.nan], nan_ok=True)
    assert experience.deaths.tolist() == [10, 0]


def test_the_two_year_formula():
    assert experience_of(HISTORY, "male", 2000, two_year=True).crude == pytest.approx([12 / 1200, 19 / 950])


@pytest.mark.parametrize(
    ("history", "sex", "year", "message"),
    [
        (HISTORY, "female", 2000, "Choose from male"),
        (HISTORY, "male", 1999, "from 2000 to 2001"),
        (HISTORY, "male", 2001, "year after 2001"),
        (replace(HISTORY, end_populations={}), "male", 2000, "dated populations"),
        (replace(HISTORY, widths=np.array([5, 5, 0])), "male", 2000, "single age"),
    ],
)
def test_what_the_history_lacks_is_named(history, sex, year, message):
    with pytest.raises(InputError, match=message):
        experience_of(history, sex, year, two_year=True)


@pytest.mark.parametrize(("deaths", "lives"), [(0, 40), (3, 40), (40, 40), (900, 100_000)])
def test_bands_are_wilsons(deaths, lives):
    expected = stats.binomtest(deaths, lives).proportion_ci(0.9, "wilson")
    lower, upper = Experience.from_counts([50], [deaths], [lives]).bands(0.9)
    assert (lower[0], upper[0]) == pytest.approx(tuple(expected), abs=1e-14)


def test_deviance_is_twice_the_log_likelihood_ratio():
    deaths, lives, qx = np.array([0, 5, 9]), np.array([30, 40, 9]), np.array([0.02, 0.1, 0.8])
    ratio = stats.binom.logpmf(deaths, lives, deaths / lives) - stats.binom.logpmf(deaths, lives, qx)
    assert Experience.from_counts([1, 2, 3], deaths, lives).deviance(qx) == pytest.approx(2 * ratio.sum())


def test_a_negative_figure_is_refused_with_its_age():
    with pytest.raises(InputError, match="deaths at age 2"):
        Experience.from_counts([1, 2], [1, -1], [10, 10])
