"""The mathematics of mortality tables: NumPy only, no input or output."""
