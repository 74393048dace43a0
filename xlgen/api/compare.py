"""`compare`: whether an experience follows a table, or differs from others."""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from xlgen.errors import refusal
from xlgen.kinds.compare.case import compare_draft, read_files
from xlgen.kinds.experience.case import Standard, experience_draft
from xlgen.kinds.experience.case.recognising import named_table
from xlgen.kinds.shared.case.arguments import CellValues, merged_inputs, sources
from xlgen.kinds.shared.case.experiences import HistorySource, scope_of
from xlgen.recipes.following import recipe_cells, table_source
from xlgen.sources.options import HistoryOptions, Source
from xlgen.writing import Result, write


def compare(
    data: Source,
    exposures: Source | None = None,
    *,
    years: int | str | Sequence[int] | None = None,
    sex: str | Sequence[str] | None = None,
    ages: str | None = None,
    against: Source | Sequence[Source] | None = None,
    against_exposures: Source | Sequence[Source] | None = None,
    against_base_year: int | None = None,
    degree: int | None = None,
    two_year: bool = False,
    name: str | None = None,
    set: CellValues | None = None,
    lang: str | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **options: Unpack[HistoryOptions],
) -> Result:
    """Write the workbook that compares deaths and exposures with a table, or between `years`, sexes or files.

    If `against` is a table (a catalogue name, `soa:ID`, a recipe, or a file or frame with no deaths), the result
    is actual over expected deaths. Otherwise each year and sex of `data`, and of the files or frames in `against`,
    is an experience, and two make a pair if they differ in only one of file, sex and year.
    Raises `InputError` on input that cannot be used.
    """
    own, inputs = HistorySource(data, exposures, options), merged_inputs(set, sex=sex)
    scope = scope_of(inputs.pop("sex", None), years, ages)
    others, theirs = sources(against), sources(against_exposures)
    table = named_table(own, others, theirs)
    if table is None:
        if against_base_year is not None:
            raise refusal("--against-base-year is for a table, and --against names none. Leave it out.")
        draft = compare_draft(read_files(own, others, theirs), options, scope, two_year, degree, inputs, name)
    elif degree is not None or two_year:
        raise refusal("--degree and --two-year are for comparing experiences, not a table. Leave them out.")
    else:
        standard = Standard(table_source(table, "--against", against_base_year), recipe_cells(table))
        draft = experience_draft(own, standard, scope, inputs, name)
    return write(draft, lang, output, force)
