"""Least squares of ln q on the year. The table, the other windows and the back-test each have a set of columns."""

from xlgen.estimation.fit.observed import Observed
from xlgen.estimation.fit.trend import FEWEST_YEARS, NO_VARIATION, Regression
from xlgen.kinds.fit.sheets.columns import CANCELS
from xlgen.kinds.shared.sheets.columns import Columns
from xlgen.sheets import formats
from xlgen.text import Label, _

CONVENTION = _(
    "Raw λ is minus the slope of ln q on the year, by ordinary least squares. A rate that is missing, "
    "0 or 1 is left out and counted, and an age needs three years."
)

# SLOPE has no way to pass over the years without deaths. An age that has them all takes the window's own sums.
USED = "{in}*({y[.,:]}<0)"
COUNT = f"IF({{no_gaps}}=1,{{years}},SUMPRODUCT({USED}))"
MEAN_YEAR = f"IF({{count}}={{years}},{{middle}},SUMPRODUCT({USED}*{{t[:]}})/{{count}})"


def add_gaps(columns: Columns, observed: Observed) -> None:
    complete = (observed.logs < 0).all(axis=1).astype(int)
    columns.add("no_gaps", _("Has ln q in every year"), "IF(MAX({y[.,:]})<0,1,0)", complete, formats.WHOLE)


def add_slope(columns: Columns, line: Regression) -> None:
    def add(key: str, label: Label, formula: str, values: object, format: str, otherwise: str = '""') -> None:
        columns.add(
            key, label, f"IF({{count}}<{FEWEST_YEARS},{otherwise},{formula})", values, format, floor=CANCELS
        )

    t, y = "({t[:]}-{mean_year})", "({y[.,:]}-{mean_log})"
    spread = f"IF({{count}}={{years}},{{squares}},SUMPRODUCT({USED}*{t}^2))"
    products = f"IF({{count}}={{years}},SUMPRODUCT({{centred}},{{y[.,:]}}),SUMPRODUCT({USED}*{t}*{y}))"
    columns.add("count", _("Years used"), COUNT, line.count, formats.WHOLE)
    add("mean_year", _("Mean year"), MEAN_YEAR, line.mean_year, formats.YEARS)
    add("mean_log", _("Mean ln q"), "SUMPRODUCT({in},{y[.,:]})/{count}", line.mean_log, formats.VALUE)
    add("spread", _("Sum of squares of the years"), spread, line.spread, formats.AMOUNT, "0")
    add("raw", _("Raw λ"), f"-{products}/{{spread}}", line.rate, formats.RATE)


def add_goodness(columns: Columns, line: Regression, years: int) -> None:
    columns.add("left_out", _("Years left out"), "{years}-{count}", years - line.count, formats.WHOLE)
    columns.add(
        "residual",
        _("Residual sum of squares"),
        'IF({spread}=0,"",SUMPRODUCT({in}*({y[.,:]}<0)*({y[.,:]}-{mean_log}+{raw}*({t[:]}-{mean_year}))^2))',
        line.residual,
        formats.FACTOR,
        floor=CANCELS,
    )
    columns.add(
        "error",
        _("Standard error"),
        'IF({spread}=0,"",SQRT({residual}/({count}-2)/{spread}))',
        line.standard_error,
        formats.RATE,
        floor=CANCELS,
    )
    explained = "{raw}^2*{spread}"
    total = f"({explained}+{{residual}})"
    formula = f'IF({{spread}}=0,"",IF({total}>{NO_VARIATION:.0E},{explained}/{total},""))'
    columns.add("r_squared", "R²", formula, line.r_squared, formats.VALUE, floor=1e-9)
