"""The projection workbook, and the chapter that other kinds of workbook borrow from it."""

from collections.abc import Mapping, Sequence

from xlgen.mortality.table import Table
from xlgen.sheets.blocks import Block
from xlgen.sheets.book import Book, Chapter, assemble
from xlgen.sheets.case import Case
from xlgen.sheets.projection.against import against_chapter
from xlgen.sheets.projection.annuities import annuities_chapter
from xlgen.sheets.projection.base import base_chapter
from xlgen.sheets.projection.commutation import commutation_chapter
from xlgen.sheets.projection.headlines import headlines_chapter
from xlgen.sheets.projection.matrix import matrix_chapter
from xlgen.sheets.projection.probabilities import probabilities_chapter
from xlgen.sheets.projection.scene import Scene
from xlgen.sheets.projection.storage import OTHER, stored_table
from xlgen.sheets.projection.views import views_chapter
from xlgen.text import _


def layout(case: Case) -> Book:
    about = _(
        "A mortality table with live formulas. Type a calendar year in B1 of the Period sheet, or a birth year "
        "in B1 of the Cohort sheet, and every figure follows."
    )
    return assemble(case, about, projection_chapter(case, stored_table(case)))


def projection_chapter(
    case: Case,
    table: Table,
    derived: Mapping[str, str | Sequence[str]] | None = None,
    base_year: Block | None = None,
) -> Chapter:
    """Base, Period, Cohort, Matrix and the actuarial sheets of a closed table.

    `derived` gives formulas for Base's columns (`qx_male`, `trend_female`...) where the workbook itself
    computes the table. `base_year` is the block of that name, where another chapter shows it.
    """
    scene = Scene(case, table, derived or {}, base_year)
    chapter = (
        base_chapter(scene)
        + views_chapter(scene)
        + matrix_chapter(scene)
        + probabilities_chapter(scene)
        + annuities_chapter(scene)
        + commutation_chapter(scene)
        + headlines_chapter(scene)
    )
    if OTHER + "table" in case.settings:
        chapter += against_chapter(scene)
    return chapter
