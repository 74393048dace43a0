"""Laws of mortality, each with its NumPy form and its spreadsheet formula side by side.

A new law is one `Law`, listed here.
"""

from xlgen.mortality.laws import classical, lifelong
from xlgen.mortality.laws.law import Law, Parameter, Step
from xlgen.mortality.laws.polynomial import TRUE_AGE, cloglog, gm, lgm

__all__ = ["LAWS", "TRUE_AGE", "Law", "Parameter", "Step", "cloglog", "gm", "lgm"]

LAWS = {
    law.name: law
    for law in (
        classical.EXPONENTIAL,
        classical.DE_MOIVRE,
        classical.GOMPERTZ,
        classical.MAKEHAM,
        classical.MAKEHAM_2,
        classical.WEIBULL,
        classical.PARETO,
        classical.KANNISTO,
        lifelong.LAZARUS,
        lifelong.THIELE,
        lifelong.WITTSTEIN,
        lifelong.HELIGMAN_POLLARD,
    )
}
