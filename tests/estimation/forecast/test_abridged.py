import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlgen.estimation.forecast.abridged import abridged_table, group_ages, group_rates, group_sums

AGES = group_ages(100)


@given(st.lists(st.floats(0, 3), min_size=len(AGES), max_size=len(AGES)))
def test_any_rates_give_probabilities_and_a_consistent_table(rates):
    table = abridged_table(AGES, np.array(rates))
    assert ((table.qx >= 0) & (table.qx <= 1)).all()
    assert ((table.survival_ratios[:-1] >= 0) & (table.survival_ratios[:-1] <= 1 + 1e-12)).all()
    assert table.ex[0] == pytest.approx(table.years_lived.sum() / 100_000)


def test_a_constant_rate_gives_its_reciprocal_when_the_open_group_is_young():
    ages = group_ages(85)
    assert abridged_table(ages, np.full(len(ages), 0.02)).ex == pytest.approx(50)


def test_grouped_rates_are_the_life_tables_deaths_over_its_years_lived():
    qx = 0.001 * 1.06 ** np.arange(101)
    lx = np.cumprod(np.append(1, 1 - qx))
    grouped = group_rates(AGES, np.arange(101), (qx / (1 - qx / 2))[:, None])[:, 0]
    lived = (lx[80:85] + lx[81:86]).sum() / 2
    assert grouped[AGES == 80] == pytest.approx((lx[80] - lx[85]) / lived)


def test_a_missing_figure_spoils_its_group_unless_the_group_is_open():
    counts = np.ones((106, 1))
    counts[[7, 104]] = np.nan
    sums = group_sums(AGES, np.arange(106), counts)[:, 0]
    np.testing.assert_array_equal(sums[[0, 1, 2, 3, -1]], [1, 4, np.nan, 5, 5])
