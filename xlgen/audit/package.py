"""Any workbook as it stands on disk: its sheets, defined names, properties and cells."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from xlgen import limits
from xlgen.audit.cells import MAIN, Cells, TooManyCells, check_cell_count, read_cells, text_of
from xlgen.audit.converting import as_xlsx, other_format
from xlgen.errors import InputError, refusal

Place = tuple[str, int, int]
"""A sheet, a row and a column."""

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_PART_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """Turn any failure to parse the file into a refusal that names it.

    Parsers fail on a damaged file in ways that none of them documents, Rust panics included.
    """
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except TooManyCells:
        raise refusal(
            "{path}: a sheet is over the limit of {limit} cells. Save a copy without it.",
            path=path,
            limit=limits.MAX_CELLS,
        ) from None
    except BaseException as error:
        raise refusal(
            "{path}: this cannot be opened as an .xlsx workbook ({cause}). It may be damaged, cut short, "
            "protected by a password or in another format. Get a whole copy, or save it again as .xlsx.",
            path=path,
            cause=str(error)[:120] or type(error).__name__,
        ) from None


class Package:
    def __init__(self, path: Path) -> None:
        limits.check_file(path)
        self.path = path
        self._cells: dict[str, Cells] = {}
        with refusing_damage(path):
            self._open(path.read_bytes())
            top = self._related("")
            main = _of_kind(top, "officeDocument")[0]
            book, self._parts = self._xml(main), self._related(main)
            sheets = [
                (each.attrib["name"], self._parts.get(each.get(_PART_ID, ""))) for each in _all(book, "sheet")
            ]
            self._sheet_parts = {name: part[1] for name, part in sheets if part and part[0] == "worksheet"}
            self.sheets = list(self._sheet_parts)
            if not self.sheets:
                raise ValueError("it has no sheets")
            for part in self._sheet_parts.values():
                check_cell_count(self._archive, part)
            self.names: dict[str, str] = {}
            """Case-folded. One that holds on a single sheet is `sheet!name`."""
            for name in _all(book, "definedName"):
                local = name.get("localSheetId")
                scope = f"{sheets[int(local)][0]}!" if local else ""
                self.names[(scope + name.attrib["name"]).casefold()] = name.text or ""
            self.properties = {
                each.get("name", ""): "".join(each.itertext()).strip()
                for part in _of_kind(top, "custom-properties", "customProperties")
                for each in self._xml(part)
            }
        self.rounds_results = any(
            each.get("fullPrecision") in ("0", "false") for each in _all(book, "calcPr")
        )
        """Whether "precision as displayed" is on."""

    def sheet(self, name: str) -> Cells:
        if name not in self._cells:
            with refusing_damage(self.path):
                self._cells[name] = read_cells(self._archive.read(self._sheet_parts[name]), self._strings)
        return self._cells[name]

    def formulas(self) -> Iterator[tuple[Place, str]]:
        for name in self.sheets:
            for (row, column), formula in self.sheet(name).formulas.items():
                yield (name, row, column), formula

    def tables(self) -> Iterator[tuple[str, Element]]:
        """The definition of each Excel table, with the name of its sheet."""
        parts = set(self._archive.namelist())
        for name, part in self._sheet_parts.items():
            if _relations_of(part) in parts:
                with refusing_damage(self.path):
                    found = [self._xml(each) for each in _of_kind(self._related(part), "table")]
                yield from ((name, each) for each in found)

    @cached_property
    def has_new_functions(self) -> bool:
        """Whether any sheet has a function by a name that came after Excel 2007."""
        return any(b"_xlfn." in self._archive.read(part) for part in self._sheet_parts.values())

    def rewritten(self, change: Callable[[bytes], bytes]) -> bytes:
        """The file's content, with a change to each of its XML parts."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as copy:
            for name in dict.fromkeys(self._archive.namelist()):
                part = self._archive.read(name)
                copy.writestr(name, change(part) if name.endswith((".xml", ".rels")) else part)
        return file.getvalue()

    def _open(self, content: bytes) -> None:
        self.converted_from = other_format(content)
        self._use(as_xlsx(content, self.converted_from, self.path) if self.converted_from else content)
        if _STRICT in self._archive.read("_rels/.rels"):
            self._use(self.rewritten(_in_usual_namespaces))

    def _use(self, content: bytes) -> None:
        self.content, self._archive = content, zipfile.ZipFile(io.BytesIO(content))

    @cached_property
    def _strings(self) -> list[str]:
        return [text_of(item) for part in _of_kind(self._parts, "sharedStrings") for item in self._xml(part)]

    def _xml(self, part: str) -> Element:
        return fromstring(self._archive.read(part))

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that this one refers to."""
        folder = posixpath.dirname(part)
        return {
            each.attrib["Id"]: (
                each.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
            )
            for each in self._xml(_relations_of(part))
        }


def _relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _all(book: Element, tag: str) -> Iterator[Element]:
    return book.iter(MAIN + tag)


def _of_kind(parts: dict[str, tuple[str, str]], *kinds: str) -> list[str]:
    return [name for kind, name in parts.values() if kind in kinds]


def _in_usual_namespaces(part: bytes) -> bytes:
    """Rewrite a part of a Strict Open XML file as an ordinary one.

    Strict Open XML holds cells in the same way, under other names.
    """
    for strict, usual in _NAMESPACES.items():
        part = part.replace(_STRICT + strict, _USUAL + usual)
    return part
