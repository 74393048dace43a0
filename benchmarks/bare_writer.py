"""The yardstick for `xlgen build`: write ready lists of formulas and values with XlsxWriter, and nothing else."""

import pickle
import sys
from pathlib import Path

import xlsxwriter

names, sheets = pickle.loads(Path(sys.argv[1]).read_bytes())
workbook = xlsxwriter.Workbook(sys.argv[2])
for title, constants, formulas in sheets:
    sheet = workbook.add_worksheet(title)
    for row, column, value in constants:
        sheet.write(row, column, value)
    for row, column, formula, value in formulas:
        sheet.write_formula(row, column, formula, None, value)
for name, address in names:
    workbook.define_name(name, address)
workbook.close()
