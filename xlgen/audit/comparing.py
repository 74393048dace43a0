"""When two values, or two formulas, count as the same."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

TOLERANCE = 1e-9
"""Relative. Applications save 15 digits, and a result may amplify that rounding."""
DATA_TOLERANCE = 1e-14
SAVED_DECIMALS = 1e-20
"""LibreOffice saves some numbers to 20 decimal places, which leaves a tiny one few digits."""
_UNDERFLOW = 1e-290
_NUMBERS = (float, int)
_FEW = 200
"""More numbers than this are compared quicker by NumPy."""
# Gnumeric saves these functions under the names that Excel 2010 gave them.
_OLD_NAMES = {
    "BINOM.DIST": "BINOMDIST",
    "CHISQ.DIST.RT": "CHIDIST",
    "CHISQ.INV.RT": "CHIINV",
    "COVARIANCE.P": "COVAR",
    "F.DIST.RT": "FDIST",
    "F.INV.RT": "FINV",
    "GAMMA.DIST": "GAMMADIST",
    "GAMMA.INV": "GAMMAINV",
    "NORM.DIST": "NORMDIST",
    "NORM.INV": "NORMINV",
    "NORM.S.INV": "NORMSINV",
    "PERCENTILE.INC": "PERCENTILE",
    "POISSON.DIST": "POISSON",
    "QUARTILE.INC": "QUARTILE",
    "RANK.EQ": "RANK",
    "STDEV.P": "STDEVP",
    "STDEV.S": "STDEV",
    "T.INV.2T": "TINV",
    "VAR.P": "VARP",
    "VAR.S": "VAR",
}
_NEW_NAME = re.compile(r"_xlfn\.([A-Z0-9.]+)")

_TOKEN = re.compile(
    r"""(?P<text>"(?:[^"]|"")*")|'(?P<sheet>(?:[^']|'')*)'!|(?P<word>[^\W\d][\w.$]*!?|\$[\w$]+)"""
    r"""|(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<other>\S)"""
)


def differing(
    expected: Sequence[Any], found: Sequence[Any], tolerance: float, floor: float = 0.0
) -> list[int]:
    """The positions at which two lists of cell values disagree."""
    floor = max(floor, _UNDERFLOW)
    if len(expected) == len(found) > _FEW and {*map(type, expected), *map(type, found)} <= {*_NUMBERS}:
        ones, others = np.array(expected, float), np.array(found, float)
        with np.errstate(all="ignore"):  # an infinity
            are_near = np.abs(ones - others) <= tolerance * np.abs(others) + floor
        return np.flatnonzero((ones != others) & ~are_near).tolist()
    return [
        index
        for index, (one, other) in enumerate(zip(expected, found, strict=True))
        if one != other and not agree(one, other, tolerance, floor)
    ]


def agree(one: Any, other: Any, tolerance: float, floor: float) -> bool:
    """Whether two values are both numbers, and within the relative `tolerance` plus the absolute `floor`."""
    return (
        type(one) in _NUMBERS
        and type(other) in _NUMBERS
        and abs(one - other) <= tolerance * abs(other) + floor
    )


def snapped_to_zero(exact: Sequence[Any], saved: Sequence[Any]) -> set[int]:
    """The positions where a result is only rounding noise, and was saved as 0.

    Applications take a difference in the last bits, such as 1 − q where q is all but 1, for exactly 0.
    """
    noise = DATA_TOLERANCE * max([1, *(abs(value) for value in exact if is_number(value))])
    return {
        index
        for index, value in enumerate(exact)
        if saved[index] == 0 and is_number(value) and abs(value) < noise
    }


def is_number(value: object) -> bool:
    return type(value) in _NUMBERS


def is_formula(value: object) -> bool:
    return isinstance(value, str) and value.startswith("=")


def same_formula(expected: str, found: object, sheet: str) -> bool:
    """Whether a cell holds the expected formula, however it is spelt.

    Applications respell a formula on saving: its spaces, quotes, numbers, TRUE() and functions' names.
    """
    return expected == found or (is_formula(found) and _tokens(expected, sheet) == _tokens(str(found), sheet))


def with_old_names(text: str) -> str:
    return _NEW_NAME.sub(lambda match: _OLD_NAMES.get(match[1], match[0]), text)


def _tokens(formula: str, sheet: str) -> list[object]:
    tokens: list[object] = []
    for match in _TOKEN.finditer(re.sub(r"\b(TRUE|FALSE)\(\)", r"\1", with_old_names(formula))):
        if match["number"]:
            tokens.append(f"{float(match['number']):.14g}")
        elif match["sheet"]:
            tokens.append(match["sheet"].replace("''", "'").upper() + "!")
        else:
            tokens.append(match["text"] or match[0].upper())
    tokens = [token for token in tokens if token != sheet.upper() + "!"]
    # A range of one cell may be saved as the cell.
    for index in range(len(tokens) - 2, 0, -1):
        if tokens[index : index + 2] == [":", tokens[index - 1]]:
            del tokens[index : index + 2]
    return tokens
