"""Expected rates are read off the set's files, or are a table's published check values."""

from dataclasses import replace

import pytest

from xlgen.errors import InputError
from xlgen.sources.soa import read_soa_table, with_soa_trend


def projected(table, scale, base_year, **options):
    scale = f"soa:{scale}" if isinstance(scale, int) else scale
    return with_soa_trend(read_soa_table(f"soa:{table}"), scale, base_year, **options)


def test_scale_g2_gives_the_2012_iar_rates():
    reading = projected(2585, 2583, 2012)
    table = reading.figures
    q, f = table.qx["male"][30], table.trend["male"][30]
    assert (table.model, table.base_year) == ("yearly", 2012)
    assert [round(1000 * q * (1 - f) ** n, 3) for n in range(3)] == [0.741, 0.734, 0.726]
    assert table.trend["male"][103:].tolist() == [0.001] + [0] * 17
    assert "ends at age 105" in str(reading.notes[-1])


def test_the_austrian_trend_is_damped_as_its_description_says():
    assert projected(2959, 2963, 2001).figures.model == "damped"
    assert not projected(2959, 2963, 2001, model="damped").warnings
    assert "meant for the damped model" in str(projected(2959, 2963, 2001, model="exponential").warnings[0])


def test_a_scale_by_age_and_year_starts_from_its_youngest_age():
    table = projected(2585, 3135, 2014).figures
    assert (table.model, table.trend["male"].shape) == ("scale", (121, 80))
    assert table.trend_years[[0, -1]].tolist() == [1951, 2030]
    assert table.trend["male"][[0, 20], :2].tolist() == [[-0.0157, -0.007]] * 2


def test_a_base_year_after_the_scale_repeats_its_last_year():
    table = projected(2585, 3135, 2032).figures
    assert table.trend_years[-1] == 2032
    assert table.trend["male"][65, -3:].tolist() == [0.01] * 3


def test_a_scale_that_writes_improvement_as_negative_is_turned_round():
    assert projected(2585, 1441, 2012).figures.trend["male"][0] == 0.03092
    assert "a tenth" in str(projected(2586, 1440, 2012).warnings[0])


def test_a_scale_of_no_sex_serves_both_and_one_of_one_sex_does_not():
    male, female = read_soa_table("soa:2585"), read_soa_table("soa:2586")
    both = replace(male, figures=replace(male.figures, qx=male.figures.qx | female.figures.qx))
    trend = with_soa_trend(both, "soa:901", 2012).figures.trend
    assert {sex: rates[30] for sex, rates in trend.items()} == {"male": 0.0125, "female": 0.0125}
    with pytest.raises(InputError, match="both sexes"):
        with_soa_trend(both, "soa:2583", 2012)


def test_a_table_of_no_sex_takes_any_scale_with_a_warning():
    assert "Check that they match" in str(projected(831, 924, 1984).warnings[-1])


def test_a_scale_that_speaks_of_lambda_needs_a_model(xtbml):
    path = xtbml({60: 0.02, 61: 0.01}, kind="Projection Scale", comments="q(x) exp(-λ t)")
    with pytest.raises(InputError, match="Say which"):
        projected(2585, path, 2012)
    assert projected(2585, path, 2012, model="exponential").figures.model == "exponential"


@pytest.mark.parametrize(
    ("scale", "base_year", "model", "words"),
    [
        (2584, 2012, None, "for females, but the table is for males"),
        (835, 2012, None, "a mortality table, not an improvement scale"),
        (3139, 2012, None, "adjustment factors"),
        (2953, 2003, None, "numbered 1 to 120"),
        (2963, 2005, None, "counts time from 2001"),
        (3135, 1950, None, "cannot project from 1950"),
        (3135, 2014, "yearly", "cannot follow the yearly model"),
        (2583, 2012, "fading", "cannot follow the fading model"),
    ],
)
def test_refusals(scale, base_year, model, words):
    with pytest.raises(InputError, match=words):
        projected(2585, scale, base_year, model=model)


@pytest.mark.parametrize(
    ("values", "words"), [({60: 1.5, 61: 1.4}, "as fractions"), ({60: -0.01, 61: -0.02}, "rising or falling")]
)
def test_rates_of_doubtful_meaning_are_refused(xtbml, values, words):
    with pytest.raises(InputError, match=words):
        projected(2585, xtbml(values, kind="Projection Scale"), 2012)
