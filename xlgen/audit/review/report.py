"""Review a workbook: its runs of formulas, its tables and projections, and its stored results."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np

from xlgen.audit.findings import Finding, Report
from xlgen.audit.package import Package, Place
from xlgen.audit.review.copied_figures import unlike_their_copies
from xlgen.audit.review.coverage import caution, coverage, sources
from xlgen.audit.review.fault import Fault
from xlgen.audit.review.formula_runs.breaks import find_breaks
from xlgen.audit.review.formula_runs.runs import Runs
from xlgen.audit.review.grouping import grouped
from xlgen.audit.review.life_tables import check_life_tables
from xlgen.audit.review.overview import (
    Recognised,
    RecognisedLifeTable,
    overview,
    recognised_column,
    recognised_life_table,
)
from xlgen.audit.review.published.matching import PublishedTable
from xlgen.audit.review.published.recognising import Recognition
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import find_series
from xlgen.audit.review.smoothness import beyond_their_tables, out_of_line
from xlgen.audit.review.whole_columns import wrong_columns
from xlgen.mortality.table import Table
from xlgen.progress import step
from xlgen.sources import catalogue
from xlgen.sources.reading import Reading
from xlgen.text import Text, _, say
from xlgen.xlsx.addresses import cell_name

_ORDER = ("data", "formula", "identity", "error", "projection", "stored")
"""Of the kinds of finding: causes first."""


@dataclass(frozen=True)
class Review(Report):
    """What `review` found. `compared` counts the formulas whose stored result was compared with the recomputed one."""

    unchecked: int
    """The formulas that the engine cannot do, and those that depend on them."""
    recognised: list[Recognised]
    """Each column or row that holds a published table's figures."""
    sources: list[str]
    """Where the figures of the recognised tables come from."""
    coverage: list[str]
    """What was and was not checked."""
    life_tables: list[RecognisedLifeTable] = field(default_factory=list)
    overview: list[str] = field(default_factory=list)
    """A line for each published table and life table."""
    caution: str = ""
    """Says so if little could be checked."""


def review_file(path: Path, asked: tuple[str, Reading[Table]] | None, lang: str) -> Review:
    """Review one workbook. `asked` is the name and the reading of the user's own table, if any."""
    book = Recomputed(Package(path))
    step(_("Looking for breaks and tables"))
    runs = Runs(book)
    breaks = find_breaks(runs)
    book.mend(breaks)
    with np.errstate(all="ignore"), warnings.catch_warnings():  # a cell may hold any number, or none
        warnings.simplefilter("ignore", RuntimeWarning)
        series = find_series(book)
        recognition = Recognition(book, series, _published(asked))
        unknown = recognition.unknown()
        uneven = [
            *out_of_line(book, unknown),
            *beyond_their_tables(book, recognition.matches),
            *unlike_their_copies(book, series, unknown),
        ]
        book.mend(uneven)
        life_tables, broken = check_life_tables(book, series)
        broken += wrong_columns(runs, life_tables, [*broken, *recognition.faults])
        checked = list(coverage(book, recognition, life_tables, asked is not None))
    by_cell = {fault.place: fault for fault in (*broken, *uneven, *recognition.faults, *breaks)}
    results, wrong = book.faults(set(by_cell))
    faults = [*by_cell.values(), *results]

    def by_sheet_and_column(place: Place) -> tuple[int, int, int]:
        return book.package.sheets.index(place[0]), place[2], place[1]

    faults.sort(key=lambda each: (_ORDER.index(each.kind), by_sheet_and_column(each.place)))
    matches = sorted(recognition.matches, key=lambda each: by_sheet_and_column(each.place(0)))
    life_tables.sort(key=lambda each: by_sheet_and_column(each.columns[0].places[0]))
    tables = {match.published.name: match.published.reading for match in matches}
    ages = recognition.ages()
    return Review(
        path,
        "review",
        "; ".join(say(each.name, lang) for each in tables.values()),
        [_finding(fault, ages, lang) for fault in grouped(faults)],
        downstream=len((book.affected | wrong) - {fault.place for fault in faults}) if faults else 0,
        formulas=len(book.results),
        compared=len(book.stored.keys() - book.unchecked),
        input_sets=1,
        unchecked=len(book.unchecked),
        recognised=[recognised_column(match, lang) for match in matches],
        sources=[say(each, lang) for each in sources(list(tables.values()))],
        coverage=[say(each, lang) for each in checked],
        life_tables=list(map(recognised_life_table, life_tables)),
        overview=[say(each, lang) for each in overview(matches, life_tables)],
        caution=say(caution(book, bool(matches or life_tables)) or "", lang),
    )


def _published(asked: tuple[str, Reading[Table]] | None) -> list[PublishedTable]:
    own = [PublishedTable(*asked, sex, is_asked_for=True) for sex in asked[1].figures.sexes] if asked else []
    return own + _catalogue()


@cache
def _catalogue() -> list[PublishedTable]:
    tables = []
    for entry in catalogue.ENTRIES:
        numbers = ", ".join(map(str, (*entry.soa, *entry.soa_trends)))
        copied = (
            [_("The figures are those of the SOA's tables {numbers}.", numbers=numbers)] if numbers else []
        )
        reading = replace(catalogue.load(entry.name), notes=(*entry.provenance, *copied))
        tables += [
            PublishedTable(entry.name, reading, sex, is_soa_copy=bool(entry.soa))
            for sex in reading.figures.sexes
        ]
    return tables


def _finding(fault: Fault, ages: dict[tuple[str, bool, int], int], lang: str) -> Finding:
    sheet, row, column = fault.place
    age = ages.get((sheet, True, row), ages.get((sheet, False, column))) if fault.age is None else fault.age
    message, cell = say(fault.message, lang), cell_name(row, column)
    expected = say(fault.expected, lang) if isinstance(fault.expected, Text) else fault.expected
    return Finding(fault.kind, message, sheet, cell, "", age, expected, fault.found, lang)
