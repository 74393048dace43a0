import numpy as np
import pytest
from scipy import special

from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.graduation.graduate import graduate_experience


def test_the_moving_average_narrows_at_the_ends_and_spares_age_zero():
    rates = np.array([50, 1, 2, 4, 8, 16, 32]) / 1000
    expected = [50, 1, (1 * 2 + 2 * 3 + 4 * 2) / 7, 49 / 9, 98 / 9, (8 * 2 + 16 * 3 + 32 * 2) / 7, 32]
    assert graduate_experience(
        Experience.from_rates(range(7), rates), "moving-average"
    ).qx * 1000 == pytest.approx(expected)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_whittaker_on_rates_solves_the_classical_equations(portfolio, order):
    data = portfolio.between(50, 90)
    differences = np.diff(np.eye(41), order, axis=0)
    smoother = np.linalg.inv(np.eye(41) + 20 * differences.T @ differences)
    result = graduate_experience(
        Experience.from_rates(data.ages, data.crude), "whittaker", smoothing=20, order=order
    )
    assert special.logit(result.qx) == pytest.approx(smoother @ special.logit(data.crude))
    assert result.degrees == pytest.approx(np.trace(smoother))


def test_whittaker_minimises_the_penalised_deviance(portfolio):
    def objective(logits):
        return portfolio.deviance(special.expit(logits)) + 500 * (np.diff(logits, 2) ** 2).sum()

    logits = special.logit(graduate_experience(portfolio, "whittaker", smoothing=500).qx)
    for step in 1e-3 * np.eye(logits.size):
        assert objective(logits) < min(objective(logits + step), objective(logits - step))


def test_whittaker_is_smooth_and_unbiased_with_few_deaths():
    ages = np.arange(20, 71)
    deaths = np.random.default_rng(3).binomial(200, 5e-5 * 1.09**ages)
    assert (deaths == 0).sum() > 15
    result = graduate_experience(Experience.from_counts(ages, deaths, np.full(51, 200)), "whittaker")
    assert 200 * result.qx.sum() == pytest.approx(deaths.sum(), rel=1e-4)
    assert (np.diff(result.qx) > 0).all()


def test_whittaker_bridges_a_gap_and_spares_age_zero():
    rates = special.expit(-8 + 0.1 * np.arange(12))
    observed = np.concatenate([[0.03], rates[1:5], [np.nan], rates[6:]])
    assert graduate_experience(Experience.from_rates(range(12), observed), "whittaker").qx == pytest.approx(
        [0.03, *rates[1:]]
    )
