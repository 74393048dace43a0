"""Find the few tables of the SOA set that a series may be, without reading the whole set.

`scripts/index_soa_set.py` writes the index: each table's name, and its rates at every fifth age to about four digits.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlgen.audit.review.figures import SeriesFigures
from xlgen.audit.review.published.matching import NEAR, PublishedTable, name_weight
from xlgen.audit.review.series import AgeSeries
from xlgen.errors import InputError
from xlgen.mortality.arrays import Floats, Ints
from xlgen.sources.soa import read_soa_table
from xlgen.text import _

INDEX_FILE = Path(__file__).with_name("soa_index.npz")
AGE_STEP = 5
INDEXED_AGES = np.arange(0, 111, AGE_STEP)
_CODES_PER_LOG = 4000
"""A rate is kept as the whole number nearest to −4000·ln q. Down to 1e-7 that fits in two bytes."""
_FEWEST_HITS = 3
_LEAST_DIGITS = 2.4
"""Of agreement at the indexed ages: a fifth of what a match needs at all ages."""
_NEARLY_AS_MANY = 0.85
"""Of the most hits. The right table may have fewer, if the series is mistyped at an indexed age."""
_MOST_READ = 3
"""Of the tables that a series may be. Many are the same at most ages."""
_WIDEST_MATCH = 0.06 * _CODES_PER_LOG
"""A figure of fewer than two digits fits too many tables to be worth looking up."""


class _Index(NamedTuple):
    sources: list[str]
    names: list[str]
    firsts: Ints
    """For each code, where its rates start in `tables` and `ages`, which say whose each rate is."""
    tables: Ints
    ages: Ints


def coded(rates: Floats) -> NDArray[np.uint16]:
    """Rates as the index keeps them, with 0 for one that is missing or tells nothing."""
    usable = (rates > 1e-7) & (rates < 1)
    return np.round(-_CODES_PER_LOG * np.log(np.where(usable, rates, 1))).astype(np.uint16)


def likely_tables(series: AgeSeries, figures: SeriesFigures) -> Iterator[PublishedTable]:
    """Those with most rates in common with the series, the likeliest first. Each is read only when it is asked for."""
    index = _index()
    if len(figures.informative) < _FEWEST_HITS:
        return
    tables, counts = _hits(index, series, figures)
    hits = dict(sorted(zip(tables.tolist(), counts.tolist(), strict=True)))  # each table's most
    # Of a series' ages one in five is indexed, or all if it is abridged. Half of those must be met.
    indexed = np.ptp(series.steps[figures.informative]) / AGE_STEP
    fewest = max(indexed / 2, _NEARLY_AS_MANY * counts.max(initial=0))
    likely = [table for table, count in hits.items() if count >= fewest]
    likely.sort(key=lambda at: -hits[at] * name_weight(series.label, index.names[at]))
    yield from filter(None, (_read(index.sources[at]) for at in likely[:_MOST_READ]))


def _hits(index: _Index, series: AgeSeries, figures: SeriesFigures) -> tuple[Ints, Ints]:
    """Each table, unit and first age at which some figures are its rates, as the table and the count of them."""
    positive = figures.informative[figures.values[figures.informative] > 0]
    at, ranks = np.tile(positive, len(figures.units)), np.arange(len(figures.units)).repeat(len(positive))
    values, units = figures.values[at], np.array(figures.units)[ranks]
    codes = -_CODES_PER_LOG * np.log(values / units)
    # The series may have more decimals than were published, which is usually six.
    doubt = np.maximum(figures.rounding[at], 5e-7 * units) / values
    widths = np.minimum(_CODES_PER_LOG * doubt + 1, _WIDEST_MATCH)
    ends = np.array([np.ceil(codes - widths), codes + widths + 1]).astype(int)
    first, last = index.firsts.take(ends, mode="clip")
    counts = last - first
    found = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    starts = index.ages[found] - np.repeat(series.steps[at], counts)
    keys = (starts * len(figures.units) + np.repeat(ranks, counts)) * len(index.sources) + index.tables[found]
    keys, which, hits = np.unique(keys, return_inverse=True, return_counts=True)
    digits = np.bincount(which, np.repeat(np.log10(np.fmax(1, NEAR / doubt)), counts), minlength=len(keys))
    telling = (digits >= _LEAST_DIGITS) & (hits >= _FEWEST_HITS)
    return keys[telling] % len(index.sources), hits[telling]


@cache
def _index() -> _Index:
    with np.load(INDEX_FILE) as saved:
        # Each table is saved as its difference from the one before, which is often much like it.
        codes = np.cumsum(saved["codes"].T, axis=0, dtype=np.uint16).astype(np.int64)
        sources, names = (saved[key].tobytes().decode().split("\n") for key in ("sources", "names"))
    tables, columns = np.nonzero(codes)
    order = np.argsort(codes[tables, columns], kind="stable")
    firsts = np.searchsorted(codes[tables, columns][order], np.arange(2**16 + 1))
    return _Index(sources, names, firsts, tables[order], INDEXED_AGES[columns][order])


@cache
def _read(source: str) -> PublishedTable | None:
    try:
        reading = read_soa_table(source)
    except InputError:  # another release of pymort may lack it
        return None
    title = _("{name} (SOA {number})", name=reading.name, number=source.removeprefix("soa:"))
    credited = replace(reading, name=title, notes=(reading.notes[0], *reading.warnings))
    return PublishedTable(source, credited, reading.figures.sexes[0], is_from_soa_set=True, is_soa_copy=True)
