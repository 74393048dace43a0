"""Recognising a source of the SOA, as the user names it, and reading its document."""

import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from xlgen.errors import refusal
from xlgen.limits import MEGABYTE, check_file
from xlgen.sources.catalogue.names import is_soa_id
from xlgen.sources.soa.document import Document
from xlgen.sources.soa.xtbml import parse_xtbml

if TYPE_CHECKING:
    from xlgen.sources.files.cells.grid import CellGrid

SoaSource = Path | str

MAX_SOA_BYTES = 20 * MEGABYTE
_HEAD_BYTES = 16_384
_WORKBOOK = (b"PK", b"\xd0\xcf")
_CORNER = b"Row\\Column"
_XML = re.compile(rb"[^\w<]*<[?!\w]")
_XTBML = re.compile(rb"<(!DOCTYPE\s+|\w+:)?XTbML\b")
_EXPORT = re.compile(rb"table\W+name\W*:.*content\W+type\W*:|\brow\\column\b", re.IGNORECASE | re.DOTALL)


def set_folder() -> Path:
    """Where pymort keeps the set, found without importing pymort, and with it pandas."""
    package = find_spec("pymort")
    if package is None or package.origin is None:
        raise refusal("The SOA tables come with pymort, which is missing. Run: pip install pymort")
    return Path(package.origin).parent / "table_xml"


def is_soa_file(path: Path, sheets: Sequence[str] = ()) -> bool:
    """Whether it is XTbML or an export of mort.soa.org. In a workbook, `sheets` may name other tables."""
    try:
        with path.open("rb") as file:
            head = _ascii(file.read(_HEAD_BYTES))
    except (OSError, ValueError):
        return False
    if not head.startswith(_WORKBOOK):
        return bool(_XTBML.search(head) if _XML.match(head) else _EXPORT.search(head))
    if not _may_hold_export(path):
        return False
    found = sheets_of(path)
    names_another = any(found.get(name.strip().casefold(), True) is None for name in sheets)
    return any(found.values()) and not names_another


def sheets_of(source: SoaSource) -> "dict[str, CellGrid | None]":
    """A workbook's sheets by their lower-case names, each with its cells if it holds an export.

    Any other source has none.
    """
    if is_soa_id(source):
        return {}
    _check_size(Path(source))
    if not Path(source).read_bytes().startswith(_WORKBOOK):
        return {}
    from xlgen.sources.soa.export import export_sheets  # brings in the general readers

    return {name.strip().casefold(): grid for name, grid in export_sheets(Path(source)).items()}


def _may_hold_export(path: Path) -> bool:
    """Search a workbook's bytes for an export's corner cell, so that other workbooks are opened only once."""
    if path.stat().st_size > MAX_SOA_BYTES:
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return any(_CORNER in _ascii(archive.read(part)) for part in archive.namelist())
    except Exception:  # an xls file; or a damaged archive, which can raise anything
        return _CORNER in _ascii(path.read_bytes())


def load(source: SoaSource, sheet: str | None = None) -> tuple[Document, int | None]:
    """Read a source's document, and the sub-table or year chosen after a slash, as in soa:3123/2."""
    if is_soa_id(source):
        return _from_set(source.strip())
    return _from_file(Path(source), sheet), None


def _from_set(source: str) -> tuple[Document, int | None]:
    found = re.fullmatch(r"soa:\s*([0-9]{1,9})(?:/([0-9]{1,9}))?", source, re.IGNORECASE)
    if not found:
        raise refusal(
            "{place}: name an SOA table by its number, as in soa:2585. `xlgen tables WORD` finds it.",
            place=source,
        )
    identity = int(found[1])
    path = set_folder() / f"t{identity}.xml"
    if not path.is_file():
        raise refusal(
            "{place}: the SOA set has no table {identity}. Search it with `xlgen tables WORD`, or "
            "download a newer table from mort.soa.org and name the file.",
            place=source,
            identity=identity,
        )
    return _parsed(path, identity), int(found[2]) if found[2] else None


@lru_cache(maxsize=8)  # `review` may ask for many years of one table
def _parsed(path: Path, identity: int) -> Document:
    return parse_xtbml(path.read_bytes(), f"soa:{identity}")


def _check_size(path: Path) -> None:
    check_file(path)
    if path.stat().st_size > MAX_SOA_BYTES:
        raise refusal(
            "{place}: the file is over {limit} MB, the limit for an SOA table. Keep one table in the file.",
            place=path,
            limit=MAX_SOA_BYTES // MEGABYTE,
        )


def _from_file(path: Path, sheet: str | None) -> Document:
    _check_size(path)
    data = path.read_bytes()
    if _XML.match(_ascii(data[:_HEAD_BYTES])):
        document = parse_xtbml(data, str(path))
    else:
        from xlgen.sources.soa.export import parse_export  # brings in the general readers

        document = parse_export(_grid(path, sheet))
    return replace(document, name=document.name or path.name)


def _grid(path: Path, sheet: str | None) -> "CellGrid":
    from xlgen.sources.files.cells.opening import open_source
    from xlgen.sources.files.context import ReadingContext

    exports = [grid for name, grid in sheets_of(path).items() if grid and sheet in (None, name)]
    if len(exports) > 1:
        raise refusal(
            "{place}: several sheets hold a table of the SOA. Save one in a file of its own.", place=path
        )
    if exports:
        return exports[0]
    # The reader's note on the encoding is dropped: Windows-1252 is what the SOA exports.
    book = open_source(path, ReadingContext({}))
    return book.grid(book.sheets[0])


def _ascii(head: bytes) -> bytes:
    """Drop the zero bytes of UTF-16, so that ASCII reads alike in every encoding."""
    return head.replace(b"\0", b"")
