"""Data: each experience's observed figures, its crude rates and its graduation."""

from dataclasses import replace

import numpy as np

from xlgen.estimation.comparison.curves import log_force
from xlgen.estimation.comparison.grouping import TIE
from xlgen.mortality.arrays import Floats
from xlgen.mortality.laws import TRUE_AGE, cloglog
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Role, bind, computed, constant
from xlgen.sheets.book import Chapter
from xlgen.sheets.case import Case
from xlgen.sheets.checks import Check, holds
from xlgen.sheets.compare.common import SIGNED, Side, renamed
from xlgen.sheets.graduate.common import age_chart
from xlgen.sheets.graduate.data import OBSERVED, data_chapter
from xlgen.sheets.parts import Form, Grid, Heading, Paragraph, Part, Series, Sheet, Strip
from xlgen.text import _

_SCALE = {"centre": _("Centre of the ages"), "half_width": _("Half-width of the ages")}
# Excel has no LOG1P, and LN(1-q) loses its digits when q is tiny.
_LOG_FORCE = (
    "IF(ISNUMBER({q}),IF(AND({q}>{tie},{q}<1-{tie}),"
    'LN(IF({q}<0.00001,{q}*(1+{q}/2+{q}^2/3),-LN(1-{q}))),""),"")'
)


def side_chapter(case: Case, side: Side) -> Chapter:
    """The crude rates are a graduation's, under this experience's names."""
    lent, prefix, ages = data_chapter(side.case, side.experience), side.prefix, side.experience.ages
    blocks = {block.name: block for block in lent.sheets[0].blocks()}
    names = {
        name: prefix + name for name in [*OBSERVED[side.record["basis"]], "exposure", "deaths", "crude_qx"]
    }
    key = (
        constant("ages", _("Age x"), ages, formats.WHOLE, public=True)
        if side.number == 1
        else computed(prefix + "ages", _("Age x"), "{ages}", ages, formats.WHOLE)
    )
    link = bind(_LOG_FORCE, q=prefix + "crude_qx")
    columns = [
        key,
        *(renamed(blocks[name], names) for name in names),
        computed(
            prefix + "link", _("Crude ln(−ln(1 − q))"), link, log_force(side.experience), SIGNED, floor=1e-10
        ),
    ]
    series = [Series(key.name, prefix + "crude_qx", "points")]
    if "degree" in case.settings:
        columns += _steps(case, side)
        series.append(Series(key.name, prefix + "q"))
    sheet = Sheet(
        _("{sheet} {number}", sheet=_("Data"), number=side.number),
        _("{pair}: {about}", pair=side.label, about=_("deaths, exposures and rates")),
        [Strip([], side.label), Grid(columns)],
        charts=[age_chart(side.label, ages, series)],
    )
    checks = [
        replace(
            check,
            label=_("{pair}: {about}", pair=side.label, about=check.label),
            found=(bind(check.found[0], **names), check.found[1]),
        )
        for check in lent.checks
    ]
    return Chapter([sheet], conventions=lent.conventions[:1], checks=checks)


def graduated(case: Case, side: Side) -> dict[str, Floats]:
    """Each step of the law by age. `eta` is ln(−ln(1 − q))."""
    law = cloglog(case.settings["degree"])
    parameters = {name: case.data[side.prefix + name] for name in law.names}
    return law.columns(side.experience.ages, parameters | side.record["scale"])


def _steps(case: Case, side: Side) -> list[Block]:
    law, values = cloglog(case.settings["degree"]), graduated(case, side)
    names = {name: side.prefix + name for name in [*law.names, *TRUE_AGE, *values]} | {"x": "ages"}
    labels = {"eta": _("Graduated ln(−ln(1 − q)) = η"), "q": _("Graduated q")}
    return [
        computed(
            names[step.name],
            labels.get(step.name, step.symbol),
            bind(step.formula, **names),
            values[step.name],
            SIGNED
            if step.name in ("t", "eta")
            else formats.PROBABILITY
            if step.name == "q"
            else formats.SCIENTIFIC,
            floor=1e-10 if step.name == "eta" else 1e-15,
        )
        for step in law.steps
    ]


def totals(side: Side) -> list[float]:
    """Sums that move when any figure is edited, or is moved to another age."""
    each = side.experience
    return [float((each.ages + 1) @ column) for column in (each.deaths, each.exposures)]


def fits_chapter(case: Case, sides: list[Side]) -> Chapter:
    """What Python fitted, and whether the data are still those that it was fitted to."""
    headers = [side.label for side in sides]
    parts: list[Part] = [Heading(_("Fits"))]
    checks: list[Check] = []
    if "degree" in case.settings:
        law = cloglog(case.settings["degree"])
        lines = [
            [
                constant(
                    side.prefix + each.name,
                    each.symbol,
                    case.data[side.prefix + each.name],
                    formats.SCIENTIFIC,
                    Role.FITTED,
                )
                for side in sides
            ]
            for each in law.parameters
        ]
        cells = [f"{{{cell.name}}}" for line in lines for cell in line]
        span = [f"COUNT({','.join(cells[at :: len(sides)])})" for at in range(len(sides))]
        label = _("Every parameter of {law} is a number", law=law.title)
        checks.append(holds(label, f"{'+'.join(span)}={len(cells)}", True))
        lines += [
            [constant(side.prefix + key, label, side.record["scale"][key]) for side in sides]
            for key, label in _SCALE.items()
        ]
        parts += [
            Paragraph(_("Fitted by binomial likelihood: the parameters minimise the deviance.")),
            Paragraph(law.notation),
            Paragraph(_("t = (x − centre) / half-width")),
            Form(lines, headers),
        ]
    lines, freshness = _freshness(sides)
    parts += [Heading(_("Have the data changed?")), Form(lines, headers), Form([freshness])]
    summary = _("The parameters of the graduations, and whether the data have changed since")
    return Chapter([Sheet(_("Fits"), summary, parts)], checks=checks)


def _freshness(sides: list[Side]) -> tuple[list[list[Block]], Block]:
    then, now = (np.array(each).T for each in ([s.record["totals"] for s in sides], [*map(totals, sides)]))
    lines, moved = [], []
    labels = {"deaths": _("Σ (x + 1) × deaths"), "exposure": _("Σ (x + 1) × exposure")}
    for at, (name, label) in enumerate(labels.items()):
        sums = [
            f"SUMPRODUCT({{{'ages' if side.number == 1 else side.prefix + 'ages'}[:]}}+1,{{{side.prefix}{name}[:]}})"
            for side in sides
        ]
        lines += [
            [
                constant(
                    f"{name}_then",
                    _("{sum} when fitted", sum=label),
                    then[at],
                    formats.AMOUNT,
                    Role.PUBLISHED,
                )
            ],
            [computed(f"{name}_now", _("{sum} now", sum=label), sums, now[at], formats.AMOUNT)],
        ]
        moved.append(f"SUMXMY2({{{name}_now[:]}},{{{name}_then[:]}})<={{tie}}^2*SUMSQ({{{name}_then[:]}})")
    same = (((now - then) ** 2).sum(axis=1) <= TIE**2 * (then**2).sum(axis=1)).all()
    return lines, computed(
        "freshness",
        _("Splines and graduations"),
        f"IFERROR(IF(AND({','.join(moved)}),{{@ok}},{{@stale}}),{{@stale}})",
        "ok" if same else "stale",
        words={"ok": _("Up to date"), "stale": _("Out of date")},
        look="status",
        note=_("They were fitted in Python and do not follow edits to the data. The tests do."),
    )
