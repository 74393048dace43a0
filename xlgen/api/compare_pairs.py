"""Which experiences a comparison holds, how they pair up, and the ages that they share."""

from itertools import combinations, product
from typing import Any

import numpy as np

from xlgen.api.experiences import Choice, dated, is_undated
from xlgen.errors import InputError
from xlgen.mortality.arrays import Floats
from xlgen.mortality.history import UNDATED, History
from xlgen.sources.reading import Reading

MAX_PAIRS = 28


def choose(
    files: dict[str, Reading[History]], sexes: list[str], years: list[int], two_year: bool
) -> tuple[list[Choice], list[list[int]]]:
    """The experiences, earliest first, and the pairs of their positions."""
    files = {file: _dated(reading, years) for file, reading in files.items()}
    held_years = [each.figures.years[: -1 if two_year else None].tolist() for each in files.values()]
    held_years = [
        held or each.figures.years.tolist() for held, each in zip(held_years, files.values(), strict=True)
    ]
    if not years and len(files) == 1 and len(sexes) < 2:
        years = sorted({held_years[0][0], held_years[0][-1]})
    own_years = _defaults(years, [held[::-1] for held in held_years])
    own_sexes = _defaults(sexes, [each.figures.sexes for each in files.values()])
    places = [
        ((at, i, j), Choice(file, reading, sex, year))
        for at, (file, reading) in enumerate(files.items())
        for (i, sex), (j, year) in product(enumerate(own_sexes[at]), enumerate(own_years[at]))
    ]
    if all(choice.year != UNDATED for _place, choice in places):
        places.sort(key=lambda each: each[1].year)
    pairs = [
        [i, j]
        for (i, (one, _first)), (j, (other, _second)) in combinations(enumerate(places), 2)
        if np.not_equal(one, other).sum() == 1
    ]
    if not pairs:
        raise InputError(
            f"{places[0][1].reading.name}: that is one experience, and a comparison needs two. "
            "Give --years 1980,1991, or --sex male,female, or another file with --against."
        )
    if len(pairs) > MAX_PAIRS:
        raise InputError(
            f"That makes {len(pairs)} pairs, and a workbook holds {MAX_PAIRS}. Compare fewer at a time."
        )
    return [choice for _place, choice in places], pairs


def _dated(reading: Reading[History], years: list[int]) -> Reading[History]:
    if len(years) > 1 and is_undated(reading):
        raise InputError(
            f"{reading.name}: the file names no year, so it cannot give several. Leave --years out "
            "to compare one file with another, or name its years with --year-column."
        )
    return dated(reading, years[0]) if years else reading


def _defaults(asked: list[Any], held: list[list[Any]]) -> list[list[Any]]:
    """For each file: what was asked for, or else the first that all hold, or else its own first."""
    shared = [value for value in held[0] if all(value in each for each in held)]
    return [asked or (shared or each)[:1] for each in held]


def shared_ages(choices: list[Choice], span: tuple[int, int] | None, two_year: bool) -> tuple[int, int]:
    shared: Floats | None = None
    for choice in choices:
        observed = choice.observed_ages(two_year)
        shared = observed if shared is None else np.intersect1d(shared, observed)
        if shared.size < 2:
            raise InputError(
                f"{choice.reading.name}: fewer than two single ages were observed in every experience. "
                "Choose other years, sexes or files."
            )
    assert shared is not None
    first, last = int(shared[0]), int(shared[-1])
    if span and (span[0] < first or span[1] > last):
        raise InputError(
            f"The single ages observed in every experience run from {first} to {last}, "
            f"so ages cannot be {span[0]}-{span[1]}. Narrow them."
        )
    return span or (first, last)
