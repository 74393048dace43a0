"""Figures together with the account of where they came from."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from xlgen.text import Label, Text

Figures = TypeVar("Figures")


@dataclass(frozen=True)
class ColumnNote(Text):
    """Says where one sex's figures were read, and so is for a workbook that uses that sex."""

    sex: str = ""


@dataclass(frozen=True)
class Reading(Generic[Figures]):
    figures: Figures
    name: Label
    """The table's title, or the file's name without its folder."""
    notes: tuple[Text, ...] = ()
    """The source, and what was understood and left out: for the console and the Start sheet."""
    warnings: tuple[Text, ...] = ()
    sex: str | None = None
    """The sex that the request itself chose, as PERF2000C does."""
    born: int | None = None
    """The one generation that the figures are of."""

    def changed(self, figures: Figures, notes: Iterable[Text] = (), warnings: Iterable[Text] = ()) -> Self:
        """With other figures, and more to say of them."""
        return replace(
            self, figures=figures, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings)
        )

    def notes_on(self, sexes: Collection[str]) -> tuple[Text, ...]:
        """Without other sexes' columns. A sex with no column of its own may come from any, so all stay."""
        with_columns = {note.sex for note in self.notes if isinstance(note, ColumnNote)}
        unused = with_columns - {*sexes} if sexes and with_columns >= {*sexes} else set()
        return tuple(note for note in self.notes if not (isinstance(note, ColumnNote) and note.sex in unused))
