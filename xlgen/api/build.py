"""`build`: a projection workbook, or whatever a recipe describes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Unpack

from xlgen.api.arguments import Inputs, Source, check_options, merged_inputs, sex_key
from xlgen.api.recipes import INPUT_FLAGS, follow
from xlgen.api.saving import input_words
from xlgen.api.writing import Result, checked_layout, write
from xlgen.errors import InputError
from xlgen.mortality.table import Table
from xlgen.recipe import arguments_for, is_recipe, read_recipe
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.projection.storage import OTHER, store_table
from xlgen.sheets.rules import YEAR, Between
from xlgen.sources import catalogue
from xlgen.sources.joining import only
from xlgen.sources.loading import is_file, load_table
from xlgen.sources.options import TableOptions
from xlgen.sources.reading import Reading
from xlgen.text import _, say

_MATRIX_SPAN = Between(2, 2000, whole=True)


def build(
    source: Source | None = None,
    *,
    year: int | None = None,
    born: int | None = None,
    sex: str | None = None,
    interest: float | str | None = None,
    base_year: int | None = None,
    female: Source | None = None,
    improvement: str | Path | Sequence[str | Path] | None = None,
    model: Literal["exponential", "damped", "yearly", "fading", "scale"] | None = None,
    against: Source | None = None,
    against_base_year: int | None = None,
    matrix_span: int | None = None,
    name: str | None = None,
    set: Inputs | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[TableOptions],
) -> Result:
    """Write the workbook of a table: a catalogue name, `soa:ID`, a file or a frame.

    `source` may also be a recipe of any kind, whose settings the other arguments then override.
    `set` gives a value to any input cell. `options` say how to read a file that leaves something open.
    Raises `InputError` on input that cannot be used.
    """
    given = {key: value for key, value in locals().items() if value is not None and value is not False}
    given = given.pop("options") | given
    check_options(options, TableOptions)
    if is_recipe(source):
        return follow(Path(str(given.pop("source"))), given)

    inputs = merged_inputs(set, **{cell: given.get(flag) for flag, cell in INPUT_FLAGS.items()})
    reading = _table(given, inputs)
    case = Case(
        "projection",
        inputs=inputs,
        title=name or reading.name,
        notes=reading.notes,
        warnings=reading.warnings,
    )
    store_table(case, reading.figures)
    if matrix_span is not None:
        case.settings["matrix_span"] = _MATRIX_SPAN.parse("matrix_span", matrix_span)
    if against is not None:
        _add_other(case, _other_table(against, against_base_year), lang or "en")
    elif against_base_year is not None:
        raise InputError("--against-base-year is the base year of the table named by --against. Add that.")
    return write(checked_layout(case), _stem(given, inputs), output, force, lang)


def _table(given: dict[str, Any], inputs: dict[str, object]) -> Reading[Table]:
    """The table that the arguments describe. A name that chooses the sex also sets it in `inputs`."""
    asked = inputs.get("sex")
    sex = sex_key(asked)
    scales, base_year = given.get("improvement", ()), given.get("base_year")
    options: Any = {key: value for key, value in given.items() if key in TableOptions.__annotations__}
    reading = load_table(
        given.get("source", catalogue.DEFAULT),
        options,
        base_year=None if base_year is None else int(YEAR.parse("base_year", base_year)),
        sex=sex,
        female=given.get("female"),
        improvement=[scales] if isinstance(scales, str | Path) else scales,
        model=given.get("model"),
    )
    sexes = reading.figures.sexes
    if sex and sex != (reading.sex or (sexes[0] if len(sexes) == 1 else sex)):
        raise InputError(
            f"{given.get('source') if reading.sex else reading.name} is a table of {reading.sex or sexes[0]} lives, "
            f"so sex cannot be {asked}. Name a table of that sex, or of both."
        )
    if reading.sex:
        inputs["sex"] = reading.sex
    return reading


def _other_table(source: Source, base_year: int | None) -> Reading[Table]:
    given: dict[str, Any] = {"source": source}
    if is_recipe(source):
        path = Path(str(source))
        command, settings = read_recipe(path)
        if command != "build":
            raise InputError(f"{path}: --against takes the recipe of a table, and this one is for {command}.")
        given = arguments_for(build, settings, path)
    if base_year is not None:
        given["base_year"] = base_year
    try:
        reading = _table(given, {"sex": given["sex"]} if "sex" in given else {})
    except InputError as error:
        hint = " (For this table the base year is --against-base-year; other options go in a recipe.)"
        raise InputError(f"--against: {error}{hint if '--' in str(error) else ''}") from None
    reading = replace(reading, name=given.get("name", reading.name))
    return only(reading, reading.sex) if reading.sex else reading


def _add_other(case: Case, other: Reading[Table], language: str) -> None:
    table, own_ages = other.figures, case.data["ages"]
    if min(table.ages[-1], own_ages[-1]) <= max(table.ages[0], own_ages[0]):
        raise InputError(f"{other.name} and {case.title} have no ages in common to compare.")
    store_table(case, table, OTHER)
    case.settings[OTHER + "name"] = say(other.name, language)
    case.notes = [*case.notes, *(_("Other table: {note}", note=note) for note in other.notes)]
    case.warnings = [*case.warnings, *(_("Other table: {note}", note=note) for note in other.warnings)]
    if len(table.sexes) == 1 and table.sexes != case.settings["table"]["sexes"]:
        warning = _(
            "The other table has one set of rates ({sex}), whichever sex is chosen.",
            sex=SEXES[table.sexes[0]],
        )
        case.warnings = [*case.warnings, warning]


def _stem(given: dict[str, Any], inputs: dict[str, object]) -> str:
    def short(source: object) -> str:
        if not isinstance(source, str | Path):
            return "table"
        if is_file(source):
            return Path(source).stem
        return str(source) if ":" in str(source) else catalogue.find(str(source))[0].name

    sheets = given.get("sheet", [])
    words = [
        short(given.get("source", catalogue.DEFAULT)),
        *([sheets] if isinstance(sheets, str) else sheets),
    ]
    if "against" in given:
        words += ["against", short(given["against"])]
    return "-".join([*words, *input_words(inputs)])
