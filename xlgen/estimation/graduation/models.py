"""The names of the models, and the settings that each takes."""

import re
from dataclasses import dataclass

from xlgen.errors import InputError, suggestion
from xlgen.mortality.laws import LAWS, Law, cloglog, gm, lgm

METHODS = ("likelihood", "absolute", "relative", "king-hardy")
MODELS = (*LAWS, "gm-R-S", "lgm-R-S", "cloglog", "moving-average", "whittaker", "best")
MAX_TERMS = 13


@dataclass(frozen=True)
class Part:
    """A law, and the ages at which it applies."""

    model: str
    first: float
    last: float


def law_named(name: str) -> Law:
    """`makeham`, `gm(1,3)`, `lgm(0,4)` or `cloglog(5)`. Hyphens may replace the brackets: `gm-1-3`."""
    if name in LAWS:
        return LAWS[name]
    if found := re.fullmatch(r"(l?gm)[(-](\d{1,3})[,-](\d{1,3})\)?", name):
        r, s = int(found[2]), int(found[3])
        if r > 4 or not 1 <= s <= MAX_TERMS or (r > 0 and s == 1):
            raise InputError(
                f"{name} cannot be fitted. Take r from 0 to 4, and s from 2 to {MAX_TERMS} (or 1 if r is 0)."
            )
        return gm(r, s) if found[1] == "gm" else lgm(r, s)
    if found := re.fullmatch(r"cloglog[(-](-?\d{1,9})\)?", name):
        if not 1 <= int(found[1]) < MAX_TERMS:
            raise InputError(f"A degree of {found[1]} will not do. Give one from 1 to {MAX_TERMS - 1}.")
        return cloglog(int(found[1]))
    raise InputError(
        f"There is no law called {name!r}.{suggestion(name, MODELS)} The models are {', '.join(MODELS)}."
    )


def tidy(model: str) -> str:
    return re.sub(r"\s*([,:(])\s*", r"\1", model.strip().lower()).replace("_", "-").replace(" ", "-")


def parts_of(model: str, first: float, last: float) -> list[Part]:
    """One law for all the ages, or `pareto:0-14,makeham:15-84,kannisto:85-110`, cut to `first` and `last`."""
    if ":" not in model:
        return [Part(model, first, last)]
    parts = []
    for piece in re.split(r",(?![^(]*\))", model):
        found = re.fullmatch(r"(.+):(\d{1,3})-(\d{0,3})", piece)
        if not found:
            raise InputError(f"{piece!r} is not a law with its ages. Write it like makeham:15-84.")
        parts.append(Part(found[1], max(first, int(found[2])), min(last, int(found[3] or last))))
    edges = [first, *(part.last + 1 for part in parts)]
    if edges != [*(part.first for part in parts), last + 1] or any(p.first > p.last for p in parts):
        raise InputError(
            f"The laws of {model} must cover ages {first:g} to {last:g} in order, with no gap or overlap. "
            "Change their ages, or the ages to graduate."
        )
    return parts
