import numpy as np
import pytest

from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.graduation.fitting import fit_law
from xlgen.estimation.graduation.graduate import graduate_experience
from xlgen.estimation.graduation.precision import precision
from xlgen.mortality.laws import LAWS

AGES = np.arange(45, 90)
MAKEHAM = {"a": 2e-3, "b": 2e-5, "c": 1.1}
QX = LAWS["makeham"].qx(AGES, MAKEHAM)


def exact(lives, qx=QX, ages=AGES):
    return Experience.from_counts(ages, lives * qx, np.full(ages.size, lives))


def simulated(lives, qx, count):
    deaths = np.random.default_rng(3).binomial(lives, qx, (count, AGES.size))
    return [Experience.from_counts(AGES, each, np.full(AGES.size, lives)) for each in deaths]


def fit_of(data, model, method=None):
    return graduate_experience(data, model, method=method).pieces[0].fit


def test_a_constant_force_has_the_textbook_error():
    data = exact(1000, np.full(AGES.size, 0.02))
    error = np.sqrt(0.02 * 0.98 / 45_000) / 0.98  # of q, times the slope of −ln(1 − q)
    assert precision(fit_of(data, "exponential"), data).errors == pytest.approx([error], rel=1e-5)


def test_the_glms_errors_are_fishers_times_the_dispersion():
    [data] = simulated(20_000, QX, 1)  # Makeham's data, which a line does not fit
    fit = fit_of(data, "cloglog(1)")
    qx, powers = fit.qx(AGES), np.vander((AGES - 67) / 22, 2, increasing=True)
    weights = 20_000 * np.log(1 - qx) ** 2 * (1 - qx) / qx
    dispersion = data.deviance(qx) / 43
    errors = np.sqrt(dispersion * np.diag(np.linalg.inv(powers.T * weights @ powers)))
    assert dispersion > 2
    assert precision(fit, data).errors == pytest.approx(errors, rel=1e-5)


@pytest.mark.parametrize("method", ["absolute", "relative", "king-hardy"])
def test_other_methods_have_the_errors_that_they_show_in_simulation_and_no_limits(method):
    def fitted(data):
        if method == "king-hardy":
            return fit_of(data, "makeham", method)
        return fit_law(LAWS["makeham"], data, method)

    scatter = np.std([list(fitted(each).parameters.values()) for each in simulated(100_000, QX, 100)], axis=0)
    result = precision(fitted(exact(100_000)), exact(100_000))
    assert result.errors == pytest.approx(scatter, rel=0.2)
    assert np.isnan([result.lower, result.upper]).all()


def test_rates_alone_take_their_errors_from_the_residuals():
    noise = 0.03 * np.random.default_rng(4).standard_normal((60, AGES.size))
    data = [Experience.from_rates(AGES, QX * (1 + each)) for each in noise]
    fits = [fit_law(LAWS["makeham"], each, "relative") for each in data]
    errors = [precision(fit, each).errors for fit, each in zip(fits, data, strict=True)]
    scatter = np.std([list(fit.parameters.values()) for fit in fits], axis=0)
    assert np.mean(errors, axis=0) == pytest.approx(scatter, rel=0.25)


def test_limits_hold_with_twenty_deaths():
    law, truth = LAWS["gompertz"], {"b": 2e-5, "c": 1.1}
    held = []
    for data in simulated(20, law.qx(AGES, truth), 150):
        result = precision(fit_law(law, data, "likelihood"), data)
        held.append(~(result.lower > [2e-5, 1.1]) & ~(result.upper < [2e-5, 1.1]))
    assert np.mean(held, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)


def test_a_parameter_on_a_bound_has_no_error_and_still_widens_the_others():
    data = exact(1000)  # which speeds up, where Beard's law can only slow down
    beard, gompertz = (precision(fit_of(data, model), data) for model in ("beard", "gompertz"))
    slope_error = gompertz.errors[1] / fit_of(data, "gompertz").parameters["c"]
    assert np.isnan([beard.errors[2], beard.lower[2], beard.upper[2]]).all()
    assert beard.errors[1] > 1.5 * slope_error
    assert beard.rough
    assert not gompertz.rough


@pytest.mark.parametrize(("lives", "rough"), [(1000, True), (1_000_000, False)])
def test_a_hump_that_thin_data_barely_show_is_called_rough(lives, rough):
    law, ages = LAWS["heligman-pollard"], np.arange(91)
    data = exact(lives, law.qx(ages, dict(zip(law.names, law.starts[0], strict=True))), ages)
    assert precision(fit_of(data, law.name), data).rough == rough


def test_childhoods_parameters_get_no_error_from_adults_alone():
    data = exact(10_000)
    errors = precision(fit_of(data, "lazarus"), data).errors
    assert np.isnan(errors[3:]).all()


def test_a_fit_that_did_not_converge_has_no_errors():
    data = Experience.from_counts(range(60, 65), [0, 0, 5, 10, 10], [10] * 5)
    assert np.isnan(precision(fit_of(data, "cloglog(1)"), data).errors).all()
