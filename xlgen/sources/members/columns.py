"""Which column holds each field."""

import re

from xlgen.errors import refusal
from xlgen.sources.files.account import Account, flag
from xlgen.sources.files.grid import listed, shown
from xlgen.sources.files.words import plain
from xlgen.sources.members import words
from xlgen.sources.members.header_row import Header
from xlgen.sources.members.options import MemberOptions
from xlgen.text import Label, _, joined

FIELDS = [key.removesuffix("_column") for key in MemberOptions.__annotations__ if key.endswith("_column")]
_REQUIRED = {
    "sex": _("the sex"),
    "birth_date": _("the birth dates, birth years or ages"),
    "pension": _("the pension"),
}
_OR_ELSE = {"birth_date": "age", "spouse_birth_date": "spouse_age"}


def find_columns(header: Header, account: Account) -> dict[str, int]:
    """By field. An option always wins, and a doubt is refused."""
    typed = {field: value for field in FIELDS for value in account.values(f"{field}_column")}
    columns = {
        field: header.named(f"{field}_column", value)
        for field, value in typed.items()
        if value.lower() != "none"
    }
    _refuse_clashes(header, columns)
    candidates = _candidates(header, taken=set(columns.values()))
    settled = set(typed)
    for dates, ages in _OR_ELSE.items():
        if dates in columns or ages in columns:
            settled |= {dates, ages}
        elif dates in candidates and dates not in typed:
            settled.add(ages)
    for field, found in candidates.items():
        if field not in settled:
            columns[field] = _chosen(header, field, found)
    _refuse_missing(header, columns)
    return columns


def _candidates(header: Header, taken: set[int]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for column, label in enumerate(header.labels):
        field = words.field_of(label)
        if field and column not in taken and _could_hold(header, column, field):
            found.setdefault(field, []).append(column)
    for field in ("sex", "birth_date", "age"):
        theirs = [at for at in found.get(field, []) if words.BENEFICIARY.search(plain(header.labels[at]))]
        if len(theirs) == 1 and len(found[field]) > 1:
            found[field].remove(theirs[0])
            found.setdefault(f"spouse_{field}", []).extend(theirs)
    return found


def _could_hold(header: Header, column: int, field: str) -> bool:
    """`Type of pension` holds no amounts, and `Member` may hold names."""
    if field not in ("id", "pension") or words.is_plainly_an_id(header.labels[column]):
        return True
    cells = header.sample(column)
    return 2 * sum(bool(re.search(r"\d", shown(cell))) for cell in cells) >= len(cells)


def _chosen(header: Header, field: str, found: list[int]) -> int:
    exact = [at for at in found if plain(header.labels[at]) == plain(field)]
    if field == "birth_date" or field == "spouse_birth_date":
        exact = exact or [at for at in found if 1 not in words.periods_in(header.labels[at])]  # not a year
    if field == "id":
        exact = exact[:1] or [at for at in found if words.is_plainly_an_id(header.labels[at])][:1]
    if len(exact) == 1:
        return exact[0]
    if len(found) == 1 or field in ("id", "status"):
        return found[0]
    raise refusal(
        "{place}: several columns could be {field}: {columns}. Choose with {flag}.",
        place=header.grid.origin.place,
        field=field,
        columns=listed(map(header.name, found)),
        flag=flag(f"{field}_column"),
    )


def _refuse_clashes(header: Header, columns: dict[str, int]) -> None:
    fields = list(columns)
    for index, one in enumerate(fields):
        for other in fields[:index]:
            if columns[one] == columns[other] or _OR_ELSE.get(other) == one:
                raise refusal(
                    "{place}: {one} and {other} name the same thing. Leave one out.",
                    place=header.grid.origin.place,
                    one=flag(f"{other}_column"),
                    other=flag(f"{one}_column"),
                )


def _refuse_missing(header: Header, columns: dict[str, int]) -> None:
    missing: list[Label] = [
        _("No header names {what}: give {flag}.", what=what, flag=flag(f"{field}_column"))
        for field, what in _REQUIRED.items()
        if field not in columns and _OR_ELSE.get(field) not in columns
    ]
    if missing:
        raise refusal(
            "{place}: {missing} The columns: {columns}.",
            place=header.grid.origin.place,
            missing=joined(missing, " "),
            columns=listed(map(header.name, range(header.grid.width)), 60),
        )
