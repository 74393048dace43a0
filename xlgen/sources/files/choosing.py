"""Picking, from all that a file holds, the series that are wanted."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from xlgen.errors import InputError
from xlgen.sources.files.account import Account, flag, whose
from xlgen.sources.files.age_column import position_of
from xlgen.sources.files.grid import listed
from xlgen.sources.files.series import Series
from xlgen.sources.files.sexes import Sexes
from xlgen.sources.files.words import measure_of, plain
from xlgen.text import Text, _

_POSITIONS = re.compile(r"([A-Z]{1,2}|\d{1,3})(,([A-Z]{1,2}|\d{1,3}))+")


class Chooser:
    """Hands out each series once, and can say afterwards which were left."""

    def __init__(self, found: list[Series], account: Account, default_sex: str | None = None) -> None:
        self.found, self.account = found, account
        self.sexes = Sexes(found, account, default_sex)
        self.taken: set[Series] = set()
        self.named_sex: dict[Series, str] = {}

    @property
    def files(self) -> str:
        return " and ".join(dict.fromkeys(str(series.origin) for series in self.found))

    @property
    def free(self) -> list[Series]:
        return [series for series in self.found if series not in self.taken]

    def take(self, chosen: Iterable[Series]) -> list[Series]:
        chosen = list(chosen)
        self.taken.update(chosen)
        return chosen

    def named(self, option: str, measures: Collection[str] = ()) -> list[Series]:
        """The series that an option names. Where its words fit several kinds, those of these measures."""
        chosen: list[Series] = []
        for value in self.account.values(option):
            for name in value.split(",") if _POSITIONS.fullmatch(value) else [value]:
                sex, equals, rest = name.partition("=")
                has_sex = bool(equals) and sex in ("male", "female", "unisex")
                matches = self._matching(option, rest if has_sex else name)
                matches = [series for series in matches if series.measure in measures] or matches
                self.named_sex |= dict.fromkeys(matches if has_sex else [], sex)
                chosen += matches
        return self.take(dict.fromkeys(chosen))

    def measured(self, *measures: str) -> list[Series]:
        """The series of the first of these measures that the file has."""
        for measure in measures:
            if chosen := [series for series in self.free if series.measure == measure]:
                return self.take(chosen)
        return []

    def unlabelled(self) -> list[Series]:
        """Series whose words name no measure. A headless column among headed ones is a row count."""
        bare = [series for series in self.free if series.measure is None]
        headed = {series.layout for series in self.found if series.column.headers}
        return [series for series in bare if series.column.headers or series.layout not in headed]

    def sex_of(self, series: Series) -> str | None:
        return self.named_sex.get(series) or self.sexes.of(series)

    def by_sex(self, chosen: list[Series], option: str) -> dict[str, list[Series]]:
        groups: dict[str | None, list[Series]] = defaultdict(list)
        for series in chosen:
            groups[self.sex_of(series)].append(series)
        self.taken -= set(groups.pop("unknown", []))
        if None in groups and len(groups) > 1 and ("unisex" in groups or len(groups) == 2):
            raise self.several(chosen, option)
        if None in groups and len(groups) > 1:
            self.taken -= set(groups.pop(None))
        if not groups:
            raise InputError(f"{self.files}: no figures are of a known sex. Check the column of sexes.")
        keyed = {sex or self.sexes.default or "unisex": group for sex, group in groups.items()}
        return {sex: keyed[sex] for sex in ("male", "female", "unisex") if sex in keyed}

    def one_each(self, chosen: list[Series], option: str) -> dict[str, Series]:
        groups = self.by_sex(chosen, option)
        if any(len(group) > 1 for group in groups.values()):
            raise self.several(chosen, option)
        return {sex: group[0] for sex, group in groups.items()}

    def several(self, rivals: list[Series], option: str) -> InputError:
        place = " and ".join(dict.fromkeys(str(series.origin) for series in rivals))
        if len({series.column for series in rivals}) < len({str(series) for series in rivals}):
            kinds = listed(", ".join(series.keys) for series in rivals)
            return InputError(
                f"{place}: several sets of rows could be meant: {kinds}. Keep one with --where."
            )
        return InputError(
            f"{place}: several columns could be meant: {listed(rivals, 16)}. Name one for each sex with "
            f"{flag(option)}, by words from its headers or by letter, as in {flag(option)} "
            f"male={rivals[0].letter}."
        )

    def report(self, what: Text, sex: str, group: list[Series]) -> None:
        columns = {series.column: series for series in group}.values()
        self.account.note(
            _(
                "{what} {sex}: {file}, column {columns}.",
                what=what,
                sex=whose(sex),
                file=listed(series.origin.label for series in group),
                columns=listed(columns, 2),
            )
        )

    def report_left_out(self) -> None:
        used = {(series.column, series.keys) for series in self.taken}
        left: dict[str, list[Series]] = defaultdict(list)
        for series in self.free:
            if (series.column, series.keys) not in used:
                left[series.origin.label].append(series)
        for file, group in left.items():
            self.account.note(
                _("Columns left out of {file}: {columns}.", file=file, columns=listed(group, 8))
            )

    def _matching(self, option: str, name: str) -> list[Series]:
        wanted = plain(name)
        exact = [series for series in self.found if wanted in map(plain, (*series.labels, series.wording))]
        positions = {grid: position_of(name, grid.grid) for grid in {s.layout for s in self.found}}
        placed = [series for series in self.found if series.index == positions[series.layout]]
        if exact and placed and exact != placed:
            other = "letter" if name.isdigit() else "number"
            raise InputError(
                f"{self.files}: {flag(option)} {name} is both a header and another column's position. "
                f"Name the column by its {other}."
            )
        if exact or placed:
            return exact or placed
        words = set(wanted.split())
        worded = [s for s in self.found if words <= {w for label in s.labels for w in plain(label).split()}]
        if not worded or not words:
            raise InputError(
                f"{self.files}: no column of figures answers to {flag(option)} '{name}'. "
                f"Choose from: {listed(self.found, 16)}."
            )
        return worded


def titled_measure(series: Series, among: Collection[str]) -> str | None:
    """What the sheet's name, the titles or the file's name say of figures with no header to tell."""
    labels = (series.origin.sheet, *series.layout.titles, series.origin.name)
    return next((measure for measure in map(measure_of, labels) if measure in among), None)
