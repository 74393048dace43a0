"""The cells of one sheet, from its XML.

Formulas and stored results come in one pass, and styles are never read. openpyxl needs a pass for each, turns
a number with a date format into a date, and refuses a whole file for one odd font.

A sheet spelt as XlsxWriter or LibreOffice spell it is read with a regular expression, in less than half the time of the
XML parser, which takes every other sheet.
"""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from itertools import compress
from typing import Generic, TypeVar
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

import numpy as np

from xlgen import limits
from xlgen.audit.patterns import Pattern, column_number, pattern_of
from xlgen.mortality.arrays import Ints
from xlgen.sheets.wording import Value
from xlgen.xlsx.addresses import Area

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
_EMPTY_ROWS = re.compile(r"(?:<sheetData>|<row [^<>]*+>|</row>|<c [^<>/]*+/>)*+")
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}
_BYTES_AT_ONCE = 500_000
_KEYS_PER_ROW = 2**24
T = TypeVar("T")

RowAndColumn = tuple[int, int]
"""A row and a column, from 0."""


class ErrorValue(str):
    """An error value in a cell, such as #N/A."""


class TooManyCells(Exception):
    pass


class Contents(Generic[T]):
    """What some of a sheet's cells hold. A large sheet's are gathered and looked up by area, not cell by cell."""

    def __init__(self, rows: Sequence[int], columns: Sequence[int], items: Sequence[T]) -> None:
        keys = _keys(np.array(rows, np.int64), np.array(columns, np.int64))
        order = np.argsort(keys, kind="stable")
        # The first entry stands for every cell that holds nothing.
        self._keys = np.append(np.iinfo(np.int64).min, keys[order])
        self._items = np.append(np.full(1, None), np.fromiter(items, object, len(items))[order])

    def within(self, area: Area) -> list[T | None]:
        """Row by row."""
        wanted = _keys(np.array(area.rows)[:, None], np.array(area.columns)).ravel()
        at = np.searchsorted(self._keys, wanted, side="right") - 1
        found: list[T | None] = self._items[np.where(self._keys[at] == wanted, at, 0)].tolist()
        return found

    def by_cell(self) -> dict[RowAndColumn, T]:
        rows, columns = (each.tolist() for each in np.divmod(self._keys[1:], _KEYS_PER_ROW))
        cells = zip(zip(rows, columns, strict=True), self._items[1:].tolist(), strict=True)
        return {spot: item for spot, item in cells if item is not None}


def _keys(rows: Ints, columns: Ints) -> Ints:
    return rows * _KEYS_PER_ROW + columns


@dataclass
class Cells:
    stored: Contents[Value]
    """What was typed, or a formula's stored result."""
    written: Contents[str]
    """The formulas."""
    arrays: set[RowAndColumn] = field(default_factory=set)
    """The cells that an array formula or a data table fills."""

    @cached_property
    def values(self) -> dict[RowAndColumn, Value]:
        return self.stored.by_cell()

    @cached_property
    def formulas(self) -> dict[RowAndColumn, str]:
        return self.written.by_cell()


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
    rows: list[int] = []
    columns: list[int] = []
    values: list[Value] = []
    formulas: list[str] = []
    has_formula: list[bool] = []
    while start < end:
        stop = xml.find(b"<row ", start + _BYTES_AT_ONCE, end)
        stop = end if stop < 0 else stop
        if (parts := _plain_parts(xml[start:stop].decode("utf-8"))) is None:
            return None
        letters, numbers, kinds, written, texts = parts
        rows += [int(each) - 1 for each in numbers]
        columns += map(column_number, letters)
        formulas += _without_entities(["=" + each for each in written if each])
        has_formula += map(bool, written)
        values += [
            float(text) if kind is None and "." in text else _value(text, kind, strings)
            for text, kind in zip(_without_entities(texts), kinds, strict=True)
        ]
        start = stop
    formula_rows, formula_columns = (list(compress(each, has_formula)) for each in (rows, columns))
    return Cells(Contents(rows, columns, values), Contents(formula_rows, formula_columns, formulas))


def _plain_parts(rows: str) -> list[list[str]] | None:
    """A list for each group of `_PLAIN_CELL`. None if the rows hold more, or a character that XML decodes."""
    pieces, step = _PLAIN_CELL.split(rows), _PLAIN_CELL.groups + 1
    if not _EMPTY_ROWS.fullmatch("".join(pieces[::step])) or "\r" in rows or ("#" in rows and "&#" in rows):
        return None
    return [pieces[group::step] for group in range(1, step)]


def _without_entities(texts: list[str]) -> list[str]:
    whole = "\0".join(texts)  # XML cannot hold that character
    if "&" not in whole:
        return texts
    for entity, character in _ENTITIES.items():
        whole = whole.replace(entity, character)
    return whole.split("\0")


def _parsed_cells(xml: bytes, strings: list[str]) -> Cells:
    values: dict[RowAndColumn, Value] = {}
    formulas: dict[RowAndColumn, str] = {}
    arrays: set[RowAndColumn] = set()
    shared: dict[str | None, Pattern] = {}
    for spot, cell in _elements(xml):
        for part in cell:
            if part.tag == _VALUE:
                if (value := _value(part.text, cell.get("t"), strings)) is not None:
                    values[spot] = value
            elif part.tag == _FORMULA:
                formulas[spot] = _formula(part, spot, shared)
                if part.get("t") in ("array", "dataTable"):
                    _mark_array(arrays, part.attrib["ref"])
            elif part.tag == _INLINE:
                values[spot] = text_of(part)
    return Cells(_contents(values), _contents(formulas), arrays)


def _contents(by_cell: dict[RowAndColumn, T]) -> Contents[T]:
    return Contents([row for row, _ in by_cell], [column for _, column in by_cell], list(by_cell.values()))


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
    if kind is None or kind == "n":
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


def _mark_array(arrays: set[RowAndColumn], address: str) -> None:
    corners = [(int(row) - 1, column_number(name)) for name, row in re.findall(r"([A-Z]+)(\d+)", address)]
    (top, left), (bottom, right) = corners[0], corners[-1]
    if len(arrays) + (bottom - top + 1) * (right - left + 1) > limits.MAX_CELLS:
        raise TooManyCells
    arrays |= {(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)}
