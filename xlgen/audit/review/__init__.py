"""Audit a workbook that xlgen did not make, and so has no record of what its cells should hold.

`report` takes these steps. Each puts its faults right in a copy in memory, so that the next reports no consequence.

1. `recomputing` evaluates the formulas. `formulas`, `references` and `trust` say what they read, and which of
   them the engine can be relied on for.
2. `formula_runs` finds the cells that interrupt a formula filled down or across, and plain slips such as a total
   that stops short.
3. `series` gathers the figures into columns or rows by age (`ages`, `figures`).
4. `published` matches each series to a published table: its rates, survivors, trend or a projection of it.
5. `smoothness` holds the rates of no known table to their neighbours, and `copied_figures` to their copies.
6. `life_tables` tests the identities between the columns of a life table.
7. `whole_columns` looks for other formulas that are wrong all the way down.
8. `grouping` makes one finding of one cause. `overview` and `coverage` say what was recognised and checked.
"""
