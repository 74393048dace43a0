"""Whose figures a series holds."""

from functools import cached_property
from pathlib import PurePath

from xlgen.errors import InputError
from xlgen.sources.files.account import Account
from xlgen.sources.files.series import Series
from xlgen.sources.files.words import TOTAL, plain, sexes_in

_INITIALS = {"f": "female", "w": "female", "h": "male"}
_SPANISH_MEN = {"h", "hombre", "hombres", "varon", "varones"}


class Sexes:
    """Judges each series by its own words first, then by the rest of the file."""

    def __init__(self, found: list[Series], account: Account, default: str | None = None) -> None:
        self.default = default
        self.given = {
            plain(label): sex for sex in ("male", "female") for label in account.values(f"{sex}_label")
        }
        self.labels = {label for series in found for label in (*series.labels, series.origin.sheet)}
        self.words = {word for label in self.labels for word in plain(label).split()}

    def of(self, series: Series) -> str | None:
        """None where nothing states it."""
        if series.sex_key:
            return self._from_key(series)
        stated = self._from_words(series, series.labels)
        if stated:
            return stated
        if self._names_a_sex and any(TOTAL.fullmatch(plain(label)) for label in series.labels):
            return "unisex"
        titled = {sex for title in (*series.layout.titles, series.origin.sheet) for sex in sexes_in(title)}
        if titled:
            return titled.pop() if len(titled) == 1 else self._from_words(series, (series.origin.sheet,))
        named = sexes_in(PurePath(series.origin.name).stem) if not self._names_a_sex else frozenset()
        from_name = next(iter(named)) if len(named) == 1 else None
        return self._from_words(series, (series.origin.sheet,)) or from_name

    @cached_property
    def _names_a_sex(self) -> bool:
        return any(map(sexes_in, self.labels)) or bool(self.words & {*_INITIALS, *self.given})

    def _from_key(self, series: Series) -> str:
        stated = self._from_words(series, (series.sex_key,))
        if stated:
            return stated
        if plain(series.sex_key).startswith(("unk", "no consta", "desconocid", "unbekannt")):
            return "unknown"
        if TOTAL.fullmatch(plain(series.sex_key)) or plain(series.sex_key) in ("t", "u", "todos"):
            return "unisex"
        row = series.layout.grid.row_numbers[series.layout.rows[series.positions[0]]]
        raise InputError(
            f"{series.origin}, row {row}: it is not clear which sex '{series.sex_key}' stands for. "
            "Say so with --male-label and --female-label, or drop those rows with --where."
        )

    def _from_words(self, series: Series, labels: tuple[str, ...]) -> str | None:
        """Whole words come before initials: under `Männer`, `F` is a trend."""
        for label in labels:
            given = {sex for name, sex in self.given.items() if f" {name} " in f" {plain(label)} "}
            if len(sexes := given or sexes_in(label)) == 1:
                return next(iter(sexes))
        for label in labels:
            words = set(plain(label).split())
            if len(initials := words & {"m", *_INITIALS}) == 1:
                return _INITIALS.get(initials.pop()) or self._meaning_of_m(series)
        own = {word for label in labels for word in plain(label).split()}
        if self.words & {"qy", "ly"}:  # the German notation: x for men, y for women
            if own & {"qy", "ly", "fy", "f1y", "f2y"}:
                return "female"
            return "male" if own & {"qx", "lx", "fx", "f1x", "f2x"} else None
        return None

    def _meaning_of_m(self, series: Series) -> str:
        """M is male beside F or W, and mujer beside H."""
        men = bool(self.words & _SPANISH_MEN) or "male" in self.given.values()
        women = (
            bool(self.words & {"f", "w", "female", "females", "frauen"}) or "female" in self.given.values()
        )
        if men != women:
            return "female" if men else "male"
        titled = {sex for title in series.layout.titles for sex in sexes_in(title)}
        if len(titled) == 1 or self.default:
            return titled.pop() if len(titled) == 1 else str(self.default)
        raise InputError(
            f"{series.origin}, column {series}: M may be male or mujer. "
            "Say which with --male-label M or --female-label M."
        )
