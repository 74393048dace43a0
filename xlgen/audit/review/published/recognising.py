"""Say what each series of a workbook is, and where it departs from that."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from xlgen.audit.package import Place
from xlgen.audit.review.ages import as_age, missing_ages
from xlgen.audit.review.fault import Fault, line_and_position
from xlgen.audit.review.figures import UNITS, SeriesFigures
from xlgen.audit.review.published.matching import Match, PublishedTable
from xlgen.audit.review.published.projections import Projections
from xlgen.audit.review.published.skipped_lines import skipped_lines
from xlgen.audit.review.published.soa_index import likely_tables
from xlgen.audit.review.published.survivors import match_survivors
from xlgen.audit.review.published.tables import FigureIndex, match_rates
from xlgen.audit.review.published.trends import TREND_UNITS, match_trends
from xlgen.audit.review.published.whole_series import faults_of_whole_series
from xlgen.audit.review.recomputing import Recomputed
from xlgen.audit.review.series import AgeSeries
from xlgen.text import _

_ROUNDED_SURVIVORS = 1e-3


class Recognition:
    """Which published table each series is, and the faults that this shows.

    Typed tables come first and are mended, so that what is computed from them is judged on its own.
    """

    def __init__(
        self, book: Recomputed, series: Sequence[AgeSeries], published: Sequence[PublishedTable]
    ) -> None:
        self._book, self._published = book, published
        self._rates = FigureIndex(published, ["rates"], UNITS)
        self._trends = FigureIndex(published, ["trend", "target trend"], TREND_UNITS)
        self._series = series
        self.matches: list[Match] = []
        self._match([each for each in self._series if each.is_typed], with_projections=False)
        self.faults = [
            *self._mistyped_ages(),
            *(fault for match in self.matches for fault in self._differences(match)),
        ]
        book.mend(self.faults)
        for match in (each for each in self.matches if each.ages_off is not None):
            self.faults += skipped_lines(match)
            book.affect([match.place(at) for at in (match.table_ages != match.ages).nonzero()[0]])
        self._mistyped = {
            (match.published, match.ages[at]) for match in self.matches for at in (~match.agrees).nonzero()[0]
        }
        typed = len(self.matches)
        self._match(self.unknown(), with_projections=True)
        self.faults += self._roots(
            [fault for match in self.matches[typed:] for fault in self._differences(match)]
        )
        self.faults += faults_of_whole_series(book, self.matches)
        self.faults += missing_ages({axis: None for each in series for axis in each.starts})

    def ages(self) -> dict[tuple[str, bool, int], int]:
        """The age of each row or column that has one, by sheet, direction and position."""
        headed = {axis for series in self._series for axis in series.starts if axis.is_headed}
        ages = {
            (axis.sheet, axis.down, at): age
            for axis in sorted(headed, key=lambda axis: -axis.line)
            for at, age in axis.ages.items()
        }
        for match in reversed(self.matches):
            for place, age in zip(match.series.places, match.ages.tolist(), strict=True):
                ages.setdefault(
                    (place[0], match.series.down, line_and_position(place, match.series.down)[1]), age
                )
        return ages

    def unknown(self) -> list[AgeSeries]:
        """The series that are no published table's."""
        known = {match.series for match in self.matches}
        return [each for each in self._series if each not in known]

    def _match(self, series: Sequence[AgeSeries], with_projections: bool) -> None:
        projections, left = Projections(self._published, list(self.matches)), []
        for each in series:
            figures = each.read(self._book.values)
            if match := self._best_match(each, figures, projections, with_projections):
                self.matches.append(match)
            elif not figures.rise_as_rates_do:
                left.append((each, figures))
        self.matches += match_trends(
            self._trends, left, [match for match in self.matches if match.role == "rates"]
        )

    def _best_match(
        self, series: AgeSeries, figures: SeriesFigures, projections: Projections, with_projections: bool
    ) -> Match | None:
        """The table or projection that a series is, if any.

        A typed series is tried twice: as a table, and once the tables are known, as a projection.
        """
        is_first_try = series.is_typed != with_projections
        may_be_rates = series.is_typed or figures.rise_as_rates_do
        match = match_rates(self._rates, series, figures) if may_be_rates else None
        # A projection equals the base rates at the ages that have no trend.
        if (match is None and with_projections) or (match and match.differing):
            projected = projections.match(series, figures, self._starts(series))
            if projected and (match is None or _fits_better(projected, match)):
                return projected if with_projections else None
        if is_first_try and figures.rise_as_rates_do:
            match = _or_from_soa_set(match, series, figures)
        if match is None and not with_projections:
            match = match_survivors(series, figures, self._any_rates)
        return match

    def _any_rates(self, series: AgeSeries, figures: SeriesFigures) -> Match | None:
        return _or_from_soa_set(match_rates(self._rates, series, figures), series, figures)

    def _starts(self, series: AgeSeries) -> list[int]:
        beside = [
            match.start for match in self.matches if match.series.first_position == series.first_position
        ]
        headed = [] if series.headed_start is None else [series.headed_start]
        return list(dict.fromkeys([*headed, *beside, *series.starts.values()]))[:3] or [0]

    def _mistyped_ages(self) -> Iterator[Fault]:
        axes = {
            axis
            for match in self.matches
            for axis, start in match.series.starts.items()
            if start == match.start
        }
        for axis in axes:
            for position, age in axis.ages.items():
                place = axis.place(position)
                if as_age(self._book.values.get(place)) != age and self._book.is_typed(place):
                    yield Fault(
                        "data", _("the age is out of sequence"), place, age, self._book.content(place), age
                    )

    def _differences(self, match: Match) -> Iterator[Fault]:
        for at in () if match.slip else match.differing:
            place, age = match.place(at), int(match.ages[at])
            if not self._is_its_own_fault(place):
                continue
            if match.kind != "projection" and not self._book.is_typed(place) and _is_near(match, at):
                continue
            # Pasted values have no formula by which to trace them to a mistyped table.
            if match.kind == "projection" and (match.published, age) in self._mistyped:
                self._book.affected.add(place)
                continue
            message = _("the figure differs from {what}", what=match.what)
            expected, found = float(f"{match.expected[at]:.12g}"), self._book.values.get(place)
            yield Fault(match.kind, message, place, expected, found, age)

    def _is_its_own_fault(self, place: Place) -> bool:
        book = self._book
        has_result = book.is_typed(place) or isinstance(book.values.get(place), int | float)
        return has_result and place not in book.affected and place not in book.unchecked

    def _roots(self, faults: list[Fault]) -> list[Fault]:
        """The faults that are not computed from another of them."""
        places = {fault.place for fault in faults}
        following = self._book.formulas.dependents(places) & places
        self._book.affected |= following
        return [fault for fault in faults if fault.place not in following]


def _or_from_soa_set(match: Match | None, series: AgeSeries, figures: SeriesFigures) -> Match | None:
    """The match, unless there is none or a table of the SOA set has more of the figures."""
    if match and (not match.differing or match.published.is_asked_for):
        return match
    for table in likely_tables(series, figures):
        other = match_rates(_index_of(table), series, figures)
        if other and (match is None or other.hits * other.name_weight > match.hits * match.name_weight):
            match = other
        if match and match.share == 1:
            break
    return match


@lru_cache(maxsize=100)
def _index_of(table: PublishedTable) -> FigureIndex:
    return FigureIndex([table], ["rates"], UNITS)


def _is_near(match: Match, at: int) -> bool:
    """Whether a computed rate is as near the published one as the rounding of survivors, here or there, leaves it."""
    return bool(abs(match.figures.values[at] / match.expected[at] - 1) < _ROUNDED_SURVIVORS)


def _fits_better(one: Match, other: Match) -> bool:
    return one.hits >= other.hits and len(one.differing) < len(other.differing)
