"""Choose the series that can be held to their neighbours, and word the findings."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlgen.audit.review.fault import Fault
from xlgen.audit.review.figures import SeriesFigures
from xlgen.audit.review.published.matching import Match
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries
from xlgen.audit.review.smoothness.curves import REACH, double_rises, off_the_curve, skips
from xlgen.audit.review.smoothness.slipped_points import LEAST_FACTOR, far_out, power_of_ten
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.meaning.words import life_table_symbol, measure_of
from xlgen.text import Label, _, figure

_SHORTEST_WITHOUT_AGES = 30
_GROUP = 5
"""In years. A series goes by fives only beside ages."""
_OLD_AGE = 90
"""From here on tables are often joined to a law, with a step."""


def out_of_line(book: Recomputed, series: Iterable[AgeSeries]) -> Iterator[Fault]:
    """The findings in each typed series that rises as rates do."""
    for each in series:
        is_much_typed = each.is_typed or sum(map(book.is_typed, each.places)) >= _SHORTEST_WITHOUT_AGES
        figures = each.read(book.values) if is_much_typed else None
        if figures and figures.rise_as_rates_do and _is_by_age(each, figures) and _rise_steadily(figures):
            yield from (fault for fault in _faults(book, each, figures) if book.is_typed(fault.place))


def beyond_their_tables(book: Recomputed, matches: Iterable[Match]) -> Iterator[Fault]:
    """The same in a published table's rates, at the ages past its last, where someone has extended it."""
    for match in (each for each in matches if each.role == "rates"):
        beyond = set(match.series.places[int(match.agreeing[-1]) + 1 :]) - set(
            map(match.place, match.differing)
        )
        if len(beyond) > REACH:
            yield from (fault for fault in out_of_line(book, [match.series]) if fault.place in beyond)


def _is_by_age(series: AgeSeries, figures: SeriesFigures) -> bool:
    """With no header of ages, a short series may be a list of unlike results, and whole numbers may be any counts."""
    has_fractions = bool((figures.values % 1 > 0).any())
    is_told = measure_of(series.label) in ("q", "m", "rate") or life_table_symbol(series.label) in ("q", "m")
    is_abridged = series.steps[-1] - series.steps[-2] == _GROUP
    are_rates = (is_told or is_abridged) and np.nanmedian(figures.values) < 1
    is_likely = are_rates or len(series.places) >= _SHORTEST_WITHOUT_AGES
    return series.headed_start is not None or (is_likely and has_fractions)


def _rise_steadily(figures: SeriesFigures) -> bool:
    """Whether the older half ends well above where it starts. Random draws may rise from row to row by chance."""
    older = figures.values[figures.informative][len(figures.informative) // 2 :]
    earlier, later = np.array_split(older, 2)
    return bool(
        np.median(later) > np.quantile(earlier, 0.75) and np.quantile(later, 0.25) > np.median(earlier)
    )


def _faults(book: Recomputed, series: AgeSeries, figures: SeriesFigures) -> Iterator[Fault]:
    values = figures.values
    logs, rounding = figures.logs, figures.rounding / values
    is_graduated = (np.diff(series.steps) == 1).all() and len(logs) > 2 * REACH + 1
    smooth = dict(off_the_curve(logs, rounding) if is_graduated else ()) | far_out(series, logs)
    for at, estimate in smooth.items():
        found, place = float(values[at]), series.places[at]
        age = None if series.headed_start is None else series.headed_start + int(series.steps[at])
        yield Fault(
            "data", _describe(found / estimate), place, _meant(found, estimate), book.values[place], age
        )
    for at in _skipped_lines(series, logs, rounding) if is_graduated else ():
        if all(abs(at - wrong) > REACH for wrong in smooth):
            message = _("a line seems to be skipped: the rates rise here by two ages' worth")
            book.affect(series.places[at:])
            about = _("about {figure}", figure=figure(float(np.sqrt(values[at - 1] * values[at])), ".3g"))
            yield Fault("data", message, series.places[at], about, book.values[series.places[at]])


def _skipped_lines(series: AgeSeries, logs: Floats, rounding: Floats) -> list[int]:
    start = _OLD_AGE if series.headed_start is None else series.headed_start
    return sorted(
        {*skips(logs, rounding), *(at for at in double_rises(logs, rounding) if start + at < _OLD_AGE)}
    )


def _describe(factor: float) -> Label:
    power = power_of_ten(factor)
    if power == 1:
        return _("the figure is ten times its neighbours")
    if power == -1:
        return _("the figure is a tenth of its neighbours")
    if 1 / LEAST_FACTOR < factor < LEAST_FACTOR:
        return _("the figure is off the smooth curve that its neighbours follow")
    times = figure(float(f"{max(factor, 1 / factor):.1g}"), ",.0f")
    if factor > 1:
        return _("the figure is about {times} times its neighbours", times=times)
    return _("its neighbours are about {times} times the figure", times=times)


def _meant(found: float, estimate: float) -> float:
    """The same digits with the decimal point moved, or else the neighbours' estimate."""
    power = power_of_ten(found / estimate)
    return float(f"{found / 10**power:.12g}" if power else f"{estimate:.4g}")
