"""The cells of one sheet, from its XML.

Formulas and stored results come in one pass, and styles are never read. openpyxl needs a pass for each, turns
a number with a date format into a date, and refuses a whole file for one odd font.

A sheet spelt as XlsxWriter or LibreOffice spell it is read with a regular expression, nearly twice as fast as by the
XML parser, which takes every other sheet.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import compress, repeat
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from xlgen import limits
from xlgen.audit.patterns import Pattern, column_number, pattern_of
from xlgen.sheets.wording import Value

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _FORMULA, _VALUE, _INLINE = (MAIN + tag for tag in ("row", "f", "v", "is"))
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DAY_ZERO = datetime(1899, 12, 30)
_PLAIN_START = re.compile(
    rb'<\?xml version="1.0" encoding="UTF-8"[^>]*>\s*<worksheet xmlns="%s"' % MAIN[1:-1].encode()
)
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]++)([0-9]++)"(?: s="[0-9]++")?+(?: t="([a-z]++)")?+>'
    r'(?:<f(?: aca="false")?+>([^<]++)</f>)?+<v>([^<]*+)</v></c>'
)
_NOT_PLAIN = ("<!", "<?", "&#", "\r")
"""Comments, instructions, and characters that XML decodes."""
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
_BYTES_AT_ONCE = 500_000

RowAndColumn = tuple[int, int]
"""A row and a column, from 0."""


class ErrorValue(str):
    """An error value in a cell, such as #N/A."""


class TooManyCells(Exception):
    pass


@dataclass
class Cells:
    values: dict[RowAndColumn, Value] = field(default_factory=dict)
    """What was typed, or a formula's stored result."""
    formulas: dict[RowAndColumn, str] = field(default_factory=dict)
    arrays: set[RowAndColumn] = field(default_factory=set)
    """The cells that an array formula or a data table fills."""


def check_cell_count(archive: ZipFile, part: str) -> None:
    """Raise `TooManyCells` for a sheet over the limit. Counting closing tags takes a moment; parsing, minutes."""
    if archive.getinfo(part).file_size > limits.MAX_CELLS * len(b"<c></c>"):
        xml = archive.read(part)
        if xml.count(b"</c>") + xml.count(b":c>") > limits.MAX_CELLS:
            raise TooManyCells


def read_cells(xml: bytes, strings: list[str]) -> Cells:
    """Parse one sheet's XML into its values, formulas and arrays. `strings` are the workbook's shared strings."""
    return _plain_cells(xml, strings) or _parsed_cells(xml, strings)


def _plain_cells(xml: bytes, strings: list[str]) -> Cells | None:
    """The cells of a sheet in which each is a value, perhaps after a formula in full. None for any other sheet."""
    start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    if not (_PLAIN_START.match(xml) and 0 < start < end and xml.rstrip().endswith(b"</worksheet>")):
        return None
    cells = Cells()
    while start < end:
        stop = xml.find(b"<row ", start + _BYTES_AT_ONCE, end)
        stop = end if stop < 0 else stop
        if not _add_plain_rows(xml[start:stop].decode("utf-8"), strings, cells):
            return None
        start = stop
    return cells


def _add_plain_rows(rows: str, strings: list[str], cells: Cells) -> bool:
    """Add the cells of some rows, and tell whether the rows hold nothing else."""
    found = _PLAIN_CELL.findall(rows)
    if not found or any(each in rows for each in _NOT_PLAIN):
        return False
    letters, numbers, kinds, formulas, texts = zip(*found, strict=True)
    spots = list(zip([int(each) - 1 for each in numbers], map(column_number, letters), strict=True))
    written = _without_entities(["=" + each for each in formulas if each])
    cells.formulas.update(zip(compress(spots, formulas), written, strict=True))
    values = zip(spots, map(_value, _without_entities(texts), kinds, repeat(strings)), strict=True)
    cells.values.update({spot: value for spot, value in values if value is not None})
    return rows.count("</") == 2 * len(found) + len(written) + rows.count("</row>")


def _without_entities(texts: Sequence[str]) -> Sequence[str]:
    whole = "\0".join(texts)  # XML cannot hold that character
    if "&" not in whole:
        return texts
    for entity, character in _ENTITIES.items():
        whole = whole.replace(entity, character)
    return whole.split("\0")


def _parsed_cells(xml: bytes, strings: list[str]) -> Cells:
    cells = Cells()
    shared: dict[str | None, Pattern] = {}
    for spot, cell in _elements(xml):
        for part in cell:
            if part.tag == _VALUE:
                if (value := _value(part.text, cell.get("t"), strings)) is not None:
                    cells.values[spot] = value
            elif part.tag == _FORMULA:
                cells.formulas[spot] = _formula(part, spot, shared)
                if part.get("t") in ("array", "dataTable"):
                    _mark_array(cells, part.attrib["ref"])
            elif part.tag == _INLINE:
                cells.values[spot] = text_of(part)
    return cells


def _elements(xml: bytes) -> Iterator[tuple[RowAndColumn, Element]]:
    """The cells that hold more than a format. A row or a cell that gives no address follows the last."""
    row = -1
    for _event, line in iterparse(io.BytesIO(xml)):
        if line.tag == _ROW:
            row, column = int(line.get("r") or row + 2) - 1, -1
            for cell in line:
                name = cell.get("r")
                column = column_number(name.rstrip("0123456789")) if name else column + 1
                if len(cell):
                    yield (row, column), cell
            line.clear()


def text_of(item: Element) -> str:
    """The text of a string element, which may be in runs of several fonts."""
    runs = [*item.iterfind(f"{MAIN}t"), *item.iterfind(f"{MAIN}r/{MAIN}t")]
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _value(text: str | None, kind: str | None, strings: list[str]) -> Value:
    if not text:
        return "" if kind == "str" else None
    if not kind or kind == "n":
        return int(text) if len(text) < 16 and text.isdigit() else float(text)
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return text in ("1", "true")
    if kind == "d":
        moment = datetime.fromisoformat(text if "-" in text else f"{_DAY_ZERO.date()}T{text.lstrip('T')}")
        return (moment.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
    return ErrorValue(text) if kind == "e" else _unescaped(text)


def _formula(part: Element, spot: RowAndColumn, shared: dict[str | None, Pattern]) -> str:
    """The text of a cell's formula.

    Excel writes a filled formula once, and refers to it from the other cells.
    """
    formula = "=" + (part.text or "")
    if part.get("t") == "shared":
        if not part.text:
            return shared[part.get("si")].at(*spot)
        shared[part.get("si")] = pattern_of(formula, *spot)
    return formula


def _mark_array(cells: Cells, address: str) -> None:
    corners = [(int(row) - 1, column_number(name)) for name, row in re.findall(r"([A-Z]+)(\d+)", address)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    if len(cells.arrays) + (bottom - top + 1) * (right - left + 1) > limits.MAX_CELLS:
        raise TooManyCells
    cells.arrays |= {(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)}
