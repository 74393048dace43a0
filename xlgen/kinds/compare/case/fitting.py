"""Add what Python fits to a case that holds the data, before it is laid out."""

from xlgen.errors import refusal
from xlgen.estimation.comparison.curves import common_graduation, difference_spline
from xlgen.estimation.graduation.fitting import LawFit
from xlgen.estimation.graduation.glm import fit_cloglog
from xlgen.kinds.compare.sheets.common import Side, pairs_of, sides_of
from xlgen.kinds.compare.sheets.fits import totals
from xlgen.kinds.compare.stored import CompareCase
from xlgen.mortality.laws import TRUE_AGE
from xlgen.text import _


def store_fits(case: CompareCase, degree: int | None) -> None:
    sides = sides_of(case)
    for side in sides:
        side.record["totals"] = totals(side)
    _store_graduations(case, sides, degree)
    case.settings["spline_freedom"] = []
    for pair in pairs_of(case, sides):
        spline = difference_spline(pair.first.experience, pair.second.experience)
        case.settings["spline_freedom"].append(spline.freedom if spline else None)
        if spline:
            case.data[pair.prefix + "spline"] = spline.values


def _store_graduations(case: CompareCase, sides: list[Side], degree: int | None) -> None:
    experiences = [side.experience for side in sides]
    fits = [_fit(side, degree) for side in sides] if degree else common_graduation(experiences)
    if not fits:
        case.warn(
            _("There are too few deaths to graduate every experience, so no graduated difference is shown.")
        )
        return
    case.settings["degree"] = len(fits[0].law.names) - 1
    case.note(
        _(
            "Graduated by the cloglog GLM, with a polynomial of degree {degree}.",
            degree=case.settings["degree"],
        )
    )
    for side, fit in zip(sides, fits, strict=True):
        side.record["scale"] = {key: fit.parameters[key] for key in TRUE_AGE}
        case.data |= {side.prefix + name: fit.parameters[name] for name in fit.law.names}


def _fit(side: Side, degree: int) -> LawFit:
    if (side.experience.crude > 0).sum() <= degree:
        cause = _("too few ages have deaths for degree {degree}", degree=degree)
    elif (fit := fit_cloglog(side.experience, degree)).converged:
        return fit
    else:
        cause = _("the graduation of degree {degree} does not converge", degree=degree)
    raise refusal(
        "{name}: {cause}. Lower --degree, or leave it out to have one chosen.", name=side.label, cause=cause
    )
