"""Expected rates are read off the set's files."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from xlgen.errors import InputError
from xlgen.sources.soa import read_soa_table


def select(table, age):
    return table.select_qx[table.sexes[0]][age - table.select_ages[0]]


def ultimate(table, age):
    return table.qx[table.sexes[0]][age - table.ages[0]]


def test_ages_below_the_ultimate_rates_take_the_longest_duration():
    reading = read_soa_table("soa:428")
    table = reading.figures
    assert (table.ages[0], table.ages[-1]) == (0, 105)
    assert table.select_qx["male"].shape == (81, 15)
    assert [ultimate(table, age) for age in (0, 1, 14, 15)] == [0.00077, 0.00047, 0.0004, 0.00052]
    assert any("ultimate rates begin at age 15" in str(note) for note in reading.notes)


def test_the_longest_duration_is_that_of_the_youngest_entrants(xtbml):
    path = xtbml({60: {1: 0.005, 2: 0.015}, 61: {1: 0.008, 2: 0.03}}, {62: 0.04, 63: 1})
    assert read_soa_table(path).figures.qx["male"].tolist() == [0.005, 0.015, 0.04, 1]


def test_durations_counted_from_zero():
    assert select(read_soa_table("soa:1447").figures, 40)[[0, 14]].tolist() == [0.00059, 0.00645]


@pytest.mark.parametrize(
    ("identity", "age", "rate"), [(811, 20, 0.0007), (2332, 60, 0.002746), (2371, 17, 0.000458)]
)
def test_a_select_period_of_one_year(identity, age, rate):
    assert select(read_soa_table(f"soa:{identity}").figures, age).tolist() == [rate]


def test_rates_by_attained_age_are_read_along_the_diagonal():
    am92, af92 = (read_soa_table(f"soa:{identity}").figures for identity in (2360, 2361))
    assert select(am92, 60).tolist() == [0.005774, 0.00868]  # the second stands in the row of age 61
    assert am92.select_ages[-1] == 89  # the file lacks q[90]+1
    assert select(af92, 90).tolist() == [0.053854, 0.066594]


def test_ultimate_rates_filed_under_the_age_at_selection():
    table = read_soa_table("soa:3601").figures
    assert (select(table, 50)[-1], ultimate(table, 65), table.ages[-1]) == (0.01477, 0.0195, 105)


def test_ages_with_no_first_year_rate_are_left_out():
    table = read_soa_table("soa:1076").figures
    assert (table.ages[0], table.select_ages[0]) == (16, 16)


@pytest.mark.parametrize(("identity", "last"), [(364, [0.80047, 1]), (2012, [0.852675, np.nan])])
def test_zeros_that_pad_a_row_are_not_rates(identity, last):
    row = select(read_soa_table(f"soa:{identity}").figures, 99)
    assert_array_equal(row[10:], last + [np.nan] * 13)


def test_the_ultimate_rates_alone():
    table = read_soa_table("soa:352/2").figures
    assert (table.ages[0], ultimate(table, 25), table.select_ages) == (25, 0.00114, None)


@pytest.mark.parametrize(
    ("rows", "first_ultimate", "words"),
    [
        ({60: {1: 0.01, 3: 0.03}, 61: {1: 0.01, 2: 0.02, 3: 0.03}}, 62, "age 60 has no value at duration 2"),
        ({60: {2: 0.01, 3: 0.03}, 61: {2: 0.02, 3: 0.03}}, 62, "from 0 or 1"),
        ({60: {1: 0.01, 2: 3}, 61: {1: 0.01, 2: 0.02}}, 62, "3 at age 60, duration 2"),
        ({60: {1: 0.01, 2: 0.02}, 61: {1: 0.01, 2: 0.02}}, 63, "ultimate rates begin at 63"),
    ],
)
def test_refusals(xtbml, rows, first_ultimate, words):
    with pytest.raises(InputError, match=words):
        read_soa_table(xtbml(rows, {first_ultimate: 0.1, first_ultimate + 1: 1}))
