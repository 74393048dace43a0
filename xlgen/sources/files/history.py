"""A user's mortality history: deaths with exposures or populations, or rates."""

import re

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.history import UNDATED, History
from xlgen.sources.files.account import Account, whose
from xlgen.sources.files.ages import Age, finest, implied_groups
from xlgen.sources.files.choosing import Chooser, titled_measure
from xlgen.sources.files.counts import counted_history
from xlgen.sources.files.grid import listed
from xlgen.sources.files.opening import Source, read_series
from xlgen.sources.files.rates import RATES, far_off, find_rates, probabilities, rate_type, warn_far_off
from xlgen.sources.files.series import Series
from xlgen.sources.files.surface import Surface, ages_of, by_year, empty_history, read_all
from xlgen.sources.files.words import plain
from xlgen.sources.options import HistoryOptions
from xlgen.sources.reading import Reading
from xlgen.text import _

_COUNTS = ("deaths", "exposure", "population")
_ENOUGH_DEATHS = 30  # below this, chance alone puts a rate far from its neighbours


def read_history(data: Source, exposures: "Source | None", options: HistoryOptions) -> Reading[History]:
    account = Account.checked(options, HistoryOptions)
    first = read_series(data, account)
    second = [] if exposures is None else read_series(exposures, account)
    chooser = Chooser(first + second, account)
    account.check_matched(chooser.files)
    _refuse_cohorts(chooser.found)
    wants_rates = not second and any(key in account.options for key in ("rate_column", "rate_type"))
    deaths, people = ([], []) if wants_rates else _find_counts(chooser, first, second)
    if deaths and people:
        history = counted_history(deaths, people, chooser)
    else:
        chooser.taken.clear()
        rates = [] if second else chooser.named("rate_column", RATES) or _find_rates(chooser)
        if not rates:
            raise _incomplete(chooser, bool(deaths), bool(people))
        history = _rated_history(rates, chooser)
    name = " + ".join(dict.fromkeys(series.origin.name for series in chooser.found))
    _describe(history, name, account)
    chooser.report_left_out()
    return Reading(history, name, tuple(account.notes), tuple(account.warnings))


def _refuse_cohorts(found: list[Series]) -> None:
    for layout in dict.fromkeys(series.layout for series in found):
        if any(re.search(r"\bcohort \d+x\d+\b", plain(title)) for title in layout.titles):
            raise InputError(
                f"{layout.grid.origin}: the years in this file are years of birth. Use the period file."
            )


def _find_counts(
    chooser: Chooser, first: list[Series], second: list[Series]
) -> tuple[list[Series], list[Series]]:
    """By their headers, else by the titles, else by the order of the two files."""
    deaths = _named(chooser, "deaths_column", first, ("deaths",))
    people = _named(chooser, "exposure_column", second or first, _COUNTS[1:])
    labelled = {
        series.layout for series in chooser.found if series.measure in _COUNTS or series in chooser.taken
    }
    from_second = set(second)
    for series in chooser.unlabelled():
        if series.layout not in labelled:
            by_order = ("population" if series in from_second else "deaths") if second else None
            series.measure = titled_measure(series, (*_COUNTS, *RATES)) or by_order
    if second:  # each file is there for its own part, whatever else it holds
        deaths = deaths or chooser.take(series for series in first if series.measure == "deaths")
        people = people or chooser.take(series for series in second if series.measure == "exposure")
    return deaths or chooser.measured("deaths"), people or chooser.measured("exposure", "population")


def _named(chooser: Chooser, option: str, found: list[Series], measures: tuple[str, ...]) -> list[Series]:
    """A letter or a word means a column of that option's own file."""
    own = Chooser(found, chooser.account)
    chosen = own.named(option, measures)
    chooser.named_sex |= own.named_sex
    for series in chosen:
        series.measure = series.measure or titled_measure(series, measures)
    return chooser.take(chosen)


def _find_rates(chooser: Chooser) -> list[Series]:
    """In an abridged life table q spans the whole group, so m is the plainer source."""
    ages = {age for age in chooser.found[0].ages if age}
    grouped = implied_groups(ages) or any(age.width > 1 for age in finest(ages))
    return find_rates(chooser, ("m", "rate", "l", "q") if grouped else RATES)


def _incomplete(chooser: Chooser, deaths: bool, people: bool) -> InputError:
    if deaths:
        cause = (
            "there are deaths but no exposures. Give their file as well, or name them with --exposure-column"
        )
    elif people:
        cause = "there are exposures but no deaths. Give their file first, or name them with --deaths-column"
    else:
        cause = "no deaths or rates were found. Use --deaths-column with --exposure-column, or --rate-column"
    return InputError(f"{chooser.files}: {cause}. The columns are: {listed(chooser.found)}.")


def _rated_history(rates: list[Series], chooser: Chooser) -> History:
    account = chooser.account
    groups = chooser.by_sex(rates, "rate_column")
    read = read_all((series for group in groups.values() for series in group), account, counts=False)
    ages = ages_of(read.values(), account)
    surfaces, kinds = {}, {}
    for sex, group in groups.items():
        given = by_year([read[series] for series in group], chooser, "rate_column")
        kinds[sex] = _kind(group[0], ages, account)
        converted = probabilities(list(given.values()), kinds[sex], sex, chooser)
        surfaces[sex] = Surface(dict(zip(given, converted, strict=True)), ages)
    years = sorted({year for surface in surfaces.values() for year in surface.values})
    history = empty_history(ages, years)
    for sex, surface in surfaces.items():
        history.qx[sex] = surface.block(ages, years)
        if kinds[sex] in ("l", "nq") and (wide := history.widths > 1).any():
            history.qx[sex][wide] = 1 - (1 - history.qx[sex][wide]) ** (1 / history.widths[wide, None])
            account.note(_("A group's probability was spread evenly over its years."))
    return history


def _kind(series: Series, ages: list[Age], account: Account) -> str:
    kind = rate_type(series, account)
    where = f"{series.origin}, column {series}"
    if kind is None:
        raise InputError(
            f"{where}: the file does not say what these figures are. Give --rate-type q for probabilities, "
            "m for central rates or l for survivors; if they are deaths, give the exposures too."
        )
    if kind == "q" and "rate_type" not in account.options and any(age.width > 1 for age in ages):
        if re.search(r"\b(n ?|\d)qx\b", plain(series.wording)):
            return "nq"
        raise InputError(
            f"{where}: the probability of an age group may be for one year or for the whole group. "
            "Say which with --rate-type q or --rate-type nq."
        )
    return kind


def _describe(history: History, name: str, account: Account) -> None:
    first, last = (Age(int(history.ages[at]), int(history.widths[at])) for at in (0, -1))
    years = history.years.tolist()
    account.note(_("The data run from age {first} to {last}.", first=first, last=last))
    if years == [UNDATED]:
        account.note(_("The file names no year; --data-year gives it one."))
    else:
        account.note(
            _(
                "Years with data: {count}, from {first} to {last}.",
                count=len(years),
                first=years[0],
                last=years[-1],
            )
        )
    for sex in history.sexes:
        given = history.deaths[sex] + history.exposures[sex] if history.deaths else history.qx[sex]
        if count := int(np.isnan(given).sum()):
            account.warn(_("Cells {sex} with no figure: {count}.", sex=whose(sex), count=count))
        warn_far_off(account, name, sex, _far_off_places(history, sex))


def _far_off_places(history: History, sex: str) -> list[str]:
    places = []
    rates = history.crude_qx(sex)
    for column, year in enumerate(history.years.tolist()):
        for row in far_off(rates[:, column].tolist()):
            if history.deaths:
                telling = np.sort(history.deaths[sex][row - 1 : row + 2, column])[1] >= _ENOUGH_DEATHS
            else:
                telling = history.ages[row] < 100 and rates[row, column] > 0
            if telling:
                places.append(f"{history.ages[row]}" + ("" if year == UNDATED else f" ({year})"))
    return places
