import numpy as np
import pytest
from scipy import stats

from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.graduation.goodness import goodness, group_ages
from xlgen.estimation.graduation.graduate import graduate_experience


def test_ages_are_grouped_until_they_expect_five_deaths():
    assert group_ages(np.array([1, 2, 2, 9, 4, 3, 6, 2, 1]), 5).number.tolist() == [1, 1, 1, 2, 3, 3, 4, 4, 4]


def test_the_statistics_equal_scipys(portfolio):
    data = portfolio.between(50, 90)
    qx = graduate_experience(data, "gompertz").qx
    tests, expected = goodness(data, qx, 2), data.exposures * qx
    cells = np.append(data.deaths, 3000 - data.deaths), np.append(expected, 3000 - expected)
    chi_square = stats.chisquare(*cells, ddof=41 - 1 + 2)
    assert (tests.chi_square, tests.chi_square_p) == pytest.approx(tuple(chi_square))
    assert tests.signs.p == pytest.approx(stats.binomtest(int((data.deaths > expected).sum()), 41).pvalue)


def test_runs_and_totals_by_hand():
    # Signs + + − (tie) − + −: three of each in four runs, and 14 of the 20 orders have four or fewer.
    data = Experience.from_counts(range(7), [12, 13, 8, 10, 9, 17, 7], [100] * 7)
    tests = goodness(data, np.full(7, 0.1), 0)
    assert (tests.signs.positive, tests.signs.negative, tests.runs.count) == (3, 3, 4)
    assert (tests.runs.mean, tests.runs.lower, tests.runs.p) == pytest.approx((4, 14 / 20, 1))
    assert tests.total_z == pytest.approx(6 / 63**0.5)
    assert tests.total_p == pytest.approx(2 * stats.norm.sf(6 / 63**0.5))


def test_a_wrong_curve_is_rejected(portfolio):
    tests = goodness(portfolio, graduate_experience(portfolio, "exponential").qx, 1)
    assert max(tests.chi_square_p, tests.runs.p) < 1e-6


def test_a_test_that_cannot_be_made_has_no_p_value():
    tests = goodness(Experience.from_counts([1, 2], [1, 1], [10, 10]), np.full(2, 0.1), 1)
    assert np.isnan([tests.chi_square_p, tests.signs.p, tests.runs.p]).all()
