"""XTbML, the XML format of mort.soa.org.

pymort's own parser is not used: it needs every optional element, expands entities, and cannot say
where a fault lies. The tests compare the two.
"""

import codecs
import math
from collections.abc import Callable
from functools import partial
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from xlgen.errors import InputError, refusal
from xlgen.sources.soa.document import (
    Document,
    Numbers,
    SubTable,
    axis_value,
    declared_range,
    optional_whole,
    shortened,
)
from xlgen.text import Label, _


def parse_xtbml(data: bytes, place: str) -> Document:
    """Read the bytes of an XTbML file into a document. `place` names the file in refusals."""
    root = _tree(data, place)
    head = root.find("ContentClassification")
    tables = root.findall("Table")
    if root.tag != "XTbML" or head is None or not tables:
        raise refusal(
            "{place}: this XML is not XTbML, which has <ContentClassification> and <Table> inside "
            "<XTbML>. Download the table again from mort.soa.org.",
            place=place,
        )
    return Document(
        place=place,
        identity=optional_whole(_text(head, "TableIdentity")),
        name=_text(head, "TableName"),
        content_type=_text(head, "ContentType"),
        description=_text(head, "TableDescription"),
        provider=_text(head, "ProviderName"),
        reference=_text(head, "TableReference"),
        comments=_text(head, "Comments"),
        sub_tables=tuple(
            _sub_table(table, _("{place}, sub-table {number}", place=place, number=n))
            for n, table in enumerate(tables, 1)
        ),
    )


def _tree(data: bytes, place: str) -> Element:
    """Parse the XML, without namespaces and without expanding any entity."""

    def refuse_doctype(*_declaration: object) -> None:
        raise refusal(
            "{place}, line {line}: the XML has a DOCTYPE, which can declare entities and which XTbML does "
            "not use. Remove it, or download the table again from mort.soa.org.",
            place=place,
            line=parser.CurrentLineNumber,
        )

    # An editor that saves as UTF-16 leaves the declaration saying UTF-8.
    encoding = "UTF-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else None
    builder = TreeBuilder()
    parser = expat.ParserCreate(encoding, namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data if encoding else data.lstrip(), True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two: an unknown encoding
        raise refusal(
            "{place}: the XML is malformed ({error}). Mend it there and save it as UTF-8, or download the "
            "table again from mort.soa.org.",
            place=place,
            error=error,
        ) from None
    root = builder.close()
    for element in root.iter():
        if " " in element.tag:
            element.tag = element.tag.split(" ")[-1]
    return root


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _sub_table(table: Element, where: Label) -> SubTable:
    axes = table.findall("MetaData/AxisDef")
    if not 1 <= len(axes) <= 2:
        raise refusal(
            "{place}: it has {count} <AxisDef> elements. A table by age has one, and a table by age and "
            "duration or year has two.",
            place=where,
            count=len(axes),
        )
    return SubTable(
        description=_text(table, "MetaData/TableDescription"),
        axes=tuple((_text(axis, "AxisName") or axis.get("id", "")).lower() for axis in axes),
        rows=_rows(table, where),
        scaling=_number(
            _text(table, "MetaData/ScalingFactor") or "0", lambda: _("{place}, scaling factor", place=where)
        ),
        declared=declared_range(_text(axes[0], "MinScaleValue"), _text(axes[0], "MaxScaleValue")),
    )


def _rows(table: Element, where: Label) -> dict[int, Numbers]:
    rows: dict[int, Numbers] = {}
    for axis in table.findall("Values/Axis"):
        outer = axis_value(axis.attrib["t"], where) if "t" in axis.attrib else None
        for cell in axis.iter("Y"):
            if not (text := (cell.text or "").strip()):
                continue
            inner = axis_value(cell.get("t", ""), where)
            row, column = (inner, 1) if outer is None else (outer, inner)
            spot = partial(_spot, where, row, None if outer is None else column)
            if column in rows.setdefault(row, {}):
                raise refusal("{place}: it is given twice. Keep one value.", place=spot())
            rows[row][column] = _number(text, spot)
    if not rows:
        raise refusal("{place}: it has no values. Download the table again from mort.soa.org.", place=where)
    return rows


def _spot(where: Label, age: int, column: int | None) -> Label:
    if column is None:
        return _("{place}, age {age}", place=where, age=age)
    return _("{place}, age {age}, column {column}", place=where, age=age, column=column)


def _number(text: str, where: Callable[[], Label]) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise refusal(
            "{place}: '{text}' is not a number. Write it as in 0.00125.",
            place=where(),
            text=shortened(text, 40),
        )
    return value
