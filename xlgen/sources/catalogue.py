"""The tables that come with xlgen, and their names as people type them."""

import csv
import re
import unicodedata
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from xlgen.errors import InputError
from xlgen.mortality.arrays import BySex
from xlgen.mortality.table import Table
from xlgen.sources.joining import joined
from xlgen.sources.reading import Reading
from xlgen.text import Text, _


@dataclass(frozen=True)
class Entry:
    name: str
    title: Text
    base_year: int
    pattern: str
    """Its spellings, in lower case without accents, spaces or punctuation."""
    source: Text
    model: str = "exponential"
    soa: tuple[tuple[int, int], ...] = ()
    """The SOA's ids of each sex's rates and trend. Without them, the figures are in `data/`."""
    decimals: int | None = None


_DGS_2000 = _("Published by the Dirección General de Seguros, resolution of 3 October 2000 (BOE no. 244).")
_DGS_2020 = _(
    "Published by the Dirección General de Seguros y Fondos de Pensiones, resolution of 17 December 2020 "
    "(BOE-A-2020-17154)."
)
_AVOE = _("Published by the Aktuarvereinigung Österreichs (Kainhofer, Predota and Schmock, 2006).")
_CAVEAT = _(
    "These figures were not checked against the official gazette. They come from a public transcription "
    "({origin}), compared cell by cell with a second one. Check them against the gazette before you rely on them."
)
_DISPUTED = _(
    "At ages 60 to 96 the second transcription differs, as it applies the group table's loadings one age off. "
    "A third source, the annuity values in the lactuca library's documentation, agrees with the figures here."
)
_INDIVIDUAL, _GROUP = "per2020(ind|indiv|individual(es)?)", "per2020(col|colec|colectiv[oa]s?|group)"
_FIRST = "(1|1er|1o|1st|primer|first)(orden|order)?|(orden|order)1"
_SECOND = "(2|2o|2do|2nd|2ndo|segundo|second)(orden|order)?|(orden|order)2"

ENTRIES = (
    Entry("per2020-ind-1", _("PER2020 individual, first order"), 2012, f"{_INDIVIDUAL}({_FIRST})", _DGS_2020),
    Entry(
        "per2020-ind-2", _("PER2020 individual, second order"), 2012, f"{_INDIVIDUAL}({_SECOND})", _DGS_2020
    ),
    Entry("per2020-col-1", _("PER2020 group, first order"), 2012, f"{_GROUP}({_FIRST})", _DGS_2020),
    Entry("per2020-col-2", _("PER2020 group, second order"), 2012, f"{_GROUP}({_SECOND})", _DGS_2020),
    Entry("permf2000c", _("PERM/F 2000 C, existing business"), 2000, "per2000(c|cartera)", _DGS_2000),
    Entry(
        "avoe2005r",
        _("AVÖ 2005 R, individual annuitants"),
        2001,
        "avoe?2005r(individual|einzel)?",
        _AVOE,
        "damped",
        ((2959, 2963), (2960, 2964)),
    ),
    Entry(
        "avoe2005r-group",
        _("AVÖ 2005 R, group annuitants"),
        2001,
        "avoe?2005r(group|gruppe)",
        _AVOE,
        "damped",
        ((2961, 2963), (2962, 2964)),
    ),
    Entry(
        "iar2012",
        _("2012 IAR: the 2012 IAM Period table with Scale G2"),
        2012,
        "iar2012|2012iar",
        _("Published by the American Academy of Actuaries and the Society of Actuaries."),
        "yearly",
        ((2585, 2583), (2586, 2584)),
        decimals=6,
    ),
    Entry(
        "gar1994",
        _("1994 GAR: the 1994 GAM Static table with Scale AA"),
        1994,
        "gar(19)?94|(19)?94gar",
        _("Published by the Society of Actuaries."),
        "yearly",
        ((835, 924), (834, 923)),
    ),
)
DEFAULT = ENTRIES[0].name

_NOT_SHIPPED = {
    "per2000(p|nuevaproduccion)": (
        "PERM/F 2000 P",
        "xlgen build FILE --base-year 2000, adding --sheet NAME if the file has several sheets",
    ),
    "dav2004r?.*": (
        "DAV 2004 R",
        "xlgen build FILE --base-year 1999, adding --trend-file FILE if the trends are in a second file",
    ),
    "peb2014.*": ("PEB 2014", "xlgen build FILE"),
}


def simplified(name: str) -> str:
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", name).casefold())


def find(name: str) -> tuple[Entry, str | None]:
    """The entry of that name, and the sex that PERM or PERF chooses."""
    marker = re.match("(tablas?)?per(mperf|mf|m|f)?(?=[0-9])", key := simplified(name))
    sex = {"m": "male", "f": "female"}.get(marker[2] or "") if marker else None
    key = "per" + key[marker.end() :] if marker else key
    for entry in ENTRIES:
        if re.fullmatch(entry.pattern, key):
            return entry, sex
    for pattern, (title, command) in _NOT_SHIPPED.items():
        if re.fullmatch(pattern, key):
            raise InputError(
                f"{title} does not come with xlgen. Bring it as a CSV or Excel file with a column of ages and "
                f"columns of q and trend for each sex, then run: {command}."
            )
    raise InputError(
        f"There is no table or file called {name!r}.{_near(key)} "
        "`xlgen tables` lists the catalogue, and `xlgen tables WORD` searches it and the SOA's tables."
    )


def _near(key: str) -> str:
    names = {simplified(entry.name).replace("permf", "per"): entry.name for entry in ENTRIES}
    close = [each for each in names if len(key) > 2 and each.startswith(key)]
    close = close or get_close_matches(re.sub("^per(mf|m|f)", "per", key), names, n=1, cutoff=0.55)
    return f" Did you mean {' or '.join(names[each] for each in close)}?" if close else ""


def load(name: str) -> Reading[Table]:
    entry, sex = find(name)
    reading = _from_soa(entry) if entry.soa else _from_data(entry)
    return replace(reading, name=entry.title, notes=(entry.source, *reading.notes), sex=sex)


def _from_data(entry: Entry) -> Reading[Table]:
    with (Path(__file__).parent / "data" / f"{entry.name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))

    def column(header: str, power: str = "") -> BySex:
        # Shifting the decimal point in the text gives the printed figure; dividing by 1000 may not.
        return {
            sex: np.array([float(row[header.format(sex)] + power) for row in rows])
            for sex in ("male", "female")
        }

    ages = np.array([int(row["age"]) for row in rows])
    table = Table(ages, column("qx_{}_per_mille", "e-3"), entry.base_year, trend=column("lambda_{}"))
    origin = "franciscogarate/utils_ucm" if entry.base_year == 2000 else "teerueel/Calculadora-Supervivencia"
    caveat = replace(_CAVEAT, arguments={"origin": origin})
    return Reading(table, entry.title, (caveat, _DISPUTED) if entry.name == "per2020-ind-1" else (caveat,))


def _from_soa(entry: Entry) -> Reading[Table]:
    from xlgen.sources.soa import read_soa_table, with_soa_trend

    male, female = (
        with_soa_trend(read_soa_table(f"soa:{rates}"), f"soa:{trend}", entry.base_year, model=entry.model)
        for rates, trend in entry.soa
    )
    reading = joined(male, female)
    return replace(reading, figures=replace(reading.figures, decimals=entry.decimals))
