"""The kinds of workbook. Each is a package here with a function `layout(case) -> Book`."""

from importlib import import_module

import numpy as np

from xlgen.sheets.book import Book
from xlgen.sheets.case import Case

KINDS = ("projection", "fit", "graduate", "compare", "heligman_pollard", "life_expectancy")


def layout(case: Case) -> Book:
    # Imported on demand: most kinds need SciPy, which a projection should not wait for.
    module = import_module(f"xlgen.sheets.{case.kind}")
    with np.errstate(all="ignore"):  # an overflow is refused later, with its cell
        return module.layout(case)
