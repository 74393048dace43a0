import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlgen.mortality.improvement import MODELS
from xlgen.mortality.projection import Assumptions, Projection
from xlgen.mortality.table import Table

AGES = np.arange(60, 64)
QX = {"male": np.array([0.02, 0.04, 0.5, 1]), "female": np.array([0.01, 0.03, 0.4, 1])}
TREND = {"male": np.full(4, 0.03), "female": np.full(4, 0.01)}
PARAMETERS = {"damping_years": 100, "fade_start": 5, "fade_end": 10}


def rates(year, table=None, **assumptions):
    projection = Projection(
        Table(AGES, QX, 2000, **{"trend": TREND} | (table or {})),
        Assumptions(2000, parameters=PARAMETERS, **assumptions),
    )
    return projection.in_years(np.full(4, year)).qx


def test_exponential_model_with_both_loadings():
    found = rates(2010, mortality_loading=-0.2, trend_loading=0.01)
    assert found[0] == pytest.approx(0.02 * 0.8 * math.exp(-0.04 * 10))


def test_unisex_mixes_base_rates_and_trends():
    assert rates(2010, male_weight=0.25)[0] == pytest.approx(0.0125 * math.exp(-0.015 * 10))


def test_before_the_base_year():
    assert rates(1990)[0] == pytest.approx(0.02 * math.exp(0.3))
    assert rates(1990, hold_before_base_year=True)[0] == 0.02


def test_damped_time():
    assert rates(2100, {"model": "damped"})[0] == pytest.approx(0.02 * math.exp(-0.03 * 100 * math.pi / 4))


def test_yearly_factors():
    assert rates(2003, {"model": "yearly"})[0] == pytest.approx(0.02 * 0.97 * 0.97 * 0.97)


@pytest.mark.parametrize("n", [-3, 1, 5, 6, 8, 10, 11, 60])
def test_fading_follows_the_dav_weight(n):
    weight = 1 if n <= 5 else 1 - (n - 5) * (n - 6) / (2 * 5 * n) if n <= 10 else 16 / (2 * n)
    table = {"model": "fading", "target_trend": {sex: np.full(4, 0.02) for sex in QX}}
    assert rates(2000 + n, table)[0] == pytest.approx(0.02 * math.exp(-n * (0.02 + weight * 0.01)))


@pytest.mark.parametrize(
    ("year", "factor"),
    [(1990, 1 / 0.9), (1999, 1 / 0.9), (2000, 1), (2001, 0.8), (2002, 0.8 * 0.95), (2004, 0.8 * 0.95**3)],
)
def test_a_scale_multiplies_each_years_rate(year, factor):
    scale = np.tile([np.nan, 0.1, 0.2, 0.05], (4, 1))
    table = {"model": "scale", "trend": dict.fromkeys(QX, scale), "trend_years": np.arange(1999, 2003)}
    assert rates(year, table)[0] == pytest.approx(0.02 * factor)


def test_prescribed_rounding_takes_an_exact_half_upwards():
    table = Table(
        AGES[:2], {"male": np.array([0.00075, 1])}, 2000, "yearly", {"male": np.full(2, 0.01)}, decimals=6
    )
    assert Projection(table, Assumptions(2000)).in_years(np.full(2, 2001)).qx[0] == 0.000743  # 0.0007425


def test_selection_applies_from_the_age_at_selection():
    factors = {"select_factors": dict.fromkeys(QX, np.array([0.5, 0.8, 0.9]))}
    assert rates(2000, factors, selection_age=61) == pytest.approx([0.02, 0.02, 0.4, 1])
    select = {"select_ages": AGES[:2], "select_qx": dict.fromkeys(QX, np.array([[0.001], [0.002]]))}
    assert rates(2000, select, selection_age=61) == pytest.approx([0.02, 0.002, 0.5, 1])


@given(
    st.integers(1700, 2300),
    st.floats(-1, 1000),
    st.floats(-0.4, 0.4),
    st.floats(0, 1),
    st.sampled_from([name for name in MODELS if name not in ("fading", "scale")]),
)
def test_rates_are_probabilities_and_the_last_is_one(year, loading, trend, weight, model):
    found = rates(year, {"model": model}, mortality_loading=loading, trend_loading=trend, male_weight=weight)
    assert ((found >= 0) & (found <= 1)).all()
    assert found[-1] == 1


def test_closing_adds_an_age_and_changes_no_rate():
    closed = Table(AGES[:3], {"male": QX["male"][:3]}, 2000, trend={"male": TREND["male"][:3]}).closed()
    assert closed.ages.tolist() == [60, 61, 62, 63]
    assert closed.qx["male"].tolist() == [0.02, 0.04, 0.5, 1]
    assert closed.trend["male"].tolist() == [0.03, 0.03, 0.03, 0]
