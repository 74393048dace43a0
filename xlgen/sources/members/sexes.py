"""The sex of each member and spouse. M is male beside F or W, and mujer beside H or V."""

import re

from xlgen.errors import refusal
from xlgen.mortality.arrays import Floats
from xlgen.sources.files.grid import Cell
from xlgen.sources.files.words import plain
from xlgen.sources.members.listing import Listing
from xlgen.text import _

_MEN = "h v male man men hombre varon masculino masc mann mannlich maennlich herr homme mr sr"
_WOMEN = "f w female woman women mujer femenino fem hembra frau weiblich femme mrs ms miss sra"
_IS_MALE = dict.fromkeys(_MEN.split(), 1.0) | dict.fromkeys(_WOMEN.split(), 0.0)
_SPANISH = re.compile("sexo|genero")


def read_sexes(listing: Listing) -> tuple[Floats, Floats]:
    """1 for a man and 0 for a woman: the members', then the spouses'."""
    used = {plain(cell) for field in ("sex", "spouse_sex") for cell in set(listing.cells(field))}
    given = _given(listing, used)
    meanings = _IS_MALE | given
    if "m" in used and "m" not in given:
        meanings |= _meaning_of_m(listing, used, given)

    def parse(cell: Cell) -> float | None:
        return meanings.get(plain(cell))

    cause = _("it is not clear which sex this is; correct it, or give --male-label and --female-label")
    own = listing.read("sex", parse, cause)
    listing.require("sex", own)
    return own, listing.read("spouse_sex", parse, cause)


def _given(listing: Listing, used: set[str]) -> dict[str, float]:
    given: dict[str, float] = {}
    for sex, is_male in (("male", 1.0), ("female", 0.0)):
        for label in listing.account.values(f"{sex}_label"):
            if plain(label) in given or (_IS_MALE.get(plain(label), is_male) != is_male and len(label) > 1):
                raise refusal(
                    "--{sex}-label cannot be '{label}', which means the other sex.", sex=sex, label=label
                )
            given[plain(label)] = is_male
    if given and not used & given.keys():
        raise refusal(
            "{place}: nobody's sex is written '{label}'. Check the label, or drop it.",
            place=listing.header.grid.origin.place,
            label=next(iter(given)),
        )
    return given


def _meaning_of_m(listing: Listing, used: set[str], given: dict[str, float]) -> dict[str, float]:
    """Nothing, where the list does not settle it."""
    others = {
        is_male
        for label, is_male in (_IS_MALE | given).items()
        if label in used and (len(label) == 1 or label in given)
    }
    if not others and not _SPANISH.search(plain(listing.label("sex"))):
        others = {0.0}
    if len(others) != 1:
        return {}
    is_male = 1 - others.pop()
    listing.account.note(_("M is read as a man.") if is_male else _("M is read as a woman (mujer)."))
    return {"m": is_male}
