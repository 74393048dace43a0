"""From whatever names a table (a catalogue name, an SOA id, a file or a frame) to a closed table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from xlgen.errors import InputError
from xlgen.limits import check_file
from xlgen.mortality.table import Table
from xlgen.sources import catalogue
from xlgen.sources.joining import joined, only
from xlgen.sources.options import TableOptions
from xlgen.sources.reading import Reading
from xlgen.text import Text, _

if TYPE_CHECKING:
    from pandas import DataFrame

_MANY_SURVIVORS = 0.05
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".toml")


def is_file(source: str | Path) -> bool:
    """Names such as `PERM/F 2000 C` and `PER2020_Ind_1er.orden` look like paths, so ask the disk first."""
    try:
        return isinstance(source, Path) or Path(source).is_file() or source.lower().endswith(_SUFFIXES)
    except (OSError, ValueError):
        return False


def load_table(
    source: "str | Path | DataFrame",
    options: TableOptions | None = None,
    *,
    base_year: int | None = None,
    sex: str | None = None,
    female: "str | Path | DataFrame | None" = None,
    improvement: Sequence[str | Path] = (),
    model: str | None = None,
) -> Reading[Table]:
    """`female` is a second source, for women. `improvement` holds one SOA scale, or one for each sex."""
    options = options or {}
    if female is None:
        readings = [_read(source, options, base_year, sex)]
        if len(improvement) == 2 and len(readings[0].figures.sexes) > 1:
            readings = [only(readings[0], each) for each in ("male", "female")]
    else:
        readings = [
            only(_read(each, options, base_year, key), key)
            for key, each in (("male", source), ("female", female))
        ]
    if improvement:
        readings = _improved(readings, improvement, base_year, model)
    reading = readings[0] if len(readings) == 1 else joined(*readings)
    return _closed(reading if improvement else _with_model(reading, model))


def _read(
    source: "str | Path | DataFrame", options: TableOptions, base_year: int | None, sex: str | None
) -> Reading[Table]:
    if isinstance(source, str) and _is_soa_id(source):
        return _from_soa(source, options, base_year, sex)
    if isinstance(source, str) and not is_file(source):
        return _as_published(catalogue.load(source), options, base_year)
    from xlgen.sources.files import read_table
    from xlgen.sources.soa import is_soa_file

    if isinstance(source, str | Path):
        source = Path(source)
        check_file(source)
        if is_soa_file(source):
            return _from_soa(source, options, base_year, sex)
    return read_table(source, options, base_year=base_year, sex=sex)


def _from_soa(
    source: str | Path, options: TableOptions, base_year: int | None, sex: str | None
) -> Reading[Table]:
    from xlgen.sources.soa import read_soa_table

    others = options.copy()
    sheet = others.pop("sheet", "")
    part = sheet if isinstance(sheet, str) else " ".join(sheet)
    if part and not part.isdecimal():
        raise InputError(f"{source}: --sheet takes the number of one of its tables, such as 2, not {part!r}.")
    reading = read_soa_table(source, part=int(part) if part else None)
    if sex in ("male", "female") and reading.figures.sexes == ["unisex"]:
        reading = only(reading, sex)
    return _as_published(reading, others, base_year)


def _as_published(reading: Reading[Table], options: TableOptions, base_year: int | None) -> Reading[Table]:
    """Refuse what such a table would silently ignore."""
    if options:
        flag = "--" + next(iter(options)).replace("_", "-")
        raise InputError(
            f"{flag} is for reading a file of your own, and {reading.name} needs none. Leave it out."
        )
    own_year = reading.figures.base_year
    if own_year and base_year and own_year != base_year:
        raise InputError(
            f"The base year of {reading.name} is {own_year}, not {base_year}. Leave out --base-year."
        )
    return replace(reading, figures=replace(reading.figures, base_year=own_year or base_year))


def _is_soa_id(source: str) -> bool:
    return source.lower().startswith("soa:")


def _improved(
    readings: list[Reading[Table]], scales: Sequence[str | Path], base_year: int | None, model: str | None
) -> list[Reading[Table]]:
    from xlgen.sources.soa import with_soa_trend

    if len(scales) > len(readings):
        raise InputError(
            "Give one --improvement, or two for a table of both sexes: the men's, then the women's."
        )
    if any(reading.figures.trend for reading in readings):
        raise InputError(f"{readings[0].name} has a trend of its own. Leave out --improvement.")
    if base_year is None:
        raise InputError("An improvement scale needs the year of the base rates. Add --base-year.")
    sources = [scale if isinstance(scale, str) and _is_soa_id(scale) else Path(scale) for scale in scales]
    return [
        with_soa_trend(reading, sources[index % len(sources)], base_year, model=model)
        for index, reading in enumerate(readings)
    ]


def _with_model(reading: Reading[Table], model: str | None) -> Reading[Table]:
    table = reading.figures
    if model is None or model == table.model:
        return reading
    if not table.trend:
        raise InputError(f"{reading.name} has no trend for the model {model} to use. Leave out --model.")
    if table.model in ("fading", "scale") or model in ("fading", "scale"):
        raise InputError(
            f"The trend of {reading.name} is for the model {table.model}, not {model}. The model fading needs "
            "--target-trend-column, and scale needs rates by age and year."
        )
    note = _("The trend is applied with the model {model}, as asked.", model=model)
    return replace(reading, figures=replace(table, model=model), notes=(*reading.notes, note))


def _closed(reading: Reading[Table]) -> Reading[Table]:
    table = reading.figures
    if not table.is_closed:
        note = _(
            "The table ends below 1 at age {last}, so age {added} has been added with q = 1.",
            last=table.ages[-1],
            added=table.ages[-1] + 1,
        )
        warnings = (*reading.warnings, *_cut_short(table))
        reading = replace(reading, figures=table.closed(), notes=(*reading.notes, note), warnings=warnings)
    if len(reading.figures.ages) < 2:
        raise InputError(f"{reading.name} has only one age. A table needs at least two.")
    return reading


def _cut_short(table: Table) -> list[Text]:
    """Closing a table of employees, or a graduation that stops at 90, kills everyone who outlives it."""
    alive = max(float((1 - rates).prod()) for rates in table.qx.values())
    warning = _(
        "The table stops at age {age} with {share}% of its lives still alive, so expectancies and "
        "whole-life values leave out the rest of their lives.",
        age=table.ages[-1],
        share=round(100 * alive),
    )
    return [warning] if alive > _MANY_SURVIVORS else []
