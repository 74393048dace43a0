"""Differences: a pair's ln(−ln(1 − q)) by age, crude with a spline, and graduated."""

import numpy as np

from xlgen.estimation.comparison.curves import crude_differences
from xlgen.sheets import formats
from xlgen.sheets.blocks import Role, computed, constant, echo
from xlgen.sheets.case import Case
from xlgen.sheets.compare.common import SIGNED, Pair, charted
from xlgen.sheets.compare.data import graduated
from xlgen.sheets.graduate.common import age_chart
from xlgen.sheets.parts import Grid, Paragraph, Part, Series, Sheet, Strip
from xlgen.text import Text, _


def differences_sheet(case: Case, pair: Pair) -> Sheet:
    ages, prefix = pair.first.experience.ages, pair.prefix
    values, weights = crude_differences(pair.first.experience, pair.second.experience)
    known = computed(
        "known",
        _("Has a crude difference"),
        "IF(COUNT({a_link},{b_link})=2,1,0)",
        1 * np.isfinite(values),
        formats.WHOLE,
    )
    crude = computed(
        "crude", _("Crude difference"), 'IF({p_known}=1,{a_link}-{b_link},"")', values, SIGNED, floor=1e-10
    )
    weight = 'IF({p_known}=1,{a_deaths}*{b_deaths}/({a_deaths}+{b_deaths}),"")'
    columns = [
        pair.ages("ages"),
        known,
        crude,
        computed("weight", _("Weight"), weight, weights, formats.AMOUNT),
    ]
    x, points = charted(pair, "ages", known, [crude])
    zero = Series(prefix + "ages", prefix + "zero", "dashed", _("No difference"))
    crude_series = [Series(prefix + x.name, prefix + points.name, "points", crude.label)]
    if prefix + "spline" in case.data:
        # Not FITTED, which may have no empty cell: the spline stops where the crude differences do.
        spline = case.data[prefix + "spline"]
        columns.append(constant("spline", _("Spline, fitted in Python"), spline, SIGNED, Role.PUBLISHED))
        crude_series.append(Series(prefix + "ages", prefix + "spline"))
    title = _("Difference in ln(−ln(1 − q))")
    reading = _("{pair}. Below 0, mortality is higher in: {name}", pair=pair.label, name=pair.second.label)
    charts = [age_chart(reading, ages, [*crude_series, zero], title)]
    if "degree" in case.settings:
        smooth = graduated(case, pair.first)["eta"] - graduated(case, pair.second)["eta"]
        columns.append(
            computed("graduated", _("Graduated difference"), "{a_eta}-{b_eta}", smooth, SIGNED, floor=1e-10)
        )
        line = Series(prefix + "ages", prefix + "graduated")
        charts.append(age_chart(reading, ages, [crude_series[0], line, zero], title))
    columns += [x, points, constant("zero", _("Chart: zero"), np.zeros(ages.size), formats.WHOLE)]
    summary = pair.summary(_("the ages at which they differ, with charts"))
    parts: list[Part] = [
        Strip([echo(prefix + "freshness", _("Fits"), "freshness", look="status")], summary),
        Paragraph(_spline_note(case, pair)),
        Grid(pair.own(columns)),
    ]
    return Sheet(pair.title(_("Differences")), summary, parts, charts=charts)


def _spline_note(case: Case, pair: Pair) -> Text:
    freedom = case.settings["spline_freedom"][pair.number - 1]
    if freedom is None:
        return _("There is no spline: fewer than five ages had deaths in both experiences.")
    return _(
        "The spline (about {count} degrees of freedom, chosen by cross-validation) and the parameters of the "
        "graduations were fitted in Python. They do not follow edits to the data: to refit them, run xlgen again.",
        count=round(freedom),
    )
