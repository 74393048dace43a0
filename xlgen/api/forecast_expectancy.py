"""The case of a life-expectancy forecast: a history and model life tables, brought to the same age groups."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xlgen.api.arguments import Source, sources
from xlgen.api.forecast_history import Chosen
from xlgen.errors import InputError
from xlgen.estimation.forecast.abridged import OLDEST, expectancies, group_ages, group_rates, group_sums
from xlgen.mortality.arrays import Floats, Ints
from xlgen.mortality.history import History
from xlgen.sheets.case import SEXES, Case
from xlgen.sheets.life_expectancy.groups import MILLE
from xlgen.sources import papers
from xlgen.sources.model_tables import ModelTable, read_model_tables
from xlgen.text import _

_KIND = "life_expectancy"
_PAPER_HORIZON, _USUAL_REACH = 2025, 25
_YOUNGEST_OPEN = 75
_APART = 0.01
"""Model tables whose e0 are closer than this many years count as one."""


def expectancy_case(chosen: Chosen | None, model_tables: Source | Sequence[Source] | None) -> Case:
    readings = [read_model_tables(source) for source in sources(model_tables)]
    tables = [table for reading in readings for table in reading.figures]
    oldest = min((_open_age(table.history, table.name) for table in tables), default=OLDEST)
    case = _printed(oldest) if chosen is None else _observed(chosen, oldest)
    if tables:
        _store_own_models(case, tables)
        case.notes = [
            *case.notes,
            *(_("Model tables: {note}", note=n) for each in readings for n in each.notes),
        ]
        case.warnings = [*case.warnings, *(warning for each in readings for warning in each.warnings)]
    else:
        _store_paper_models(case)
    return case


def _printed(oldest: int) -> Case:
    if oldest < OLDEST:
        raise InputError(
            f"The paper's rates end in the group {OLDEST}+, and the model tables in {oldest}+. "
            f"Give model tables that reach {OLDEST}."
        )
    paper = papers.de_vicente_history()
    settings = {
        "basis": "paper",
        "sexes": list(papers.SEXES),
        "first_year": int(paper.figures["observed_years"][0]),
        "horizon_year": _PAPER_HORIZON,
    }
    return Case(_KIND, settings, paper.figures, title=paper.name, notes=paper.notes)


def _open_age(history: History, name: object) -> int:
    """The oldest group, up to 100, to which the ages can be gathered without a gap."""
    ends = history.ages + history.widths
    joined = np.cumprod(np.append(True, ends[:-1] == history.ages[1:])).astype(bool)
    for age in range(OLDEST, _YOUNGEST_OPEN - 1, -5):
        if np.isin(group_ages(age), history.ages[joined]).all():
            return age
    raise InputError(
        f"{name}: life expectancy at birth needs every age from 0 to {_YOUNGEST_OPEN} or over. Give single "
        "ages, or the groups 0, 1-4, 5-9 and so on."
    )


def _observed(chosen: Chosen, oldest: int) -> Case:
    """Few lives reach the oldest groups of a small population, so they are merged if that saves years."""
    highest = min(oldest, _open_age(chosen.history, chosen.reading.name))
    candidates = [group_ages(age) for age in range(highest, _YOUNGEST_OPEN - 1, -5)]
    ages = max(candidates, key=lambda ages: (_grouped(chosen, ages)[1] & chosen.wanted).sum())
    data, complete = _grouped(chosen, ages)
    case = chosen.case(_KIND, complete, "figures in every age group")
    case.data |= {"ages": ages} | {key: values[:, complete & chosen.wanted] for key, values in data.items()}
    case.settings["basis"] = "counts" if chosen.history.deaths else "rates"
    case.settings["horizon_year"] = int(case.data["observed_years"][-1]) + _USUAL_REACH
    case.notes = [
        *case.notes,
        _("Ages were gathered into the groups 0, 1-4, 5-9 and so on to {age}+.", age=ages[-1]),
    ]
    return case


def _grouped(chosen: Chosen, ages: Ints) -> tuple[dict[str, Floats], NDArray[np.bool_]]:
    """The figures by group and year, and the years in which every group has a rate."""
    history, complete = chosen.history, np.ones(len(chosen.wanted), dtype=bool)
    data: dict[str, Floats] = {}
    for sex in chosen.sexes:
        if history.deaths:
            both = history.deaths[sex] + history.exposures[sex]
            deaths, people = (
                group_sums(ages, history.ages, np.where(np.isnan(both), np.nan, counts[sex]))
                for counts in (history.deaths, history.exposures)
            )
            data |= {f"deaths_{sex}": deaths, f"population_{sex}": people}
            rates = deaths / np.where(people > 0, people, np.nan)
        else:
            rates = group_rates(ages, history.ages, history.central_mx(sex))
            data[f"rates_{sex}"] = MILLE * rates
        complete &= np.isfinite(rates).all(axis=0) & (rates[-1] > 0)
    return data, complete


def _store_paper_models(case: Case) -> None:
    if "unisex" in case.settings["sexes"]:
        raise InputError(
            "The paper's model tables are by sex: none is unisex. Choose --sex male or --sex female, "
            "or give --model-tables."
        )
    paper, ages = papers.de_vicente_models(), case.data["ages"]
    case.data = paper.figures | case.data
    if ages[-1] < OLDEST:
        for sex in papers.SEXES:
            rates = paper.figures[f"model_mx_{sex}"] / MILLE
            case.data[f"model_mx_{sex}"] = MILLE * group_rates(ages, paper.figures["ages"], rates)
    case.settings |= {"stated_models": True, "model_sexes": list(papers.SEXES)}
    case.notes = [*case.notes, *paper.notes]


def _store_own_models(case: Case, tables: list[ModelTable]) -> None:
    sexes, ages = case.settings["sexes"], case.data["ages"]
    by_sex = {sex: [table for table in tables if table.sex == sex] for sex in sexes}
    if len(sexes) == 1 and not by_sex[sexes[0]]:  # tables that name no sex are taken as meant for the data
        by_sex[sexes[0]] = [table for table in tables if table.sex == "unisex"]
    kept = [sex for sex in sexes if by_sex[sex]]
    if not kept:
        raise InputError(
            f"The model tables have no rates for sex {' or '.join(sexes)}. Add a column sex, or head each "
            "column of rates with its sex."
        )
    for sex in (each for each in sexes if each not in kept):
        case.data = {key: values for key, values in case.data.items() if not key.endswith(f"_{sex}")}
        warning = _("The model tables have no rates for {sex}, so that sex is left out.", sex=SEXES[sex])
        case.warnings = [*case.warnings, warning]
    for sex in kept:
        case.data[f"model_names_{sex}"], case.data[f"model_mx_{sex}"] = _in_order(by_sex[sex], ages, sex)
    case.settings |= {"stated_models": False, "sexes": kept, "model_sexes": kept}


def _in_order(tables: list[ModelTable], ages: Ints, sex: str) -> tuple[list[str], Floats]:
    rates = np.hstack([group_rates(ages, table.history.ages, table.mx[:, None]) for table in tables])
    for row, column in np.argwhere(~(rates > 0)):
        raise InputError(
            f"The model table {tables[column].name} ({sex}) has no rate above 0 for the group from age "
            f"{ages[row]}. Complete it, or leave that table out."
        )
    ex = expectancies(ages, rates)[0]
    order: list[int] = []
    for index in np.argsort(ex, kind="stable").tolist():
        if not order or ex[index] - ex[order[-1]] >= _APART:
            order.append(index)
    if len(order) < 2:
        raise InputError(
            f"There is only one model table for sex {sex}, and the rates must lie between two. Give "
            "--model-tables again, or a file with a column level."
        )
    return [tables[index].name for index in order], MILLE * rates[:, order]
