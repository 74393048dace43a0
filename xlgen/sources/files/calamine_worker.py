"""A script: reads a workbook from standard input, and prints its sheets' names or one sheet's rows as JSON.

Its arguments are the limits on rows and on cells, and the index of the sheet if one is wanted.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2 * 2**30


def _answer(most_rows: int, most_cells: int, index: int | None = None) -> object:
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if index is None:
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
        return {"sheets": [sheet.name for sheet in sheets], "hidden": hidden}
    sheet = book.get_sheet_by_name(sheets[index].name)
    height, width = (last + 1 for last in sheet.end or (0, 0))
    if height > most_rows or height * width > most_cells:
        return {"size": [height, height * width]}
    rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
    return [(number, row) for number, row in rows if row.count("") < len(row)]


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    print(json.dumps(_answer(*map(int, sys.argv[1:])), default=str))
