"""Runs: the exact distribution of the number of runs, given how many signs there are of each kind."""

import numpy as np

from xlgen.estimation.comparison.hypotheses import Comparison
from xlgen.sheets import formats
from xlgen.sheets.blocks import bind, computed, constant
from xlgen.sheets.compare.common import Pair
from xlgen.sheets.parts import Grid, Sheet, Strip
from xlgen.text import _

# COMBIN gives an error value, not 0, where there is no way.
_SPLITS = "IF(AND({k}>=1,{k}<={n}),COMBIN({n}-1,{k}-1),IF({k}={n},1,0))"
_WAYS = formats.unbounded("#,##0", 100_000_000)


def runs_sheet(pair: Pair, tests: Comparison) -> Sheet:
    runs, whole, at = tests.runs, formats.WHOLE, pair.number - 1
    counts = [
        computed("plus", _("Signs +"), f"{{positive_signs[{at}]}}", tests.signs.positive, whole),
        computed("minus", _("Signs −"), f"{{negative_signs[{at}]}}", tests.signs.negative, whole),
    ]
    r = np.arange(1, runs.chances.size + 1)
    chance = "({p_from_plus}+{p_from_minus})/COMBIN({p_plus}+{p_minus},{p_plus})"
    columns = [
        constant("r", _("Runs"), r, whole),
        computed("own", _("Runs of the first sign"), "INT(({p_r}+1)/2)", (r + 1) // 2, whole),
        computed("other", _("Runs of the other sign"), "{p_r}-{p_own}", r // 2, whole),
        computed("from_plus", _("Orders that start with +"), _ways("p_plus", "p_minus"), runs.ways[0], _WAYS),
        computed(
            "from_minus", _("Orders that start with −"), _ways("p_minus", "p_plus"), runs.ways[1], _WAYS
        ),
        computed("chance", _("Chance of that many runs"), chance, runs.chances, formats.SCIENTIFIC),
    ]
    summary = pair.summary(_("the chance of each number of runs"))
    return Sheet(pair.title(_("Runs")), summary, [Strip(pair.own(counts), summary), Grid(pair.own(columns))])


def _ways(first: str, other: str) -> str:
    return bind(_SPLITS, n=first, k="p_own") + "*" + bind(_SPLITS, n=other, k="p_other")
