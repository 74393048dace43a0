"""Join a men's table and a women's into one."""

from dataclasses import replace

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.arrays import BySex, Floats
from xlgen.mortality.table import Table
from xlgen.sources.reading import Reading
from xlgen.text import _

_BY_AGE = {"qx": 1.0, "trend": 0.0, "target_trend": 0.0}
"""What continues the sex that ends first."""
_BY_SEX = (*_BY_AGE, "select_qx", "select_factors")


def only(reading: Reading[Table], sex: str) -> Reading[Table]:
    """One sex of a table. A table that names no sex is taken to be of that one."""
    table = reading.figures
    key = sex if sex in table.qx else "unisex"
    if key not in table.qx:
        raise InputError(
            f"{reading.name} has rates for {table.sexes[0]} lives only, so it cannot serve for {sex}."
        )
    return replace(reading, figures=_keeping(table, {key: sex}))


def _keeping(table: Table, sexes: dict[str, str]) -> Table:
    """The table with only these sexes, each under its new key."""
    columns = {name: getattr(table, name) for name in _BY_SEX}
    kept = {
        name: {new: each[old] for old, new in sexes.items() if old in each} for name, each in columns.items()
    }
    return replace(table, **kept)  # type: ignore[arg-type]


def joined(male: Reading[Table], female: Reading[Table]) -> Reading[Table]:
    men, women = only(male, "male").figures, only(female, "female").figures
    for what, (one, other) in _traits(men, women).items():
        if one != other:
            raise InputError(
                f"{male.name} and {female.name} cannot be the two sexes of one table: they differ in {what} "
                f"({one} and {other}). Build a workbook from each."
            )
    longer = max(men, women, key=lambda table: len(table.ages))
    columns = {name: getattr(men, name) | getattr(women, name) for name in _BY_SEX}
    for name, value in _BY_AGE.items():
        columns[name] = {sex: _padded(each, len(longer.ages), value) for sex, each in columns[name].items()}
    notes = dict.fromkeys(map(str, male.notes))
    all_notes = [*male.notes, *(note for note in female.notes if str(note) not in notes)]
    if len(men.ages) != len(women.ages):
        last = min(men.ages[-1], women.ages[-1])
        all_notes.append(_("One sex's rates end at age {age}. After it, that sex has q = 1.", age=last))
    title = _("{male} and {female}", male=male.name, female=female.name)
    return Reading(replace(longer, **columns), title, tuple(all_notes), male.warnings + female.warnings)


def _traits(men: Table, women: Table) -> dict[str, tuple[object, object]]:
    def span(values: object) -> str:
        return f"{values[0]} to {values[-1]}" if isinstance(values, np.ndarray) else "none"

    def length(columns: BySex) -> int:
        return max((each.shape[-1] for each in columns.values()), default=0)

    def traits(table: Table) -> dict[str, object]:
        return {
            "their first age": int(table.ages[0]),
            "their base year": table.base_year,
            "their improvement model": table.model if table.trend else "none",
            "the years of their scale": span(table.trend_years),
            "their ages at selection": span(table.select_ages),
            "their select period": length(table.select_qx) or length(table.select_factors),
        }

    return {what: (trait, traits(women)[what]) for what, trait in traits(men).items()}


def _padded(column: Floats, length: int, value: float) -> Floats:
    return np.concatenate([column, np.full((length - len(column), *column.shape[1:]), value)])
