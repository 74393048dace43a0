"""Estimation from observed mortality: NumPy and SciPy, no input or output."""
