"""What each printed page repeats."""

import openpyxl


def test_a_sheet_several_pages_wide_repeats_its_ages_and_any_table_its_headers(build):
    book = openpyxl.load_workbook(build("permf2000c", matrix_span=60).path)
    tables = [sheet for sheet in book if sheet.freeze_panes]
    wide = {sheet.title for sheet in tables if sheet.page_setup.scale == 50}
    assert 0 < len(wide) < len(tables)
    assert {sheet.title for sheet in book if sheet.print_title_cols == "$A:$A"} == wide
    assert all(sheet.print_title_rows for sheet in tables)
