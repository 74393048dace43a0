from itertools import combinations, groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from xlgen.estimation.comparison.grouping import grouped
from xlgen.estimation.comparison.hypotheses import comparison
from xlgen.estimation.graduation.experience import Experience
from xlgen.estimation.signs import runs_test, sign_test


def counted(deaths, exposures=1000):
    return Experience.from_counts(range(len(deaths)), deaths, np.broadcast_to(exposures, len(deaths)))


@pytest.mark.parametrize(
    ("deaths", "numbers", "ends"),
    [
        ([6, 6, 6], [1, 2, 3], [1, 1, 1]),
        ([5, 1, 9], [1, 1, 2], [0, 1, 1]),  # five deaths are too few
        ([9, 9, 4, 1], [1, 2, 2, 2], [1, 0, 0, 1]),  # those left over join the last group
        ([2, 2, 1], [1, 1, 1], [0, 0, 0]),
        ([2.7, 0.1, 2.2, 1, 9], [1, 1, 1, 1, 2], [0, 0, 0, 1, 1]),
        ([4.4, 0.2, 0.4, 1, 9], [1, 1, 1, 1, 2], [0, 0, 0, 1, 1]),  # 5.000000000000001 as floats
    ],
)
def test_grouping(deaths, numbers, ends):
    groups = grouped(np.array(deaths, dtype=float))
    assert (groups.number.tolist(), groups.ends.tolist()) == (numbers, ends)


def test_groups_follow_what_the_smaller_expects_and_not_what_it_had():
    small, large = counted([9, 0, 0, 3], 300), counted([1000] * 4, 100_000)
    for pair in ((small, large), (large, small)):
        assert comparison(*pair).groups.number.tolist() == [1, 1, 2, 2]


def test_an_age_that_one_lacks_is_left_out_of_both():
    found = comparison(counted([19, np.nan, 19]), counted([1, 50, 2]))
    assert found.differences == pytest.approx([0.018, np.nan, 0.017], nan_ok=True)


def test_a_group_shows_no_difference_just_because_one_is_older():
    """Both have rates of 1% and 10%. Deaths over exposure would give 7.8% against 1.9%."""
    found = comparison(counted([1, 30], [100, 300]), counted([900, 1000], [90_000, 10_000]))
    assert (found.chi_square.freedom, found.chi_square.statistic) == pytest.approx((1, 0))


def test_a_group_of_few_lives_has_mantel_and_haenszels_statistic():
    tables = [(5, 10, 2, 12), (4, 9, 3, 11), (4, 6, 1, 8)]
    one, lives, other, others = np.array(tables).T
    counts = stats.hypergeom(lives + others, one + other, lives)
    found = comparison(counted(one, lives), counted(other, others)).chi_square
    statistic = (one - counts.mean()).sum() ** 2 / counts.var().sum()
    assert (found.freedom, found.statistic) == pytest.approx((1, statistic))


@pytest.mark.parametrize("expected", [5.05, 5.5, 5.95, 12.2])
@pytest.mark.parametrize("order", [1, -1])
def test_the_chance_of_a_positive_sign_is_that_of_a_poisson_count(expected, order):
    pair = [counted([3] * 200, expected * 1000), counted([1e6] * 200, 1e9)][::order]
    above = stats.poisson.sf(int(expected), expected)
    assert comparison(*pair).tilt.chance == pytest.approx(above if order == 1 else 1 - above, abs=0.005)


@pytest.mark.parametrize(
    ("groups", "level", "made"),
    [
        (5, 0.05, []),
        (6, 0.05, ["signs", "wilcoxon"]),
        (9, 0.05, ["signs", "wilcoxon", "runs"]),
        (9, 0.001, []),
    ],
)
def test_a_test_that_could_never_be_significant_is_not_made(groups, level, made):
    found = comparison(
        counted([400] + [600] * (groups - 1), 9000), counted([500] * groups, 9000), level=level
    )
    assert [name for name in ("signs", "wilcoxon", "runs") if getattr(found, name).p >= 0] == made


@given(st.lists(st.tuples(st.integers(300, 306), st.integers(300, 306)), max_size=30))
def test_statistics_equal_scipys_with_ties_and_zeros(rows):
    """With equal exposures, whole differences of deaths have the ranks that q would have in exact arithmetic."""
    first, second = np.array([*rows, *[(306, 300)] * 6]).T
    found, gaps = comparison(counted(first, 700), counted(second, 700)), first - second
    assert found.signs.p == pytest.approx(stats.binomtest((gaps > 0).sum(), (gaps != 0).sum()).pvalue)
    wilcoxon = stats.wilcoxon(gaps, method="approx")
    assert min(found.wilcoxon.positive, found.wilcoxon.negative) == wilcoxon.statistic
    assert (-abs(found.wilcoxon.z), found.wilcoxon.p) == pytest.approx((wilcoxon.zstatistic, wilcoxon.pvalue))
    assert found.runs.count == len(list(groupby(np.sign(gaps[gaps != 0]))))
    tables = [[[a, 700 - a], [b, 700 - b]] for a, b in zip(first, second, strict=True)]
    total = sum(stats.chi2_contingency(table, correction=False).statistic for table in tables)
    assert (found.chi_square.statistic, found.chi_square.p) == pytest.approx(
        (total, stats.chi2.sf(total, gaps.size))
    )


@given(st.lists(st.sampled_from([1, -1, 0, np.nan]), max_size=11))
def test_the_runs_test_equals_a_count_of_every_arrangement(drawn):
    differences = np.array([*drawn, -1, 1])
    signs = differences[np.abs(differences) == 1]
    places = range(signs.size)
    counts = np.array(
        [len(list(groupby(at in plus for at in places))) for plus in combinations(places, (signs > 0).sum())]
    )
    seen, runs = len(list(groupby(signs))), runs_test(sign_test(differences))
    p = min(1, 2 * (counts <= seen).mean(), 2 * (counts >= seen).mean())
    assert (runs.count, runs.mean, runs.p) == pytest.approx((seen, counts.mean(), p))


def test_one_odd_sign_at_the_end_is_weak_evidence():
    """Two of its 97 places give two runs. The normal approximation would say p < 1e-11."""
    assert runs_test(sign_test(np.array([1.0] * 96 + [-1.0]))).p == pytest.approx(2 * 2 / 97)


def test_the_papers_sixty_positive_signs_two_sided():
    """Debón's table 1 prints the lower tail, 0.9928, for 60 of 97."""
    p = sign_test(np.array([1.0] * 60 + [-1.0] * 37)).p
    assert p == pytest.approx(2 * (1 - 0.9928 + stats.binom.pmf(60, 97, 0.5)), abs=1e-4)


def test_equal_experiences_have_no_signs_to_test():
    found = comparison(counted([10, 20], 1000), counted([30, 60], 3000))
    assert np.isnan([found.signs.p, found.wilcoxon.z, found.runs.p]).all()
    assert (found.runs.count, found.chi_square.freedom, found.chi_square.p) == pytest.approx((0, 2, 1))


def test_a_group_in_which_everyone_died_has_no_degree_of_freedom():
    chi = comparison(counted([10, 8], [100, 8]), counted([20, 7], [100, 7])).chi_square
    assert (chi.freedom, chi.statistic) == pytest.approx((1, 2 * 25 / (15 * 0.85)))
