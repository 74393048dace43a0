"""Change saved workbooks: through openpyxl, or in their XML, which keeps the stored results."""

import re
import zipfile
from xml.sax.saxutils import escape

import openpyxl


def named_cells(book, name):
    [(sheet, address)] = book.defined_names[name].destinations
    found = book[sheet][address.replace("$", "")]
    return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]


def with_values(path, target, **values):
    """A copy saved by openpyxl, with values typed into named cells. A dict gives values by position."""
    book = openpyxl.load_workbook(path)
    for name, value in values.items():
        for index, each in (value if isinstance(value, dict) else {0: value}).items():
            named_cells(book, name)[index].value = each
    book.save(target)
    return target


def with_part(path, target, part, change):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, change(content.decode("utf-8")).encode("utf-8") if name == part else content)
    return target


def with_cell(path, target, sheet, cell, formula=None, value=None):
    """A copy in which one cell has this formula and this stored number. With neither, it is empty."""
    with zipfile.ZipFile(path) as archive:
        sheets = re.findall(r'<sheet name="([^"]*)"', archive.read("xl/workbook.xml").decode("utf-8"))
    content = "" if formula is None else f"<f>{escape(formula.removeprefix('='))}</f>"
    content += "" if value is None else f"<v>{value!r}</v>"

    def change(xml):
        changed, count = re.subn(
            rf'<c r="{cell}"[^>]*?(/>|>.*?</c>)', lambda _: f'<c r="{cell}">{content}</c>', xml
        )
        assert count == 1, f"{sheet}!{cell} is not in the file"
        return changed

    return with_part(path, target, f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml", change)
