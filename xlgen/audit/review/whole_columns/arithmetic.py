"""Filled formulas whose arithmetic cannot be meant, whatever the column is for."""

import re

import numpy as np

from xlgen.audit.review.fault import Fault, moved
from xlgen.audit.review.figures import SeriesFigures
from xlgen.audit.review.formulas import range_of
from xlgen.audit.review.whole_columns.columns import SHORTEST, FilledColumn, Operand
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.layouts.ages import OLDEST
from xlgen.sources.files.meaning.words import AGE_HEADER, life_table_symbol
from xlgen.sources.vocabulary import Words, plain, says
from xlgen.text import _

_TWO_CELLS_ALONE = re.compile(r"(?:^=|\()□([-+/])□(?=\)|$)")
_WRONG_DISCOUNT = re.compile(r"/\(1-□\)|\(1-□\)\^\(?-|(?<=[=(])1\*\(1\+□\)")
_ADDED_FACTOR = re.compile(r"(?<=[□)\w])\+\(1[-+]□\)(?:\^(?:□|\(-?□[-+\d.]*\)))?(?=[-+),]|$)")
_ONE_PLUS = re.compile(r"\*\(1\+□\)|^=\(1\+□\)\*|(?<=[=,])1\+□\)?$")
_ONE_PLUS_SURVIVAL = re.compile(r"^=1\+EXP\(-□\)$")
_SUM_OF_TWO = re.compile(r"=□\+□|=\(□\+□\)/□")
_PRODUCT_OF_TWO = re.compile(r"^=(?:1-)?\(?(?:□|\(□-□\))\*□\)?$")
_ROUNDED_SUM = re.compile(r"=(ROUND\w*|INT)\(□\+□(,\d+)?\)")
_OPERAND = re.compile("[□▭]")
_TIME = Words(r"<header.year>|<column.duration>|^[tnk]$")
_FRACTION = Words("<measure.q>|<life_table.survival>|<measure.rate>|<measure.factor>|<column.discount>")
_COUNTS = tuple("ldLTDNSCMR")
_LEAST_RISE = 5
"""Of rates of death, from their lowest to their highest. Rates of interest or of inflation rise less."""
_LONGEST_COUNTDOWN = 40
_HIGHEST_GROWTH = 1.2
"""A constant between 1 and this, such as 1.04, is a factor of growth."""
_ROUNDING = 1e-6
_FACTOR = (0.5, 2)
"""The range of a loading, or of another multiple of rates."""


def senseless(column: FilledColumn) -> Fault | None:
    tests = (
        _same_cell_twice,
        _counting_down,
        _wrong_discount,
        _adding_a_factor,
        _adding_to_rates,
        _adding_a_fraction,
        _growing_by_deaths,
        _probabilities_above_1,
        _multiplying_counts,
        _adding_to_survivors,
    )
    return next(filter(None, (test(column) for test in tests)), None)


def _same_cell_twice(column: FilledColumn) -> Fault | None:
    """A difference, a ratio or a mean of one cell with itself, as in `=I4-I4` for `=I4-I5`."""
    references = column.run.shape.references
    for match, (one, other) in column.matches(_TWO_CELLS_ALONE):
        is_a_doubling = match[1] == "+" and not column.code[match.end() :].startswith(")/2")
        if references[one.index] == references[other.index] and one.moves and not is_a_doubling:
            return column.fault(_("the formula takes the same cell twice"), _("two different cells"))
    return None


def _counting_down(column: FilledColumn) -> Fault | None:
    """Ages that run down past 0, years that run down from their first, or a count that turns round."""
    if column.code != "=□-1" or not column.is_recursion or column.operands[0].steps != (-1,):
        return None
    before = column.around.numbers([moved(column.run.cells[0], column.run.down, -back) for back in (3, 2, 1)])
    if AGE_HEADER.fullmatch(plain(column.header)) and column.values[-1] < 0:
        return column.fault(_("the ages count down past 0"), _("ages that count up"))
    counts_time = _TIME.search(plain(column.header)) or column.values[-1] < -_LONGEST_COUNTDOWN
    if (before[-1] in (0, 1) and counts_time) or (np.diff(before) == 1).all():
        return column.fault(_("the count runs backwards from here"), _("a count that goes up"))
    return None


def _wrong_discount(column: FilledColumn) -> Fault | None:
    """1/(1 − i), or 1*(1 + i), for 1/(1 + i)."""
    for _match, [rate] in column.matches(_WRONG_DISCOUNT):
        if not rate.moves and (
            says("column.interest", rate.header) or rate.at(column.middle) in column.around.interest_rates
        ):
            return column.fault(_("the discount factor is miswritten"), "1/(1 + i)")
    return None


def _adding_a_factor(column: FilledColumn) -> Fault | None:
    """As in `=B2+(1+i)`, whose brackets are those of a product. Adding v^t to a running total is an annuity."""
    for match, _operands in column.matches(_ADDED_FACTOR):
        if not ("^" in match[0] and column.is_recursion):
            return column.fault(_("a factor such as (1 + i) or (1 − q) is added"), _("a product"))
    return None


def _adding_to_rates(column: FilledColumn) -> Fault | None:
    """Rates of death plus a loading of about 1. Where the sum is exactly 1, it is a check of q and p."""
    terms = [values for values, _operands in _two_terms(column)]
    for rates, other in zip(terms, terms[::-1], strict=True):
        is_a_factor = _FACTOR[0] < np.nanmedian(other) < _FACTOR[1] and not np.allclose(other, 1)
        if is_a_factor and _are_rates_of_death(rates) and not np.isclose(np.nanmedian(column.values), 1):
            return column.fault(_("a factor is added to rates of death"), _("a product"))
    return None


def _adding_a_fraction(column: FilledColumn) -> Fault | None:
    """An amount plus a probability, a rate or a discount factor. An age may have a fraction added to it."""
    terms = _two_terms(column)
    for (fractions, operands), (amounts, _others) in zip(terms, terms[::-1], strict=True):
        headed = [each for each in operands if each.moves and _is_headed_as_a_fraction(each)]
        is_told = all(each in headed or not each.moves for each in operands)
        is_fraction = _are_fractions(fractions) and (
            is_told or _fall_from_1(fractions) or _are_rates_of_death(fractions)
        )
        if not operands:  # half a unit is added to round, and a whole number is an amount
            is_fraction = 0 < fractions[0] < _HIGHEST_GROWTH and fractions[0] % 0.5 != 0
        if is_fraction and np.nanmedian(np.abs(amounts)) > (2 if headed and is_told else OLDEST):
            return column.fault(_("a probability, a rate or a factor is added to an amount"), _("a product"))
    return None


def _growing_by_deaths(column: FilledColumn) -> Fault | None:
    if any(_are_rates_of_death(each.values) for _match, [each] in column.matches(_ONE_PLUS)):
        return column.fault(_("the formula takes 1 + q for the chance of surviving"), "1 − q")
    if any(
        _are_rates_of_death(each.values.clip(0, 1)) for _match, [each] in column.matches(_ONE_PLUS_SURVIVAL)
    ):
        return column.fault(_("the probabilities are above 1"), "1 − exp(−μ)")
    return None


def _probabilities_above_1(column: FilledColumn) -> Fault | None:
    """A probability made of probabilities alone, with nothing that could make it per mille, and yet above 1."""
    is_a_probability = life_table_symbol(column.header) in ("q", "p")
    is_plain = "+" in column.code and not column.code.strip("=□+-*()1")
    if not (is_a_probability and is_plain and np.nanmedian(column.values) > 1 + _ROUNDING):
        return None
    others = [each for each in column.operands if not each.is_own]
    if others and all(each.moves and _are_fractions(each.values) for each in others):
        return column.fault(_("the probabilities are above 1"), _("a probability"))
    return None


def _multiplying_counts(column: FilledColumn) -> Fault | None:
    """A product of a life table's counts, such as T(x)·l(x). That of two columns of survivors is a joint life's."""
    for _match, operands in column.matches(_PRODUCT_OF_TWO):
        steps = {step for each in operands for step in each.steps}
        of_one_column = len({each.line for each in operands}) == 1 and np.nanmedian(operands[0].values) > 1
        of_neighbours = of_one_column and len(steps) == 2 and None not in steps and np.ptp([*steps]) == 1
        symbols = {each.symbol for each in operands}
        of_unlike_counts = symbols <= {*_COUNTS} and len(symbols) > 1 and symbols != {"D", "l"}
        if of_neighbours or (of_unlike_counts and all(np.nanmedian(each.values) > 1 for each in operands)):
            return column.fault(_("two counts of a life table are multiplied"), _("their ratio"))
    return None


def _adding_to_survivors(column: FilledColumn) -> Fault | None:
    """l(x) + l(x+1), or l(x) + d(x). But l(x+1) + d(x) is right."""
    if not _SUM_OF_TWO.fullmatch(column.code) or column.is_recursion:
        return None
    one, other, *divisor = column.operands
    if any(each.line != one.line for each in divisor):
        return None
    are_survivors = one.symbol == "l" or life_table_symbol(column.header) == "d"
    of_neighbours = one.line == other.line and are_survivors and one.moves and other.moves
    with_its_deaths = {one.symbol, other.symbol} == {"l", "d"} and one.steps == other.steps == (0,)
    if of_neighbours or with_its_deaths:
        return column.fault(_("survivors are added to, not subtracted from"), _("a difference"))
    return None


def _two_terms(column: FilledColumn) -> list[tuple[Floats, list[Operand]]]:
    """The values and the references of each term of a sum, if it has two and one is a lone cell or number.

    The other's values are the difference, so that nothing need be evaluated.
    """
    if _ROUNDED_SUM.fullmatch(column.code) and not column.is_recursion:
        return [(each.values, [each]) for each in column.operands]
    outside = column.code[1:]
    while (
        "(" in outside
        and (bare := re.sub(r"\([^()]*\)", lambda each: "_" * len(each[0]), outside)) != outside
    ):
        outside = bare
    if outside.count("+") != 1 or re.search("[-<>=&]", outside):
        return []
    if column.is_recursion and not abs(column.values[0]) > OLDEST:  # a running total of fractions
        return []
    cut = 1 + outside.index("+")
    first, second = column.code[1:cut], column.code[cut + 1 :]
    count = len(_OPERAND.findall(first))
    terms = [(first, column.operands[:count]), (second, column.operands[count:])]
    for (text, operands), (_text, others) in zip(terms, terms[::-1], strict=True):
        if (values := operands[0].values if text == "□" else _constant(column, text)) is not None:
            return [(values, operands), (column.values - values, others)]
    return []


def _constant(column: FilledColumn, text: str) -> Floats | None:
    """A number, or the name of an input, as a value for each row."""
    if re.fullmatch(r"\d+\.?\d*", text):
        return np.full(len(column.values), float(text))
    named = column.around.book.formulas.named(column.run.shape).get(text)
    place = range_of(named.references[0], column.middle).cell if named and named.code == "=□" else None
    return column.around.numbers([place] * len(column.values)) if place else None


def _is_headed_as_a_fraction(operand: Operand) -> bool:
    return operand.symbol in ("q", "p") or bool(_FRACTION.search(plain(operand.header)))


def _are_fractions(values: Floats) -> bool:
    """Whether all lie from 0 to 1, and most of them strictly."""
    given = values[np.isfinite(values)].round(9)
    return bool(len(given) >= SHORTEST and 0 <= given.min() <= given.max() <= 1 and np.median(given % 1) > 0)


def _fall_from_1(values: Floats) -> bool:
    """As chances of surviving and discount factors do."""
    return bool(values[0] > _FACTOR[0] and (np.diff(values[values > _ROUNDING]) < 0).all())


def _are_rates_of_death(values: Floats) -> bool:
    given = values[values > 0]
    return (
        _are_fractions(values)
        and given.max() > _LEAST_RISE * given.min()
        and SeriesFigures(given).rise_as_rates_do
    )
