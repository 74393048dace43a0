"""The quick reader of plain sheets gives what the XML parser gives, or leaves the sheet to it."""

import zipfile

import pytest

from tests.support.release import FROZEN
from xlgen.audit import cells
from xlgen.audit.package import Package

HEAD = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{cells.MAIN[1:-1]}">'
FIRST = '<c r="A1"><v>1</v></c>'


def sheet(row):
    return f'{HEAD}<sheetData><row r="1">{FIRST}{row}</row></sheetData></worksheet>'.encode()


@pytest.mark.parametrize("path", sorted(FROZEN.glob("*.xlsx")), ids=lambda path: path.name)
def test_both_readers_agree_on_the_frozen_workbooks(path, monkeypatch):
    monkeypatch.setattr(cells, "_BYTES_AT_ONCE", 5000)
    strings = Package(path)._strings
    with zipfile.ZipFile(path) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    assert parts
    for xml in parts:
        plain, parsed = cells._plain_cells(xml, strings), cells._parsed_cells(xml, strings)
        assert repr((plain.values, plain.formulas)) == repr((parsed.values, parsed.formulas))


@pytest.mark.parametrize(
    ("cell", "formula", "value"),
    [
        ('<c r="B1" t="str"><f>"&amp;lt;"&amp;"λ"</f><v>&amp;lt;λ</v></c>', '="&lt;"&"λ"', "&lt;λ"),
        ('<c r="B1" t="str"><f>"&#955;"</f><v>&#955;</v></c>', '="λ"', "λ"),
        ('<c r="B1" t="str"><f>"a\r\nb"</f><v>a\r\nb</v></c>', '="a\nb"', "a\nb"),
        ('<c r="B1" s="2" t="n"><f aca="false">A1&gt;0</f><v>1.5</v></c>', "=A1>0", 1.5),
        ('<c t="b" r="B1"><v>1</v></c>', None, True),
        ('<c r="B1"><f>A1</f></c>', "=A1", None),
        ('<c r="B1"><v>2</v></c >', None, 2),
        ('<c r="B1" t="inlineStr"><is><t>x</t></is></c>', None, "x"),
        ('<!-- <c r="B1"><v>2</v></c> -->', None, None),
        ('<?note <c r="B1"><v>2</v></c> ?>', None, None),
        ('<c r="B1" s="3"/>', None, None),
    ],
)
def test_any_spelling_of_a_cell(cell, formula, value):
    found = cells.read_cells(sheet(cell), [])
    assert (found.values[0, 0], found.formulas.get((0, 1)), found.values.get((0, 1))) == (1, formula, value)
