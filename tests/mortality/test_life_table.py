import numpy as np
import pytest

from xlgen.mortality import life_table

DE_MOIVRE = 1 / (50 - np.arange(50))  # the whole years lived are uniform on 0 to 49


def test_de_moivre_has_its_textbook_moments():
    assert life_table.survivors(DE_MOIVRE, 50) == pytest.approx(50 - np.arange(50))
    assert life_table.complete_expectancy(DE_MOIVRE)[[0, 10, 49]] == pytest.approx([25, 20, 0.5])
    variance = life_table.curtate_second_moment(DE_MOIVRE) - life_table.curtate_expectancy(DE_MOIVRE) ** 2
    assert variance[0] == pytest.approx((50**2 - 1) / 12)


def test_expectancy_goes_on_after_the_survivors_reach_zero():
    assert life_table.curtate_expectancy(np.array([1, 0.5, 1])).tolist() == [0, 0.5, 0]


def test_a_third_of_a_year_under_each_assumption():
    """The life-tables chapter's exercise 2, with one third where it has 0.3."""
    within = life_table.within_year(np.array([0.022]), np.array([1 / 3]))
    assert [round(1 - each[0], 8) for each in within.values()] == [0.00733333, 0.00738778, 0.00744249]
