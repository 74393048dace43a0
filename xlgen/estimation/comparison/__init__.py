"""Comparison: whether two experiences differ, and at which ages, after Debón and Forfar et al. (1988)."""
