"""Readers of users' tables and histories.

A file becomes a grid of cells, the grid a layout of titles, headers and rows, and the layout a list of
series: figures by age, with the words that describe them. `table` and `history` pick from those.
"""

from xlgen.sources.files.history import read_history
from xlgen.sources.files.table import read_table

__all__ = ["read_history", "read_table"]
