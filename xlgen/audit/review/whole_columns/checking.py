"""Put each filled column to every test, and report only the causes."""

from collections.abc import Collection, Iterator, Sequence

from xlgen.audit.review.fault import Fault
from xlgen.audit.review.formula_runs.runs import Runs
from xlgen.audit.review.life_tables import FoundTable
from xlgen.audit.review.whole_columns.alignment import misaligned
from xlgen.audit.review.whole_columns.arithmetic import senseless
from xlgen.audit.review.whole_columns.columns import FilledColumn, Surroundings
from xlgen.audit.review.whole_columns.copies import unlike_their_copies


def wrong_columns(runs: Runs, tables: Sequence[FoundTable], known: Collection[Fault]) -> Iterator[Fault]:
    """A finding at the first cell of each wrong column, unless it follows from another or from a `known` one."""
    book, columns = runs.book, Surroundings(runs, tables).columns
    wrong = {each: fault for each in columns if (fault := senseless(each) or misaligned(each))}
    wrong |= unlike_their_copies(columns)
    causes = {fault.place for fault in known if fault.kind in ("identity", "projection")}
    following, reported = book.formulas.dependents(causes) if wrong else set(), set()

    def count_of_causes(column: FilledColumn) -> int:
        return sum(column.middle in each.dependents for each in wrong if each is not column)

    for column in sorted(wrong, key=count_of_causes):
        cells, shape = column.run.cells, column.run.shape
        # A matrix has one shape in all its columns, and is reported once.
        if column.middle not in following and causes.isdisjoint(cells) and shape not in reported:
            yield wrong[column]
            following |= column.dependents
            reported.add(shape)
        book.affect(cells)
