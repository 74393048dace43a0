import openpyxl
import pytest


@pytest.fixture
def text_file(tmp_path):
    """Write lines, in which `/` with a space on each side also ends a line."""

    def write(text, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.replace(" / ", "\n").encode(encoding))
        return path

    return write


@pytest.fixture
def workbook_file(tmp_path):
    def write(name="data.xlsx", edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / name)
        return tmp_path / name

    return write
