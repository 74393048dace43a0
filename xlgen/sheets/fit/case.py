"""From a history, a reference table and selection to the case that the workbook is laid out from."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from xlgen.errors import InputError
from xlgen.estimation.graduation import graduate_rates
from xlgen.mortality.arrays import Floats, Ints
from xlgen.mortality.history import UNDATED, History
from xlgen.mortality.table import Table
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.fit.cautions import about_sex
from xlgen.sheets.fit.graduation import crude_sum
from xlgen.sheets.fit.study import Study
from xlgen.sheets.graduate.case import model_title
from xlgen.text import Label, _

FEWEST_AGES = 5
POOR_FIT = 0.15


def single_ages(history: History) -> Ints:
    """The ages that can be used: not a group, and not the closing age of a life table, where q is 1."""
    ages = history.ages[history.widths == 1]
    if len(ages) < FEWEST_AGES:
        cause = "are by age group" if (history.widths > 1).any() else f"have only {len(ages)} single ages"
        raise InputError(
            f"the data {cause}. λ and the table are fitted age by age: give at least {FEWEST_AGES} single ages."
        )
    last = [rates[history.ages == ages[-1]] for rates in history.qx.values()]
    return ages[:-1] if last and not (np.array(last) < 1).any() else ages


def store_history(case: Case, history: History, sexes: Mapping[str, str], ages: Ints, limit: int) -> None:
    """`sexes` maps each sex of the table to its key in the history."""
    first, last = int(ages[0]), min(int(ages[-1]), limit - 1)
    case.settings |= {"sexes": list(sexes), "joints": [first + 1, last]}
    case.data |= {"ages": np.arange(first, limit + 1), "history_years": history.years}
    case.data |= {f"factor_{sex}": np.ones(limit + 1 - first) for sex in sexes}
    _store_figures(case, "", history, sexes, ages)
    note = _(
        "The table takes the single ages {first} to {last} from the data, and ends at {limit}.",
        first=first,
        last=last,
        limit=limit,
    )
    case.notes = [*case.notes, note]


def store_years(case: Case, excluded: Collection[int]) -> None:
    """Mark the years to leave out: those asked for, and those in which some sex has no rate at all."""
    years = case.data["history_years"]
    dropped = np.isin(years, list(excluded))
    for sex in case.settings["sexes"]:
        figures = case.data.get(f"rates_{sex}", case.data.get(f"deaths_{sex}"))
        dropped |= ~(figures * case.data.get(f"exposures_{sex}", 1) > 0).any(axis=0)
    case.data["year_kept"] = 1.0 - dropped
    if dropped.any():
        note = _(
            "Years left out when the workbook was made: {years}.", years=", ".join(map(str, years[dropped]))
        )
        case.notes = [*case.notes, note]


def _store_figures(case: Case, prefix: str, history: History, sexes: Mapping[str, str], ages: Ints) -> None:
    kinds = (
        {"deaths": history.deaths, "exposures": history.exposures}
        if history.deaths
        else {"rates": history.qx}
    )
    rows = np.isin(history.ages, ages)
    for kind, by_sex in kinds.items():
        for sex, key in sexes.items():
            case.data[f"{prefix}{kind}_{sex}"] = _on_ages(case, history.ages[rows], by_sex[key][rows])


def _on_ages(case: Case, ages: Ints, figures: Floats) -> Floats:
    own = case.data["ages"]
    placed = np.full((len(own), *figures.shape[1:]), np.nan)
    placed[np.isin(own, ages)] = figures[np.isin(ages, own)]
    return placed


def store_reference(case: Case, table: Table, name: Label) -> None:
    ages, (low, high) = case.data["ages"], case.settings["joints"]
    if ages[-1] > table.ages[-1]:
        raise InputError(
            f"{name} ends at age {table.ages[-1]}, so the limit age cannot be {ages[-1]}. Lower it."
        )
    for sex in case.settings["sexes"]:
        if sex not in table.sexes and len(table.sexes) > 1:
            raise InputError(
                f"{name} has rates for each sex, and the history names none. Say which it is with --sex, "
                "or name one sex's table."
            )
        key = sex if sex in table.sexes else table.sexes[0]
        if key != sex:
            warning = _(
                "The reference table has one set of rates ({sex}), used for every sex.", sex=SEXES[key]
            )
            case.warnings = [*(each for each in case.warnings if each != warning), warning]
        rates = table.qx[key]
        case.data[f"reference_{sex}"] = _on_ages(case, table.ages, rates)
        low, high = max(low, int(table.ages[0])), min(high, int(table.ages[np.argmax(rates >= 1)]) - 1)
    if low > high:
        raise InputError(
            f"{name} has no age in common with the history, at which to join them. Name another."
        )
    case.settings["joints"] = [low, high]
    case.notes = [*case.notes, _("Reference for the oldest ages: the base rates of {name}.", name=name)]


def store_insured(case: Case, insured: History, name: Label) -> None:
    own, ages = case.settings["sexes"], single_ages(insured)
    sexes = {sex: sex for sex in own if sex in insured.sexes}
    if len(own) == 1 and insured.sexes == ["unisex"]:
        sexes = {own[0]: "unisex"}
    if not sexes:
        raise InputError(
            f"its lives are {' and '.join(insured.sexes)}, and the history's {' and '.join(own)}. "
            "Give both the same sexes."
        )
    if UNDATED in insured.years:
        raise InputError(
            "it names no year, and is compared with the population of its own. Add --insured-year."
        )
    if missing := sorted({*insured.years.tolist()} - {*case.data["history_years"].tolist()}):
        raise InputError(
            f"the history has no figures for {missing[0]} to compare it with. Add that year to the history, "
            "or take it out of the insured experience."
        )
    case.settings |= {"insured": list(sexes), "insured_ages": [int(ages[0]), int(ages[-1])]}
    case.data["insured_years"] = insured.years
    _store_figures(case, "insured_", insured, sexes, ages)
    case.notes = [*case.notes, _("Selection is fitted to the insured experience in {name}.", name=name)]
    for sex in own:
        if sex in sexes:
            del case.data[f"factor_{sex}"]
        else:
            warning = _("There is no insured experience, so the selection factor is 1.")
            case.warnings = [*case.warnings, about_sex(warning, sex)]


def store_graduation(case: Case, model: str, **settings: Any) -> None:
    """Graduate each sex's pooled experience up to the joint age, which can then be lowered but not raised."""
    study = Study(case)
    joint = case.settings["joints"][1] = case.inputs["joint_age"] = study.joint.values
    rows = study.ages <= joint
    for sex, pool in study.pools.items():
        figures: dict[str, Any] = {"rates": pool.crude[rows]}
        if pool.has_counts:
            figures = {"deaths": pool.deaths[rows], "exposures": pool.exposures[rows]}
        result = graduate_rates(study.ages[rows], model, **figures, **settings)
        case.data[f"graduated_{sex}"] = result.qx
        error, warnings = result.experience.mean_relative_error(result.qx), list(result.warnings)
        beyond_chance = not pool.has_counts or result.deviance > 3 * rows.sum()
        if error > POOR_FIT and beyond_chance:
            warnings.append(_("the model fits these ages badly. Narrow --ages, or choose another --model."))
        note = _(
            "Population table graduated by {model} ({name}), with a mean relative error under {error}%.",
            model=model_title(result),
            name=result.model,
            error=math.ceil(100 * error),
        )
        case.notes = [*case.notes, about_sex(note, sex)]
        case.warnings = [*case.warnings, *(about_sex(each, sex) for each in warnings)]
    case.data["table_year"] = float(study.years[study.pooled_years].mean())
    case.data["graduated_sum"] = crude_sum(study, joint)
