"""Probabilities from whatever a file gives: q, central rates m or survivors l, in any unit."""

import math
from dataclasses import replace
from itertools import pairwise

from xlgen.errors import InputError
from xlgen.sources.files.account import Account, whose
from xlgen.sources.files.ages import Age, finest
from xlgen.sources.files.choosing import Chooser, titled_measure
from xlgen.sources.files.grid import listed, shown
from xlgen.sources.files.series import Series
from xlgen.sources.files.units import rate_power, unit_name
from xlgen.sources.files.values import Values, read_values
from xlgen.sources.files.words import measure_of
from xlgen.text import Text, _

RATES = ("q", "m", "rate", "l")
"""In order of preference. "rate" is a word that actuaries use for q and demographers for m."""

_FAR_OFF = 7  # a slipped decimal point gives 10, less the noise of real rates


def find_rates(chooser: Chooser, preference: tuple[str, ...] = RATES) -> list[Series]:
    asked = chooser.account.options.get("rate_type", "").removeprefix("n")
    order = (asked, "rate", *preference) if asked else preference
    return chooser.measured(*order) or chooser.take(chooser.unlabelled())


def rate_type(series: Series, account: Account) -> str | None:
    """q, m, l or nq; None where only the caller's convention can say."""
    if "rate_type" in account.options:
        return account.options["rate_type"]
    measure = series.measure if series.measure in RATES else titled_measure(series, RATES)
    if series.measure not in RATES and _falls_like_survivors(read_values(series, account)):
        return "l"
    if measure == "rate":
        # Among the functions of a statistical office's life table, the "rate" is the central one.
        return "m" if "rate" in map(measure_of, (*series.keys, *series.constants)) else None
    return measure


def _falls_like_survivors(values: Values) -> bool:
    numbers = list(values.known.values())
    if len(numbers) < 4 or numbers[0] < 1 or not 0.6 * numbers[0] < numbers[1] <= numbers[0]:
        return False
    return sum(later > earlier for earlier, later in pairwise(numbers)) <= len(numbers) // 20


def probabilities(
    group: list[Values], kind: str, sex: str, chooser: Chooser, role: Text | None = None
) -> list[Values]:
    """Each series as probabilities of dying; for l and nq, over the whole of each age group."""
    account = chooser.account
    if kind == "l":
        what = _("Probabilities q, from the survivors l,")
        result = [_from_survivors(values) for values in group]
    else:
        power = rate_power(group, account)
        unit = unit_name(power)
        what = _("{role}, given {unit},", role=role or _("Probabilities q"), unit=unit)
        if kind == "m":
            what = _("Probabilities q = m / (1 + m/2), from central rates m {unit},", unit=unit)
        result = [_from_rates(values.scaled(power), kind, power) for values in group]
    chooser.report(what, sex, [values.series for values in group])
    return result


def _from_rates(values: Values, kind: str, power: int) -> Values:
    for age, rate in values.known.items():
        # A handful of lives at the oldest ages can give any central rate.
        largest = 1 if kind != "m" else math.inf if age.start >= 90 else 2
        if not 0 <= rate <= largest:
            raise values.refusal(
                age,
                f"the rate {shown(values.cell(age))} at age {age} is outside 0 to "
                f"{min(largest, 2) * 10**power}. Mend the cell, or set --rate-unit.",
            )
    if kind != "m":
        return values
    return replace(values, numbers={age: min(m / (1 + m / 2), 1.0) for age, m in values.numbers.items()})


def _from_survivors(values: Values) -> Values:
    """The last age has no probability, having no next; nor has an age that nobody reaches."""
    alive = values.numbers
    for age, number in values.known.items():
        if number < 0:
            raise values.refusal(age, f"the survivors at age {age} are negative. Mend the cell.")
    rates = dict.fromkeys(alive, math.nan)
    for age, following in pairwise(finest(alive)):
        if alive[following] > alive[age]:
            raise values.refusal(
                following,
                f"the survivors rise from age {age} to age {following}. Mend the cell; or, if these are "
                "not survivors, set --rate-type. See also --decimal.",
            )
        if alive[age] > 0:
            rates[age] = (alive[age] - alive[following]) / alive[age]
    return replace(values, numbers=rates)


def check_no_gap(values: Values, ages: list[Age]) -> None:
    for age, following in pairwise(ages):
        if following.start != age.end:
            missing = Age(age.end, following.start - age.end)
            series = values.series
            place = series.layout.grid.place(
                series.layout.rows[values.positions[following]], series.layout.age_column
            )
            which = (
                f" ({listed([*series.keys, series.date]).strip('; ')})" if series.keys or series.date else ""
            )
            raise InputError(
                f"{place}: age {missing} is missing{which}, between {age} and {following}. "
                "Every age needs its row."
            )


def far_off(rates: list[float]) -> list[int]:
    """The places of rates about ten times above or below their neighbours. Infancy is no fault."""
    found = []
    for at in range(1, len(rates) - 1):
        before, rate, after = rates[at - 1 : at + 2]
        if before > 0 and after > 0:
            usual = math.sqrt(before * after)
            high = rate > _FAR_OFF * usual and rate > 2 * max(before, after)
            if high or (rate < usual / _FAR_OFF and rate < min(before, after) / 2):
                found.append(at)
    return found


def warn_far_off(account: Account, file: str, sex: str, places: list[str]) -> None:
    if places:
        account.warn(
            _(
                "{file}: the rate {sex} is about ten times off its neighbours at age {ages}. Check it.",
                file=file,
                sex=whose(sex),
                ages=listed(places, 8),
            )
        )
