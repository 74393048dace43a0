"""Select rates: from the set's several layouts to rates by age at selection and policy year."""

import re
from itertools import pairwise

import numpy as np

from xlgen.mortality.table import Table
from xlgen.sources.soa.document import Document, Numbers, ReadingRemarks, SubTable
from xlgen.sources.soa.rates import CERTAIN, outlying_ages, require_probability, require_single_ages
from xlgen.text import _

SelectRates = dict[int, list[float]]
"""By age at selection, the rates from the first policy year on."""

_BY_ATTAINED_AGE = re.compile(r"q\[x.t\]\+t")


def is_select(part: SubTable) -> bool:
    """Whether a sub-table holds select rates. With a select period of one year, only its wording tells."""
    wording = part.description.lower()
    says_select = bool(re.search(r"minimum select age|year select\b", wording))
    if len(part.axes) == 1:
        return says_select and "ultimate" not in wording
    return part.axes[1].startswith("du") and (len(part.columns) > 1 or says_select)  # one has "Duation"


def select_table(
    document: Document, part: SubTable, ultimate: Numbers, sex: str, remarks: ReadingRemarks
) -> Table:
    """Make a select and ultimate table from a sub-table of select rates and the ultimate rates."""
    select = _within_table(_select_rates(document, part, remarks), ultimate, remarks)
    require_single_ages(document, select)
    period = max(map(len, select.values()))
    remarks.notes.append(
        _(
            "Select rates for ages at selection {first} to {last}; select period in years: {years}.",
            first=min(select),
            last=max(select),
            years=period,
        )
    )
    _warn_of_outliers(select, period, remarks)
    rates = _younger_ages(document, select, min(ultimate), remarks) | ultimate
    grid = np.array([row + [np.nan] * (period - len(row)) for row in select.values()])
    return Table(
        ages=np.array(list(rates), dtype=np.int64),
        qx={sex: np.array(list(rates.values()))},
        select_ages=np.array(list(select), dtype=np.int64),
        select_qx={sex: grid},
    )


def _select_rates(document: Document, part: SubTable, remarks: ReadingRemarks) -> SelectRates:
    """Read the select rates by age at selection, however the sub-table arranges them."""
    durations = part.columns
    first = durations[0]
    if first > 1 or durations[-1] - first + 1 != len(durations):
        raise document.refusal("its durations must run from 0 or 1 without a gap. Check its columns.")
    if first == 0:
        remarks.notes.append(_("The source counts durations from 0: its duration 0 is policy year 1."))
    rows = _by_age_at_selection(part, remarks) if _BY_ATTAINED_AGE.search(part.description) else part.rows
    select: SelectRates = {}
    for age, row in sorted(rows.items()):
        if first not in row and not select:
            continue  # preferred and smoker tables have no rates below an attained age, usually 16
        for duration in range(first, max(row) + 1):
            if duration not in row:
                raise document.refusal(
                    "age {age} has no value at duration {duration}. Give one.", age=age, duration=duration
                )
            if not 0 <= row[duration] <= 1:  # only then is the place worth wording
                place = _("age {age}, duration {duration}", age=age, duration=duration)
                require_probability(document, row[duration], place)
        select[age] = [row[duration] for duration in sorted(row)]
    if select and min(select) > min(rows):
        remarks.notes.append(
            _("Ages at selection below {age} have no first-year rate and are left out.", age=min(select))
        )
    return select


def _by_age_at_selection(part: SubTable, remarks: ReadingRemarks) -> dict[int, Numbers]:
    """Read along the diagonals, keeping the ages whose whole select period is there."""
    remarks.notes.append(
        _("The source lists select rates by attained age. They are rearranged by age at selection.")
    )
    durations = part.columns
    return {
        age: {duration: part.rows[age + years][duration] for years, duration in enumerate(durations)}
        for age in part.rows
        if all(duration in part.rows.get(age + years, {}) for years, duration in enumerate(durations))
    }


def _within_table(select: SelectRates, ultimate: Numbers, remarks: ReadingRemarks) -> SelectRates:
    """Cut each row of select rates after a rate of 1, and at the last ultimate age."""
    last = max(ultimate)
    kept: SelectRates = {}
    lost = short = False
    period = max(map(len, select.values()), default=0)
    for age, row in select.items():
        lived = len(_without_padding(row))
        room = max(0, last - age + 1)
        lost |= lived > room and ultimate[last] < CERTAIN
        short |= lived < min(period, room - 1) and max(row) < CERTAIN
        if room:
            kept[age] = row[: min(lived, room)]
    if lost:
        remarks.warnings.append(
            _("Select rates beyond age {age}, where the ultimate rates end, are left out.", age=last)
        )
    if short:
        remarks.warnings.append(
            _("Some rows of select rates end before the select period does. The ultimate rates follow them.")
        )
    return kept


def _without_padding(row: list[float]) -> list[float]:
    """Cut a row after a rate of 1, or before the zeros that follow the rates of extreme old age."""
    for year, (q, following) in enumerate(pairwise(row), 1):
        if q == 1 or (q >= 0.5 and following == 0):
            return row[:year]
    return row


def _younger_ages(
    document: Document, select: SelectRates, first_ultimate: int, remarks: ReadingRemarks
) -> Numbers:
    """Make base rates for the ages below the ultimate rates, from the select rate of the longest duration."""
    rates: Numbers = {}
    for age in range(min(select), first_ultimate):
        reaching = [row[age - start] for start, row in select.items() if 0 <= age - start < len(row)]
        if not reaching:
            raise document.refusal("age {age} has neither a select nor an ultimate rate. Give one.", age=age)
        rates[age] = reaching[0]
    for start, row in select.items():
        if start + len(row) < first_ultimate:
            raise document.refusal(
                "the select rates of age {start} end at age {end}, but the ultimate rates begin at "
                "{first_ultimate}. Give the rates in between.",
                start=start,
                end=start + len(row) - 1,
                first_ultimate=first_ultimate,
            )
    if rates:
        remarks.notes.append(
            _(
                "The ultimate rates begin at age {age}. Below it, the base rate is the published select rate "
                "of the longest duration at each age.",
                age=first_ultimate,
            )
        )
    return rates


def _warn_of_outliers(select: SelectRates, period: int, remarks: ReadingRemarks) -> None:
    odd = [
        f"[{age}]+{year}"
        for year in range(period)
        for age in outlying_ages({age: row[year] for age, row in select.items() if year < len(row)})
    ]
    if odd:
        remarks.warnings.append(
            _(
                "These select rates are over three times above or below those of the neighbouring ages, "
                "and are used as they stand: {cells}.",
                cells=", ".join(odd[:10]) + (" ..." if len(odd) > 10 else ""),
            )
        )
