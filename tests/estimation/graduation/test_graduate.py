import numpy as np
import pytest

from xlgen.errors import InputError
from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.graduation.graduate import given_law, graduate_experience


def test_best_ranks_by_aic_and_finds_a_makeham_curve(portfolio):
    best = graduate_experience(portfolio, "best")
    aics = [each.deviance + 2 * each.degrees for each in best.ranking if each.converged]
    assert aics == sorted(aics)
    assert best.model == best.ranking[0].model
    assert best.aic <= graduate_experience(portfolio, "makeham").aic < best.aic + 3


def test_joined_laws_are_each_fitted_to_their_own_ages(portfolio):
    joined = graduate_experience(portfolio, "exponential:0-39, gm(1, 2):40-79, kannisto:80-")
    young = portfolio.between(20, 39)
    assert joined.model == "exponential:20-39,gm(1,2):40-79,kannisto:80-90"
    assert joined.degrees == 6
    assert joined.qx[:20] == pytest.approx(young.deaths.sum() / young.exposures.sum())
    assert joined.qx[60:] == pytest.approx(graduate_experience(portfolio.between(80, 90), "kannisto").qx)
    assert "where they meet, at age 40" in str(joined.warnings[0])


def test_a_law_reaches_the_ages_that_were_not_observed():
    qx = 1 / (110 - np.arange(90, 100))
    observed = np.append(qx[:6], np.full(4, np.nan))
    assert graduate_experience(
        Experience.from_rates(range(90, 100), observed), "de-moivre"
    ).qx == pytest.approx(qx)


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        ("makehan", {}, "Did you mean makeham"),
        ("gm(1,1)", {}, "cannot be fitted"),
        ("cloglog", {"degree": 0}, "from 1 to 12"),
        ("makeham", {"degree": 3}, "belongs to the model cloglog"),
        ("makeham", {"method": "relativ"}, "Did you mean relative"),
        ("gompertz", {"method": "king-hardy"}, "makeham only"),
        ("whittaker", {"method": "absolute"}, "its own method"),
        ("whittaker", {"smoothing": float("nan")}, "will not do"),
        ("whittaker", {"order": 0}, "from 1 to 4"),
        ("moving-average", {"window": 4}, "odd number"),
        ("gompertz:20-50,makeham:52-90", {}, "no gap or overlap"),
        ("gompertz:20-50,makeham", {}, "like makeham:15-84"),
        ("gompertz:20-88,makeham:89-90", {}, "3 parameters, but only 2"),
    ],
)
def test_bad_settings_are_refused(portfolio, model, settings, message):
    with pytest.raises(InputError, match=message):
        graduate_experience(portfolio, model, **settings)


@pytest.mark.parametrize(("model", "method"), [("best", None), ("cloglog", None), ("makeham", "likelihood")])
def test_what_needs_deaths_is_refused_for_rates(portfolio, model, method):
    with pytest.raises(InputError, match="needs deaths and exposures"):
        graduate_experience(Experience.from_rates(portfolio.ages, portfolio.crude), model, method=method)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"b": 1e-5}, "takes the parameters b, c"),
        ({"b": -1e-5, "c": 1.1}, "parameter b"),
        ({"b": 1e-5, "c": 1}, "no value at age 20"),
    ],
)
def test_bad_given_parameters_are_refused(portfolio, parameters, message):
    with pytest.raises(InputError, match=message):
        given_law(portfolio, "gompertz", parameters)
