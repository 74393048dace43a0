"""The case of an experience against a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlgen.errors import InputError, naming, refusal
from xlgen.estimation.comparison.grouping import grouped
from xlgen.kinds.experience.case import cautions
from xlgen.kinds.experience.case.scope import chosen_ages, chosen_lives, chosen_years
from xlgen.kinds.experience.sheets.data import rows_of
from xlgen.kinds.experience.sheets.table import TableInUse
from xlgen.kinds.experience.stored import ExperienceCase, Settings
from xlgen.kinds.projection.stored import table_data, table_settings
from xlgen.kinds.shared.case.arguments import CellValues, sex_key
from xlgen.kinds.shared.case.draft import Draft, checked_layout, stem_of, take_remarks
from xlgen.kinds.shared.case.experiences import HistorySource, Scope, on_single_ages, with_counts
from xlgen.kinds.shared.case.tables import TableSource
from xlgen.mortality.history import UNDATED, History
from xlgen.mortality.table import Table
from xlgen.sheets.book import Book
from xlgen.sheets.case import SEXES
from xlgen.sources.reading import Reading
from xlgen.text import Label, _, about, figure, joined

_BAND = 5


@dataclass(frozen=True)
class Standard:
    """The table, and the cells that its recipe sets."""

    source: TableSource
    cells: CellValues

    def read(self) -> Reading[Table]:
        try:
            return self.source.read_as_other()
        except InputError as error:
            why = _("--against is read as a table, as it lacks deaths with their exposures.")
            raise InputError(joined([why, error.wording], " ")) from None

    @property
    def is_unisex(self) -> bool:
        return sex_key(self.source.sex or self.cells.get("sex")) == "unisex"

    def inputs(self, table: Table, mixed: bool) -> dict[str, object]:
        """The cells that shape q. A recipe's others, such as the interest, have no bearing here."""
        kept = ["trend_loading", "before_base_year", *(each.name for each in table.improvement.parameters)]
        names = {name: name for name in kept} | {"mortality_loading": "table_loading"}
        if mixed and len(table.sexes) > 1:
            names["male_share"] = "male_share"
        return {names[name]: value for name, value in self.cells.items() if name in names}


def experience_draft(
    own: HistorySource, standard: Standard, scope: Scope, inputs: dict[str, object], name: str | None
) -> Draft:
    data, reading = with_counts(own.read()), standard.read()
    table = reading.figures
    with naming(data.name):
        lives = chosen_lives(data.figures, table, scope.sexes, standard.is_unisex)
        history, years = chosen_years(data.figures, table, scope.years)
        used = table.sexes if "unisex" in lives.values() else [*lives.values()]
        ages = chosen_ages(history, table, used, scope.ages)
    basis = "initial" if own.options.get("exposure_type") == "initial" else "central"
    settings = Settings(
        table=table_settings(table), lives=lives, basis=basis, ages=[*ages], years=years, bands=[]
    )
    inputs = standard.inputs(table, "unisex" in lives.values()) | inputs
    case = ExperienceCase("experience", settings, table_data(_ultimate(table)), inputs)
    _store_figures(case, history)
    settings["bands"] = _bands(case)

    words: list[Label] = [*(SEXES[sex] for sex in lives), *_span(years)]
    case.title = name or _(
        "{data} against {table}", data=joined([stem_of(own.data), *words]), table=reading.name
    )
    take_remarks(case, data, sexes=lives)
    take_remarks(case, reading, _("Table"))
    case.warn(*cautions.sex_cautions(lives, history, table, bool(scope.sexes)))
    case.warn(*cautions.table_cautions(case, table))
    case.warn(*cautions.left_out(case, _deaths_beyond(case, history, scope.ages)))
    compared = _("Compared: {data}; ages {first} to {last}.", data=joined(words), first=ages[0], last=ages[1])
    book = checked_layout(case)
    case.warn(*cautions.far_off(book))
    case.notes.insert(0, compared)
    stem = "-".join(["compare", stem_of(own.data), "against", standard.source.stem, *map(str, words)])
    return Draft(book, stem, [*_summary(book)])


def _ultimate(table: Table) -> Table:
    given = table.given and _ultimate(table.given)
    return replace(table, select_ages=None, select_qx={}, select_factors={}, given=given)


def _held(history: History, sex: str) -> str:
    return sex if sex in history.sexes else "unisex"


def _store_figures(case: ExperienceCase, history: History) -> None:
    """A row for each year and age, the ages running fastest."""
    columns = np.searchsorted(history.years, case.settings["years"])
    for sex in case.settings["lives"]:
        deaths, central = history.deaths[_held(history, sex)], history.exposures[_held(history, sex)]
        exposures = central + deaths / 2 if case.settings["basis"] == "initial" else central
        for name, figures in (("deaths", deaths), ("exposure", exposures)):
            placed = on_single_ages(history, figures[:, columns], *case.settings["ages"])
            case.data[f"{sex}_{name}"] = placed.T.ravel()


def _deaths_beyond(case: ExperienceCase, history: History, asked: tuple[int, int] | None) -> float:
    (first, last), columns = case.settings["ages"], np.searchsorted(history.years, case.settings["years"])
    low, high = asked or (0, np.inf)
    wanted = (history.ages >= low) & (history.ages <= high)
    beyond = wanted & ((history.widths != 1) | (history.ages < first) | (history.ages > last))
    sexes = [_held(history, sex) for sex in case.settings["lives"]]
    return float(np.nansum([history.deaths[sex][beyond][:, columns] for sex in sexes]))


def _bands(case: ExperienceCase) -> list[int]:
    """The first age of each five, unless they join the five before for want of expected deaths."""
    table, first = TableInUse(case), case.settings["ages"][0]
    rows = [rows_of(case, table, sex) for sex in case.settings["lives"]]
    expected = sum(np.bincount(each.ages // _BAND - first // _BAND, each.expected) for each in rows)
    if not np.any(expected):
        raise refusal("The table expects no death of these data. Check their exposures, ages and years.")
    starts = np.flatnonzero(np.diff(grouped(np.asarray(expected)).number)) + 1
    return [first, *((starts + first // _BAND) * _BAND).tolist()]


def _span(years: Sequence[int]) -> list[str]:
    if years == [UNDATED]:
        return []
    is_run = len(years) > 1 and years[-1] - years[0] == len(years) - 1
    return [f"{years[0]}-{years[-1]}"] if is_run else [*map(str, years)]


def _summary(book: Book) -> Iterator[Label]:
    blocks = book.blocks

    def percent(name: str) -> Label:
        return figure(float(blocks[name].values), ".2%")

    verdict = blocks["verdict"]
    yield about(
        blocks["actual_over_expected"].label,
        _(
            "{ratio} ({actual} over {expected}), between {lower} and {upper}.",
            ratio=percent("actual_over_expected"),
            actual=figure(float(blocks["actual_deaths"].values), ",.0f"),
            expected=figure(float(blocks["expected_deaths"].values), ",.1f"),
            lower=percent("lower_limit"),
            upper=percent("upper_limit"),
        ),
    )
    yield about(verdict.label, verdict.words[verdict.values])
    yield about(
        blocks["mortality_loading"].label,
        _(
            "{loading}, at a credibility of {share}.",
            loading=percent("mortality_loading"),
            share=percent("credibility"),
        ),
    )
