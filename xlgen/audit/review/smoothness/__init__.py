"""Typed rates of no known table that are out of line with their neighbours.

A slipped decimal point shows in any table (`slipped_points`). In a graduated one a wrong digit shows too, and so does
a skipped line (`curves`).
"""

from xlgen.audit.review.smoothness.checking import beyond_their_tables, out_of_line

__all__ = ["beyond_their_tables", "out_of_line"]
