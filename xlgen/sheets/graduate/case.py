"""From a finished graduation to the case that its workbook is laid out from."""

from typing import Any

from xlgen.estimation.graduation import Graduation, LawFit
from xlgen.estimation.graduation.result import VANISHING, Piece, law_title
from xlgen.estimation.graduation.smoothing import MovingAverage, Whittaker
from xlgen.mortality.laws import TRUE_AGE
from xlgen.sheets.case import Case
from xlgen.sheets.graduate.laws import prefix
from xlgen.text import Label, _


def store_graduation(case: Case, result: Graduation) -> None:
    """Add the model to a case that holds the data."""
    experience, smoother, settings = result.experience, result.smoother, case.settings
    case.warnings = [*case.warnings, *result.warnings]
    # A fit that itself reaches q = 0 carries a warning; otherwise a zero is a fault for Checks.
    settings["reaches_zero"] = bool(result.degrees and result.qx.min() < VANISHING)
    if isinstance(smoother, MovingAverage):
        settings |= {"curve": "moving-average", "window": 2 * smoother.weights.size - 1}
        return
    if isinstance(smoother, Whittaker):
        settings |= {key: getattr(smoother, key) for key in ("smoothing", "order", "skipped", "degrees")}
        settings["curve"], case.data["logits"] = "whittaker", smoother.logits
    else:
        settings |= {"curve": "laws", "pieces": [_piece(result, piece) for piece in result.pieces]}
    for index, piece in enumerate(result.pieces):
        if piece.fit.method != "given":
            case.data |= {prefix(index) + name: piece.fit.parameters[name] for name in piece.fit.law.names}
    if result.degrees:
        measure = experience.deviance if experience.has_counts else experience.mean_relative_error
        settings["fitted_measure"] = measure(result.qx)
    settings |= _choices(result)


def model_title(result: Graduation) -> Label:
    if isinstance(result.smoother, MovingAverage):
        return _("Weighted moving average")
    if isinstance(result.smoother, Whittaker):
        return "Whittaker-Henderson"
    return law_title(result.pieces[0].fit.law) if len(result.pieces) == 1 else _("Joined laws")


def _piece(result: Graduation, piece: Piece) -> dict[str, Any]:
    fit = piece.fit
    record = {"law": fit.law.name, "method": fit.method, "first": int(piece.first), "last": int(piece.last)}
    record |= {key: fit.parameters[key] for key in TRUE_AGE if fit.law.scaled}
    if fit.method == "given":
        record["given"] = {name: fit.parameters[name] for name in fit.law.names}
    if fit.method == "king-hardy":
        data = result.experience.between(piece.first, piece.last)
        ages = data.ages[data.observed]
        record["summed"] = [int(ages[0]), int(ages[ages.size // 3 * 3 - 1])]
    return record


def _choices(result: Graduation) -> dict[str, Any]:
    records: dict[str, Any] = {}
    if table := result.degree_table:
        records["degree_table"] = {
            "deviances": table.deviances.tolist(),
            "dispersion": table.dispersion,
            "states": [_state(fit.converged, [fit]) for fit in table.fits],
        }
    if ranking := result.ranking:
        records["ranking"] = {
            "models": [each.model for each in ranking],
            "deviances": [each.deviance for each in ranking],
            "degrees": [each.degrees for each in ranking],
            "states": [_state(each.converged, [piece.fit for piece in each.pieces]) for each in ranking],
        }
    return records


def _state(converged: bool, fits: list[LawFit]) -> str:
    return "failed" if not converged else "bound" if any(fit.on_bounds for fit in fits) else "converged"
