import pytest

from xlgen.audit.comparing import differing, same_formula


@pytest.mark.parametrize(
    ("written", "saved"),
    [
        ("=IF(A1,1e-05,FALSE)", "=IF(A1, 0.00001, FALSE())"),
        ("='Generación'!F3*B2", "=Generación!F3*Base!B2"),
        ("=SUM($A$1:$A$1)", "=sum($A$1)"),
    ],
)
def test_respellings_are_the_same_formula(written, saved):
    assert same_formula(written, saved, "Base")


@pytest.mark.parametrize("saved", ['=$A2*B1&"a"', '=A2*B1&"A"', '=A2*Other!B1&"a"', '=A2*B10&"a"', 3, None])
def test_anything_else_is_a_change(saved):
    assert not same_formula('=A2*B1&"a"', saved, "Base")


def test_values_are_compared_relatively():
    assert differing([1e-30, 1.0, None, "a", 0.0], [2e-30, 1 + 1e-12, 0.0, "a", 1e-15], 1e-10) == [0, 2, 4]
    assert differing([0.0], [1e-15], 1e-10, floor=1e-14) == []


@pytest.mark.parametrize("padding", [0, 500])
def test_long_and_short_lists_differ_in_the_same_places(padding):
    pairs = [
        (1, 1.0),
        (1.0, 1 + 5e-10),
        (1.0, 1 + 2e-9),
        (0, 1e-13),
        (0, 1e-11),
        (float("nan"), 1.0),
        (2.0, -2.0),
    ]
    expected, found = zip(*pairs, *[(0.5, 0.5)] * padding, strict=True)
    assert differing(expected, found, 1e-9, 1e-12) == [2, 4, 5, 6]
