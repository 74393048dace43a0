"""Recognise life tables and commutation columns, and test what must hold between their columns.

1. `columns` gathers the columns that stand beside the same ages, with their headers and what their formulas read.
2. `identities` lists how each column may follow from others, under the usual conventions.
3. `fitting` tries an identity on some columns, allowing for their rounding.
4. `naming` decides which column is which: from its header, and from the identities that it meets.
5. `formula_faults` finds the formulas that meet none, `typed_faults` the typed figures that break one,
   `skipped_lines` a typed column that has moved up, and `interest` the slips in discounting.
"""

from xlgen.audit.review.life_tables.checking import FoundTable, check_life_tables

__all__ = ["FoundTable", "check_life_tables"]
