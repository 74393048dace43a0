"""From a saved workbook to recomputed values and findings."""
