"""Wrong digits and skipped lines in graduated rates, whose logarithms lie on a smooth curve."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from xlgen.mortality.arrays import Floats

REACH = 5
"""The ages on each side through which a smooth curve is drawn."""
_DEGREE = 3
_TIMES_THE_ROUGHNESS = 12
"""How much farther from the curve than any neighbour a wrong figure must lie. Published tables have few such."""
_LEAST_MISS = 0.01
"""Of the figure. Less is of no account."""
_TIMES_SMOOTHER = 6
"""How much smoother a skipped line must leave the rates, once it is allowed for."""
_TIMES_THE_OTHER_RISES = 5
"""How much farther from their line than any other the rise over a skipped line must lie."""
_TIMES_THE_USUAL = 1.5
"""How much rougher than the ages on either side it may leave them."""
_NO_ROUGHNESS = 5e-4
"""What a cubic misses of any smooth law."""


def off_the_curve(logs: Floats, rounding: Floats) -> Iterator[tuple[int, float]]:
    """Each figure that lies far from a curve that its neighbours follow closely, and the curve's."""
    windows, doubt = _windows(logs), _windows(rounding).max(axis=1)
    ages = tuple(age for age in range(-REACH, REACH + 1) if age)
    neighbours = np.delete(windows, REACH, axis=1)
    level = neighbours @ _least_squares(ages)[0]
    misses = np.abs(windows[:, REACH] - level)
    is_off = misses > np.maximum(
        _LEAST_MISS, _TIMES_THE_ROUGHNESS * np.maximum(_roughness(neighbours, ages), doubt)
    )
    return ((at + REACH, float(np.exp(level[at]))) for at in np.flatnonzero(is_off).tolist())


def skips(logs: Floats, rounding: Floats) -> list[int]:
    """The indexes from which the figures lie on the curve only if each is taken for that of the next age."""
    windows, doubt = _windows(logs)[:, :-1], _windows(rounding).max(axis=1)
    as_given = tuple(range(-REACH, REACH))
    with_a_gap = tuple(age + (age >= 0) for age in as_given)
    allowed_for = np.maximum(_roughness(windows, with_a_gap), doubt / 2)
    roughness = _roughness(windows, as_given)
    # A step where two tables are joined is seldom so near a year's rise as to leave only the usual roughness.
    beside = np.pad(roughness, REACH, constant_values=np.nan)
    usual = np.fmax(np.fmax(beside[: -2 * REACH], beside[2 * REACH :]), np.maximum(doubt, _NO_ROUGHNESS))
    is_skip = (roughness > _TIMES_SMOOTHER * allowed_for) & (allowed_for <= _TIMES_THE_USUAL * usual)
    return [at + REACH for at in np.flatnonzero(is_skip).tolist()]


def double_rises(logs: Floats, rounding: Floats) -> list[int]:
    """The indexes at which the rise is twice what the rises around it call for. It needs no very smooth table."""
    rises, doubt = _windows(np.diff(logs)), _windows(rounding[1:]).max(axis=1)
    around = np.delete(rises, REACH, axis=1)
    ages = tuple(age + np.sign(age) / 2 for age in range(-REACH, REACH + 1) if age)
    usual = around @ _least_squares(ages, 1)[0]
    roughness, excess = np.maximum(_roughness(around, ages, 1), doubt), rises[:, REACH] - usual
    is_double = (excess > _TIMES_THE_OTHER_RISES * roughness) & (np.abs(excess - usual) < 2 * roughness)
    return [at + REACH + 1 for at in np.flatnonzero(is_double).tolist()]


def _windows(values: Floats) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(values, 2 * REACH + 1)


def _roughness(windows: Floats, ages: tuple[float, ...], degree: int = _DEGREE) -> Floats:
    """For each row of figures at these ages, the farthest that one lies from their least-squares polynomial."""
    fitted = windows @ (np.vander(ages, degree + 1, increasing=True) @ _least_squares(ages, degree)).T
    return np.abs(windows - fitted).max(axis=1)


@lru_cache
def _least_squares(ages: tuple[float, ...], degree: int = _DEGREE) -> Floats:
    """The matrix that turns figures at these ages into their polynomial's coefficients, from the constant on."""
    return np.linalg.pinv(np.vander(ages, degree + 1, increasing=True))
