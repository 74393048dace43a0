"""A user's mortality table."""

from dataclasses import replace

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.table import Table
from xlgen.sources.files.account import Account, whose
from xlgen.sources.files.ages import Age, finest
from xlgen.sources.files.choosing import Chooser, titled_measure
from xlgen.sources.files.grid import listed
from xlgen.sources.files.opening import Source, read_series
from xlgen.sources.files.rates import (
    RATES,
    check_no_gap,
    far_off,
    find_rates,
    probabilities,
    rate_type,
    warn_far_off,
)
from xlgen.sources.files.selection import find_select_columns, with_select_rates, with_selection_factors
from xlgen.sources.files.series import Series
from xlgen.sources.files.trend import find_trends, with_trends
from xlgen.sources.files.values import Values, read_values
from xlgen.sources.files.words import base_year_in
from xlgen.sources.options import TableOptions
from xlgen.sources.reading import Reading
from xlgen.text import _


def read_table(
    source: Source, options: TableOptions, *, base_year: int | None = None, sex: str | None = None
) -> Reading[Table]:
    """The table as the file gives it, not yet closed. `sex` labels rates of no stated sex."""
    account = Account.checked(options, TableOptions)
    chooser = Chooser(read_series(source, account), account, sex if sex in ("male", "female") else None)
    if not account.options.keys() & {"trend_file", "selection_file"}:
        account.check_matched(chooser.files)  # now, as a misspelt option causes other refusals
    named = chooser.named("rate_column", RATES)
    select = find_select_columns(chooser)
    trends = find_trends(chooser)
    chosen = _rate_columns(named or find_rates(chooser), chooser)
    rates = {sex: _read_rates(series, sex, chooser) for sex, series in chosen.items()}
    table = _assembled(rates, account)
    table = with_select_rates(table, select, chosen, chooser)
    table = with_trends(table, trends, account)
    table = with_selection_factors(table, account)
    table = replace(table, base_year=_base_year(base_year, table, list(chosen.values()), chooser))
    account.check_matched(chooser.files)
    account.note(_("The table runs from age {first} to {last}.", first=table.ages[0], last=table.ages[-1]))
    chooser.report_left_out()
    return Reading(table, _name(list(chosen.values())), tuple(account.notes), tuple(account.warnings))


def _rate_columns(candidates: list[Series], chooser: Chooser) -> dict[str, Series]:
    if not candidates:
        raise InputError(
            f"{chooser.files}: no column of rates was found among: {listed(chooser.found)}. Name it with "
            "--rate-column. Deaths and exposures become a table through xlgen graduate or xlgen fit."
        )
    chosen = chooser.one_each(_of_one_year(candidates, chooser), "rate_column")
    if "unisex" in chosen and len(chosen) > 1:
        del chosen["unisex"]
    chooser.taken = chooser.taken.difference(candidates).union(chosen.values())
    return chosen


def _of_one_year(candidates: list[Series], chooser: Chooser) -> list[Series]:
    years = sorted({series.years.middle for series in candidates if series.years})
    year = chooser.account.options.get("data_year")
    if not years or (year is None and (len(years) == 1 or not all(series.years for series in candidates))):
        return candidates
    if year not in years:
        cause = "the file has rates for several years" if year is None else f"there are no rates for {year}"
        raise InputError(f"{chooser.files}: {cause}. Choose with --data-year from: {listed(years, 6)}.")
    chooser.account.note(_("The rates are those of {year}.", year=year))
    return [series for series in candidates if series.years and series.years.middle == year]


def _read_rates(series: Series, sex: str, chooser: Chooser) -> Values:
    account = chooser.account
    kind = rate_type(series, account)
    given = read_values(series, account)
    _check_single_ages(given)
    if kind is None:
        _check_not_counts(given)
    if kind is None and series.measure == "rate" and list(given.known.values())[-1] not in (1, 100, 1000):
        if series.date:
            raise InputError(
                f"{series.origin}, column {series}: these may be probabilities or central rates. "
                "Say which with --rate-type q or --rate-type m."
            )
        account.warn(_("The rates were taken as probabilities q. For central rates, give --rate-type m."))
    [rates] = probabilities([given], kind or "q", sex, chooser)
    if not rates.known:
        raise InputError(
            f"{series.origin}, column {series}: two ages with survivors are needed. Check the file."
        )
    return rates


def _check_not_counts(values: Values) -> None:
    """Numbers of deaths or of people can pass for rates per mille, but they dwindle at the oldest ages."""
    series, numbers = values.series, list(values.known.values())
    dwindling = max(values.known).start > 80 and max(numbers[-3:]) < sorted(numbers)[-len(numbers) // 10] / 2
    counted = series.measure is None and titled_measure(series, ("deaths", "exposure"))
    if dwindling or counted:
        raise InputError(
            f"{series.origin}, column {series}: these look like counts, not rates. Deaths and exposures "
            "become a table through xlgen graduate or xlgen fit. If they are rates, give --rate-type."
        )


def _check_single_ages(values: Values) -> None:
    last = max(values.known)
    ages = finest(values.numbers)
    for age in ages:
        if age.width > 1:
            raise values.refusal(
                age,
                f"{age} is an age group, and a table needs every single age. xlgen graduate makes a table "
                "from groups.",
            )
    check_no_gap(values, [age for age in ages if age.start <= last.start])
    if hidden := [age for age in values.known if age.width == 1 and age not in ages]:
        raise values.refusal(hidden[0], f"age {hidden[0]} lies inside an earlier open group. Mend the ages.")


def _assembled(rates: dict[str, Values], account: Account) -> Table:
    known = {
        sex: [age for age in finest(values.numbers) if age in values.known] for sex, values in rates.items()
    }
    for sex, ages in known.items():
        if not ages:
            raise InputError(f"{rates[sex].series.origin}: no single age has a rate. Check the file.")
    first = min(ages[0].start for ages in known.values())
    last = max(ages[-1].start for ages in known.values())
    qx = {}
    for sex, values in rates.items():
        column = _unbroken(values, known[sex], first)
        _warn_of_oddities(values, sex, column, first, account)
        if first + len(column) <= last and column[-1] < 1:
            account.warn(
                _("The rates {sex} end at age {age}; q = 1 follows.", sex=whose(sex), age=known[sex][-1])
            )
        qx[sex] = np.array(column + [1.0] * (last + 1 - first - len(column)))
    return Table(np.arange(first, last + 1, dtype=np.int64), qx)


def _unbroken(values: Values, ages: list[Age], first: int) -> list[float]:
    for expected, age in enumerate(ages, first):
        if age.start != expected:
            cause = f"there is no rate for age {expected}. Fill it in; both sexes must start at the same age."
            raise values.refusal(Age(expected) if Age(expected) in values.positions else age, cause)
    return [values.numbers[age] for age in ages]


def _warn_of_oddities(values: Values, sex: str, column: list[float], first: int, account: Account) -> None:
    odd = far_off(column)
    if len(column) > 2:
        if column[-1] < column[-2] / 7 or 7 * column[-2] < column[-1] < 1:
            odd.append(len(column) - 1)
        if 1 not in odd and (column[0] < column[1] / 7 or (first > 0 and column[0] > 7 * column[1])):
            odd.insert(0, 0)
    warn_far_off(account, values.series.origin.label, sex, [str(first + at) for at in odd])
    if 1 in column and min(column[column.index(1) :]) < 1:
        age = first + column.index(1)
        account.warn(
            _("The rate {sex} is 1 at age {age}, so later ages play no part.", sex=whose(sex), age=age)
        )


def _base_year(given: int | None, table: Table, rates: list[Series], chooser: Chooser) -> int | None:
    labels = [label for series in rates for label in (*series.labels, *series.layout.titles)]
    stated = {float(year) for year in map(base_year_in, labels) if year}
    for series in chooser.measured("base_year"):
        stated |= set(read_values(series, chooser.account).known.values())
    year = int(min(stated)) if len(stated) == 1 and min(stated) in range(1600, 2200) else None
    if given is None and year is None and table.trend:
        raise InputError(
            f"{chooser.files}: the table has a trend, but does not state the one year to which its rates "
            "refer. Give it with --base-year."
        )
    if given is None and year is not None:
        chooser.account.note(_("The file states the base year, {year}.", year=year))
    elif year not in (None, given):
        chooser.account.warn(
            _("The base year in use is {given}, but the file states {year}.", given=given, year=year)
        )
    return year if given is None else given


def _name(rates: list[Series]) -> str:
    names = []
    for series in rates:
        titles = [title for title in series.layout.titles[:1] if len(title) <= 60]
        names.append(titles[0] if titles else series.origin.name)
    return " + ".join(dict.fromkeys(names))
