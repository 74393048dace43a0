"""What a review did and did not check, so that silence is never taken for approval."""

from collections.abc import Iterator, Sequence

from xlgen.audit.review.life_tables import FoundTable
from xlgen.audit.review.published.recognising import Recognition
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries
from xlgen.mortality.table import Table
from xlgen.sources.reading import Reading
from xlgen.text import Label, _, about, figure, joined
from xlgen.xlsx.addresses import cell_name

_MOST_NAMED = 3
_LITTLE = 0.5
"""Of a workbook's results."""


def sources(readings: Sequence[Reading[Table]]) -> Iterator[Label]:
    """Where the tables' figures come from: each note once, under the names of the tables that share it."""
    shared: dict[str, tuple[Label, list[Label]]] = {}
    for reading in readings:
        for note in reading.notes:
            shared.setdefault(str(note), (note, []))[1].append(reading.name)
    by_tables: dict[str, tuple[Label, list[Label]]] = {}
    for shared_note, names in shared.values():
        by_tables.setdefault(str(joined(names)), (joined(names, "; "), []))[1].append(shared_note)
    return (about(names, joined(notes, " ")) for names, notes in by_tables.values())


def caution(book: Recomputed, has_tables: bool) -> Label | None:
    """What to say before all else if little could be checked."""
    formulas, compared = len(book.results), len(book.stored.keys() - book.unchecked)
    if compared < _LITTLE * formulas:
        return _(
            "little could be checked: {compared} of {formulas} results were compared with recomputed ones",
            compared=figure(compared, ","),
            formulas=figure(formulas, ","),
        )
    if not formulas and not has_tables:
        return _("little could be checked: it has no formula, and no table was recognised")
    return None


def coverage(
    book: Recomputed, recognition: Recognition, life_tables: Sequence[FoundTable], has_own_table: bool
) -> Iterator[Label]:
    """What was checked, in one line, and then what was not."""
    checked = book.results.keys() - book.unchecked
    yield _(
        "Checked: {formulas} formulas, {compared} stored results, {figures} figures of published tables and "
        "{columns} columns of life tables.",
        formulas=figure(len(book.results), ","),
        compared=figure(len(checked & book.stored.keys()), ","),
        figures=figure(sum(len(match.compared) for match in recognition.matches), ","),
        columns=figure(sum(len(table.columns) for table in life_tables), ","),
    )
    if has_own_table and not any(match.published.is_asked_for for match in recognition.matches):
        yield _("Not checked: nothing in the workbook was recognised as the table of --table.")
    if book.unchecked:
        firsts = sorted(book.unchecked - book.formulas.dependents(book.unchecked) or book.unchecked)
        firsts = [place for place in firsts if book.content(place) != "="] or firsts  # the rest of an array
        yield _(
            "Not checked: the results of {count} formula(s) that the engine cannot be relied on for, or that depend "
            "on one. They start at {places}.",
            count=figure(len(book.unchecked), ","),
            places=_some([f"{sheet}!{cell_name(row, column)}" for sheet, row, column in firsts]),
        )
    if unstored := checked - book.stored.keys():
        yield _(
            "Not checked: {count} formula(s) have no stored result at full precision to compare with.",
            count=figure(len(unstored), ","),
        )
    beside_ages = [match for match in recognition.matches if match.series.starts]
    if partial := [match.series for match in beside_ages if match.compared != match.given]:
        yield _(
            "Not checked: the youngest or oldest ages of {places}, which follow another rule than the table's.",
            places=_addresses(partial),
        )
    if rounded := [match for match in recognition.matches if match.rounded_otherwise]:
        yield _(
            "Taken for rounding: {count} figures of {places} are one off the SOA's in the last digit.",
            count=figure(sum(match.rounded_otherwise for match in rounded), ","),
            places=_addresses([match.series for match in rounded]),
        )
    if misprints := [match.place(at) for match in recognition.matches for at in sorted(match.misprints)]:
        yield _(
            "Taken for misprints of the SOA's copy, as the workbook's rates are smoother: {places}.",
            places=_some([f"{sheet}!{cell_name(row, column)}" for sheet, row, column in misprints]),
        )
    if unknown := _unknown_rates(book, recognition, life_tables):
        yield _(
            "Not checked against a published table: {count} column(s) or row(s) that look like rates ({places}). "
            "To name yours, give --table.",
            count=figure(len(unknown), ","),
            places=_addresses(unknown),
        )
    if book.package.converted_from:
        yield _("The workbook was read through LibreOffice, which may have recalculated its stored results.")
    yield _(
        "Never checked: whether the method, the inputs and the choice of table are right; most formulas "
        "that stand alone or are wrong throughout; macros and links."
    )


def _unknown_rates(
    book: Recomputed, recognition: Recognition, life_tables: Sequence[FoundTable]
) -> list[AgeSeries]:
    """The series that look like rates and are no table's. Deaths rise with age too, but are no rates."""
    derived = {
        place
        for table in life_tables
        for each in table.columns
        if each.symbol != "q"
        for place in each.places
    }
    return [
        each
        for each in recognition.unknown()
        if each.starts and each.places[0] not in derived and each.read(book.values).rise_as_rates_do
    ]


def _some(places: list[str]) -> str:
    return ", ".join(places[:_MOST_NAMED]) + (", ..." if len(places) > _MOST_NAMED else "")


def _addresses(series: Sequence[AgeSeries]) -> str:
    return _some([f"{each.places[0][0]}!{each.address}" for each in series])
