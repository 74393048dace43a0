import numpy as np
import pytest
from scipy import optimize, stats

from xlgen.errors import InputError
from xlgen.estimation.graduation.experience import Experience, experience_of
from xlgen.estimation.graduation.fitting import fit_law
from xlgen.estimation.graduation.graduate import graduate_experience
from xlgen.estimation.graduation.models import law_named
from xlgen.mortality.laws import LAWS

# Ages and parameters, well away from the laws' starting values.
TRUTHS = {
    "exponential": (6, 76, [0.047]),
    "de-moivre": (12, 80, [86]),
    "gompertz": (40, 95, [2e-4, 1.075]),
    "makeham": (36, 95, [0.0002702165, 0.000054595, 1.0996287]),
    "makeham-2": (20, 95, [1e-3, 3e-5, 1e-5, 1.115]),
    "weibull": (40, 95, [3e-15, 7]),
    "pareto": (0, 14, [0.01, 0.6]),
    "kannisto": (80, 110, [1e-6, 0.135]),
    "lazarus": (0, 90, [8e-4, 8e-5, 1.09, 0.08, 0.3]),
    "thiele": (0, 90, [0.04, 1.2, 1.5e-3, 0.02, 27, 7e-5, 0.088]),
    "wittstein": (0, 90, [1.3, 15, 0.72, 104]),
    "heligman-pollard": (0, 90, [4e-3, 0.08, 0.16, 1.2e-3, 6, 25, 8e-5, 1.09]),
    "dormoy-1": (6, 76, [0.047]),
    "dormoy-2": (50, 80, [-0.04, 9e-4]),
    "dormoy-3": (50, 90, [0.3, -0.011, 1.05e-4]),
    "sang": (10, 85, [0.988, 92]),
    "babbage": (10, 80, [0.12, 85]),
    "perks": (40, 105, [1.5e-3, 3e-6, 1.135, 4e-6]),
    "beard": (60, 105, [2e-6, 0.13, 1.4]),
    "gamma-gompertz": (60, 105, [3e-6, 0.125, 0.18]),
    "kannisto-makeham": (50, 105, [1e-6, 0.135, 3e-3]),
    "carriere": (0, 95, [0.03, 0.6, 1.4, 0.02, 26, 8, 79, 12]),
    "gm(2,3)": (20, 90, [1e-3, 4e-4, -5, 3.4, -0.2]),
    "lgm(1,3)": (20, 90, [6e-4, -5, 3.4, 0.2]),
    "cloglog(4)": (20, 90, [-5, 3, 0.5, 0.2, -0.3]),
}


def generated(name):
    first, last, values = TRUTHS[name]
    law, ages = law_named(name), np.arange(first, last + 1)
    truth = dict(zip(law.names, values, strict=True)) | (
        {"centre": 55, "half_width": 35} if law.scaled else {}
    )
    return truth, Experience.from_counts(ages, 1e5 * law.qx(ages, truth), np.full(ages.size, 1e5))


def test_no_law_is_left_out():
    assert set(LAWS) <= set(TRUTHS)


@pytest.mark.parametrize("method", ["likelihood", "absolute", "relative"])
@pytest.mark.parametrize("name", TRUTHS)
def test_every_law_gives_back_its_parameters(name, method):
    truth, experience = generated(name)
    fit = graduate_experience(experience, name, method=method).pieces[0].fit
    assert fit.parameters == pytest.approx(truth, rel=1e-5, abs=0)
    assert fit.converged
    assert not fit.on_bounds


@pytest.mark.parametrize("last", [93, 94, 95])
def test_king_hardy_gives_back_makeham(last):
    truth, experience = generated("makeham")
    fit = graduate_experience(experience.between(36, last), "makeham", method="king-hardy").pieces[0].fit
    assert fit.parameters == pytest.approx(truth, rel=1e-9, abs=0)


def test_king_hardy_refuses_falling_mortality():
    with pytest.raises(InputError, match="no solution"):
        graduate_experience(generated("pareto")[1], "makeham", method="king-hardy")


@pytest.mark.parametrize("method", ["likelihood", "absolute", "relative"])
def test_each_method_minimises_its_own_criterion(portfolio, method):
    data = portfolio.between(45, 90)

    def criterion(point):
        qx = 1 - np.exp(-np.exp(point[0] + point[1] * data.ages) * np.expm1(point[1]) / point[1])
        return {
            "likelihood": -stats.binom.logpmf(data.deaths, data.exposures, qx).sum(),
            "absolute": ((qx - data.crude) ** 2).sum(),
            "relative": ((qx / data.crude - 1) ** 2).sum(),
        }[method]

    best = optimize.minimize(criterion, [-10, 0.09], method="Nelder-Mead", tol=1e-10).x
    fit = fit_law(LAWS["gompertz"], data, method)
    assert list(fit.parameters.values()) == pytest.approx(np.exp(best), rel=1e-5)


def test_a_fit_on_a_bound_says_so():
    result = graduate_experience(generated("pareto")[1], "gompertz")
    assert result.pieces[0].fit.on_bounds == ("c",)
    assert "rests on a bound of c" in str(result.warnings[0])


def test_a_fit_that_fails_says_so():
    # Every life dies at the last two ages and none before the third: the likelihood has no maximum.
    result = graduate_experience(
        Experience.from_counts(range(60, 65), [0, 0, 5, 10, 10], [10] * 5), "cloglog(1)"
    )
    assert not result.converged
    assert "did not converge" in str(result.warnings[0])


def test_relative_errors_warn_of_ages_without_deaths(portfolio):
    assert "left out" in str(graduate_experience(portfolio, "makeham", method="relative").warnings[0])


def test_heligman_pollard_converges_for_every_spanish_year(spain):
    errors = []
    for sex in ("male", "female"):
        for year in range(1908, 2024):
            data = experience_of(spain, sex, year).between(0, 90)
            fit = fit_law(LAWS["heligman-pollard"], Experience.from_rates(data.ages, data.crude), "relative")
            assert fit.converged, (sex, year)
            errors.append(np.abs(fit.qx(data.ages) / data.crude - 1).mean())
    assert np.median(errors) <= 0.095
