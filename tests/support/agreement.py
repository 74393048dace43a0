"""The three routes to every number: NumPy, formualizer and LibreOffice."""

from tests.support import office
from xlgen.audit.comparing import differing
from xlgen.audit.inspection import Inspection
from xlgen.audit.probing import PROBES
from xlgen.audit.verification import verify_file
from xlgen.kinds import layout
from xlgen.sheets.blocks import Role
from xlgen.sheets.wording import worded
from xlgen.xlsx.addresses import cell_name

TOLERANCE = 1e-10


def assert_sound(path):
    """formualizer and NumPy agree in every formula cell, at the saved inputs and at the probes."""
    report = verify_file(path, TOLERANCE)
    assert report.ok, "\n".join(map(str, report.findings[:5]))
    assert report.compared == report.formulas > 0
    assert report.input_sets == 1 + PROBES


def disagreements(path, values_of):
    """The formula cells in which NumPy differs from `values_of(inspection, area)`, another application's."""
    book = Inspection(path)
    model = worded(layout(book.case()), book.record.language)
    found = []
    for name in book.named(Role.FORMULA):
        area, expected = book.areas[name], model[name].values
        theirs = [None if value == "" else value for value in values_of(book, area)]
        found += [
            f"{area.sheet}!{cell_name(*area.cell(index))} ({name}): {expected[index]!r} against {theirs[index]!r}"
            for index in differing(expected, theirs, TOLERANCE, book.entries[name].floor)
        ]
    return found


def stored(book, area):
    return book.saved.cells(area, stored=True)


def recomputed(book, area):
    return book.engine.values(area)


def assert_three_way(paths, folder):
    """LibreOffice's recalculation of each workbook equals NumPy's, and the file it saves still verifies."""
    for path in office.recalculated(paths, folder / "recalculated"):
        assert disagreements(path, stored)[:5] == [], path.name
        assert_sound(path)
