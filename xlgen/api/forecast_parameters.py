"""The case of a Heligman-Pollard forecast: the paper's parameters, or those fitted to a history."""

import numpy as np

from xlgen.api.arguments import age_span
from xlgen.api.forecast_history import Chosen
from xlgen.errors import InputError
from xlgen.estimation.forecast.parameters import LEAST_AGES, fit_years
from xlgen.mortality.arrays import Floats
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.heligman_pollard.views import AGES
from xlgen.sources import papers
from xlgen.text import _

_KIND = "heligman_pollard"
_USUAL_AGES = (0, 99)
_CHILD, _OLD = 1, 60
"""The ages fitted must reach both, or some of the law's terms rest on nothing."""
_SPARSE, _POOR = 0.05, 0.25


def parameters_case(chosen: Chosen | None, ages: str | None) -> Case:
    if chosen is None:
        paper = papers.betzuen_parameters()
        data = {
            key.replace("e_", "printed_e_", key[0] == "e"): values for key, values in paper.figures.items()
        }
        settings = {
            "basis": "paper",
            "sexes": list(papers.SEXES),
            "first_year": int(data["observed_years"][0]),
        }
        return Case(_KIND, settings, data, title=paper.name, notes=paper.notes)

    history = chosen.history
    first, last = _USUAL_AGES if ages is None else age_span(ages)
    rows = (history.widths > 0) & (history.ages >= first) & (history.ages <= last)
    starts, ends = history.ages[rows], (history.ages + history.widths - 1)[rows]
    if not rows.any() or starts[0] > _CHILD or ends[-1] < _OLD:
        raise InputError(
            f"{chosen.reading.name}: the law spans the whole of life, so the ages fitted must run from "
            f"{_CHILD} or under to {_OLD} or over. Widen --ages, or use xlgen fit for adults alone."
        )
    middles = (starts + ends) / 2
    observed = {sex: np.where(chosen.wanted, history.crude_qx(sex)[rows], np.nan) for sex in chosen.sexes}
    fits = {sex: fit_years(middles, qx) for sex, qx in observed.items()}
    fitted = np.all([np.isfinite(fit.errors) for fit in fits.values()], axis=0)
    case = chosen.case(_KIND, fitted, f"deaths at {LEAST_AGES} ages or more")
    case.settings["basis"] = "history"
    note = _("The law was fitted to each year at ages {first} to {last}.", first=starts[0], last=ends[-1])
    case.notes = [*case.notes, note]
    if (starts < ends).any():
        case.notes = [*case.notes, _("The rate of an age group is taken as that of its middle age.")]
    for sex, fit in fits.items():
        case.data |= {f"{name}_{sex}": values[fitted] for name, values in fit.parameters.items()}
        case.data[f"fit_error_{sex}"] = fit.errors[fitted]
        case.data[f"latest_qx_{sex}"] = _by_single_age(middles, observed[sex][:, fitted][:, -1])
        _warn(case, sex, observed[sex][:, fitted], fit.errors[fitted])
    return case


def _by_single_age(middles: Floats, qx: Floats) -> Floats:
    spread, shown = np.full(len(AGES), np.nan), (qx > 0) & (middles <= AGES[-1])
    spread[middles[shown].astype(int)] = qx[shown]
    return spread


def _warn(case: Case, sex: str, qx: Floats, errors: Floats) -> None:
    if (empty := np.mean(qx == 0)) > _SPARSE:
        warning = _(
            "{share} of the rates ({sex}) are 0 and were left out, so the fit is too high at those ages. "
            "Group the ages.",
            share=f"{empty:.0%}",
            sex=SEXES[sex],
        )
        case.warnings = [*case.warnings, warning]
    if (error := np.median(errors)) > _POOR:
        warning = _(
            "The law fits poorly ({sex}): it misses a rate by {error} on average.",
            sex=SEXES[sex],
            error=f"{error:.0%}",
        )
        case.warnings = [*case.warnings, warning]
