"""A table's improvement over time, from its own file or from a second one."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.arrays import BySex, Floats
from xlgen.mortality.table import Table
from xlgen.sources.files.account import Account, whose
from xlgen.sources.files.ages import Age, finest
from xlgen.sources.files.choosing import Chooser
from xlgen.sources.files.grid import listed, shown
from xlgen.sources.files.opening import read_series
from xlgen.sources.files.series import Series
from xlgen.sources.files.units import trend_power, unit_name
from xlgen.sources.files.values import Values, read_values
from xlgen.sources.files.words import plain
from xlgen.text import _

_LARGEST = 0.5
_SUSPECT = 0.15
_YEARLY_FACTOR = re.compile(r"\b(improvement|reduction|scale|aa)")


@dataclass(frozen=True)
class Trends:
    chooser: Chooser
    start: list[Series]
    target: list[Series]


def find_trends(own: Chooser) -> Trends:
    account = own.account
    if account.values("trend_column") == ["none"]:
        return Trends(own, [], [])
    chooser = own
    if "trend_file" in account.options:
        chooser = Chooser(read_series(Path(account.options["trend_file"]), account), account)
    target = chooser.named("target_trend_column", ["target"])
    start = chooser.named("trend_column", ["trend"])
    if not start:
        start = chooser.measured("trend")
        target = target or chooser.measured("target")
    if not start and chooser is not own:
        start = chooser.take(chooser.unlabelled())
    if not start and (target or chooser is not own):
        raise InputError(
            f"{chooser.files}: no trend was found among: {listed(chooser.found)}. "
            "Name it with --trend-column."
        )
    if chooser is own and (year := account.options.get("data_year")):
        start, target = (
            [s for s in group if not s.date or s.years == (year, year)] for group in (start, target)
        )
    return Trends(chooser, start, target)


def with_trends(table: Table, trends: Trends, account: Account) -> Table:
    chooser = trends.chooser
    if not trends.start:
        account.note(_("No trend was read: the rates are the same in every year."))
        if (unknown := chooser.unlabelled()) and "trend_column" not in account.options:
            account.warn(
                _("If column {columns} is a trend, name it with --trend-column.", columns=listed(unknown, 4))
            )
        return table
    years = sorted({series.years.middle for series in trends.start if series.years})
    if len(years) > 1 and not trends.target:
        scale = _by_sex(table, trends.start, chooser, "trend_column", years)
        table = replace(table, model="scale", trend=scale, trend_years=np.array(years, dtype=np.int64))
        account.note(
            _("The trend is a scale by age and year, {first} to {last}.", first=years[0], last=years[-1])
        )
    else:
        table = replace(table, trend=_by_sex(table, trends.start, chooser, "trend_column"))
    if table.model != "scale" and _YEARLY_FACTOR.search(plain(trends.start[0].wording)):
        account.note(_("If the trend is meant as (1 − f)^t rather than exp(−λ·t), give --model yearly."))
    if trends.target:
        target = _by_sex(table, trends.target, chooser, "target_trend_column")
        table = replace(table, model="fading", target_trend=target)
    elif any(series.measure == "target" for series in chooser.free) and _is_start(trends.start[0]):
        account.warn(_("The start trend is used without its target. To fade it, give --target-trend-column."))
    if "trend_file" in account.options:
        chooser.report_left_out()
    return table


def _is_start(series: Series) -> bool:
    return any(word.startswith(("start", "f1")) for word in plain(series.wording).split())


def _by_sex(
    table: Table, chosen: list[Series], chooser: Chooser, option: str, years: list[int] | None = None
) -> BySex:
    groups = chooser.by_sex(chosen, option)
    trends = {}
    for sex in table.sexes:
        # One trend serves both sexes only if it is not itself the trend of one of them.
        group = groups.get(sex) or groups.get("unisex")
        if not group and sex == "unisex" and len(groups) == 1:
            [group] = groups.values()
        if not group:
            raise InputError(
                f"{chooser.files}: there is no trend {whose(sex)} among: {listed(chosen)}. Add it, name it with "
                "--trend-column, or leave trends out with --trend-column none."
            )
        if years:
            trends[sex] = _read(table, sex, _in_order(group, years, chooser), chooser, option)
        elif len(group) == 1:
            trends[sex] = _read(table, sex, group, chooser, option)[:, 0]
        else:
            raise chooser.several(chosen, option)
    return trends


def _in_order(group: list[Series], years: list[int], chooser: Chooser) -> list[Series]:
    by_year = {series.years.middle: series for series in group if series.years}
    if len(by_year) < len(group):
        raise chooser.several(group, "trend_column")
    gaps = [year + 1 for year, following in pairwise(years) if following > year + 1]
    if missing := gaps + [year for year in years if year not in by_year]:
        raise InputError(
            f"{chooser.files}: the scale has no figures for {missing[0]}. It needs every year; or name a "
            "single trend with --trend-column."
        )
    return [by_year[year] for year in years]


def _read(table: Table, sex: str, group: list[Series], chooser: Chooser, option: str) -> Floats:
    account = chooser.account
    given = [read_values(series, account) for series in group]
    power = trend_power(given, account)
    trend = np.column_stack([_along(table, sex, values.scaled(power)) for values in given])
    role = _("Yearly trend") if option == "trend_column" else _("Yearly target trend")
    chooser.report(_("{role}, given {unit},", role=role, unit=unit_name(power)), sex, group)
    if suspect := table.ages[(np.abs(trend) > _SUSPECT).any(axis=1)].tolist():
        ages = listed(suspect, 8)
        account.warn(
            _("The trend {sex} is over 15% a year at age {ages}. Check it.", sex=whose(sex), ages=ages)
        )
    if (trend < 0).sum() > (trend > 0).sum():
        account.warn(
            _("The trend {sex} is mostly negative, so mortality rises. Check its sign.", sex=whose(sex))
        )
    return trend


def _along(table: Table, sex: str, values: Values) -> list[float]:
    """The trend at each of the table's ages. A group such as `≤ 20` gives it to all its ages."""
    known = values.known
    groups = {single: age for age in finest(known) for single in range(age.start, age.end)}
    trend = []
    for age, rate in zip(table.ages.tolist(), table.qx[sex], strict=True):
        if age not in groups and rate < 1:
            cause = f"there is no trend for age {age}. Fill it in, with 0 if there is no improvement."
            if Age(age) in values.positions:
                raise values.refusal(Age(age), cause)
            raise InputError(f"{values.series.origin}, column {values.series}: {cause}")
        trend.append(known[groups[age]] if age in groups else 0.0)
        if abs(trend[-1]) > _LARGEST:
            raise values.refusal(
                groups[age],
                f"the trend {shown(values.cell(groups[age]))} at age {age} is beyond {_LARGEST:.0%} a year. "
                "Mend the cell, or set --trend-unit.",
            )
    return trend
