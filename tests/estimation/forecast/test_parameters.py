import numpy as np
import pytest

from tests.support.forecasting import YEARS, true_parameters, true_qx
from xlgen.estimation.forecast.parameters import LAW, fit_years
from xlgen.mortality.life_table import complete_expectancy
from xlgen.sources.files import read_history

AGES = np.arange(100.0)


def test_rates_that_follow_the_law_give_back_its_parameters():
    fits = fit_years(AGES, np.transpose([true_qx(AGES, year) for year in YEARS]))
    found = np.transpose(list(fits.parameters.values()))
    np.testing.assert_allclose(found, [true_parameters(year) for year in YEARS], rtol=1e-5)


def test_a_year_with_too_few_deaths_is_not_fitted():
    qx = np.transpose([true_qx(AGES, year) for year in YEARS[:3]])
    qx[5:, 1] = 0
    assert np.isnan(fit_years(AGES, qx).errors).tolist() == [False, True, False]


def test_spanish_womens_hump_does_not_jump_and_life_expectancy_is_kept(samples):
    """Fitted one by one, these years put F anywhere from 19 to 50."""
    history = read_history(samples / "hmd-spain-deaths.txt", samples / "hmd-spain-exposures.txt", {}).figures
    qx = history.crude_qx("female")[:100, history.years >= 2010]
    fits = fit_years(AGES, qx)
    assert np.abs(np.diff(np.log(fits.parameters["f"]))).max() < 0.15
    fitted = LAW.qx(AGES[:, None], fits.parameters)
    assert complete_expectancy(fitted)[0] == pytest.approx(complete_expectancy(qx)[0], abs=0.3)
