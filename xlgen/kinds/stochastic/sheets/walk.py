"""Walk: the indexes by year, and the random walk with drift that they are taken to follow."""

import numpy as np

from xlgen.kinds.shared.sheets.cells import of_sex
from xlgen.kinds.stochastic.sheets.basis import Basis
from xlgen.kinds.stochastic.sheets.parameters import PARAMETER
from xlgen.mortality.arrays import Floats
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Role, bind, computed, constant, edged
from xlgen.sheets.book import Chapter
from xlgen.sheets.parts import Chart, Form, Grid, Heading, Series, Sheet
from xlgen.text import Label, _

_CANCELS = 1e-12


def walk_chapter(basis: Basis) -> Chapter:
    years, indexes = basis.years, basis.model.indexes
    gaps = edged("{observed_years}-{observed_years[-1]}", len(years), first='""')
    grid = [
        constant("observed_years", _("Year"), years, formats.WHOLE, public=True),
        computed(
            "walk_gap", _("Years since the last"), gaps, np.append(np.nan, np.diff(years)), formats.WHOLE
        ),
        *(column for sex in basis.sexes for column in _columns(basis, sex)),
    ]
    span = "{observed_years[last]}-{observed_years[first]}"
    terms = [basis.base_year, computed("walk_span", _("Years spanned n"), span, basis.span, formats.WHOLE)]
    by_sex = [cell for sex in basis.sexes for cell in _estimates(basis, sex)]
    sheet = Sheet(
        _("Walk"),
        _("The level of mortality by year, and its random walk with drift"),
        [
            Heading(_("Random walk with drift")),
            Form([*_chosen(basis), *by_sex], indexes),
            Form(terms),
            Grid(grid),
        ],
        charts=[
            Chart(
                index, _("Year"), index, [Series("observed_years", f"{index}_{sex}") for sex in basis.sexes]
            )
            for index in indexes
        ],
    )
    convention = _(
        "The drift is the change in k from the first year to the last, over the n years between. A step across "
        "missing years counts as the sum of as many yearly shocks. After Δt years the standard error is "
        "σ · √(Δt + Δt²/n): the shocks to come, and the drift's own error."
    )
    return Chapter([sheet], conventions=[convention])


def by_index(values: Floats) -> Floats:
    """A figure for each index: a single cell where there is but one."""
    return values[0] if len(values) == 1 else values


def _columns(basis: Basis, sex: str) -> list[Block]:
    columns = []
    for position, index in enumerate(basis.model.indexes):
        name, drift = f"{index}_{sex}", f"{{drift_{sex}[{position}]}}"
        shock = bind(f"({{k}}-{{k[-1]}}-{drift}*{{walk_gap}})/SQRT({{walk_gap}})", k=name)
        columns += [
            basis.case.constant(name, of_sex(index, sex), PARAMETER, Role.FITTED, public=True),
            computed(
                f"shock_{name}",
                of_sex(_("Shock to {index}", index=index), sex),
                edged(shock, len(basis.years), first='""'),
                np.append(np.nan, basis.walks[sex].shocks[position]),
                formats.RATE,
                floor=_CANCELS,
            ),
        ]
    return columns


def _estimates(basis: Basis, sex: str) -> list[Block]:
    walk, names = basis.walks[sex], [f"{index}_{sex}" for index in basis.model.indexes]
    shocks = [f"{{shock_{name}[1:last]}}" for name in names]
    freedom = "(COUNT({observed_years[:]})-2)"

    def cell(key: str, label: Label, formulas: list[str], values: Floats, format: str, floor: float) -> Block:
        return computed(f"{key}_{sex}", of_sex(label, sex), formulas, by_index(values), format, floor=floor)

    drifts = [bind("({k[last]}-{k[first]})/{walk_span}", k=name) for name in names]
    variances = [f"SUMSQ({each})/{freedom}" for each in shocks]
    cells = [
        cell("drift", _("Drift"), drifts, walk.drift, PARAMETER, _CANCELS),
        cell("variance", _("Variance"), variances, walk.covariance.diagonal(), formats.SCIENTIFIC, 1e-16),
    ]
    if len(names) > 1:
        product = [f"SUMPRODUCT({','.join(shocks)})/{freedom}"]
        cells.append(
            cell("covariance", _("Covariance"), product, walk.covariance[0, 1:], formats.SCIENTIFIC, 1e-16)
        )
    return cells


def drift_and_sigma(basis: Basis) -> tuple[Floats, Floats]:
    """Of the chosen sex, by index."""
    blend = basis.applied.projection.blend
    variance = blend({sex: walk.covariance.diagonal() for sex, walk in basis.walks.items()})
    return blend({sex: walk.drift for sex, walk in basis.walks.items()}), np.sqrt(variance)


def _chosen(basis: Basis) -> list[Block]:
    drift, sigma = map(by_index, drift_and_sigma(basis))
    blend = basis.applied.life.blend
    lines = [
        ("drift", _("Drift"), blend("drift"), drift),
        (
            "drift_error",
            _("Standard error of the drift"),
            "{sigma}/SQRT({walk_span})",
            sigma / basis.span**0.5,
        ),
        ("variance", _("Variance"), blend("variance"), sigma**2),
        ("sigma", "σ", "SQRT({variance})", sigma),
    ]
    return [
        computed(
            name,
            _("{rate}, chosen sex", rate=label),
            formula,
            values,
            PARAMETER,
            public=True,
            look="result",
            floor=_CANCELS,
        )
        for name, label, formula, values in lines
    ]
