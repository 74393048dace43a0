"""Members: the list in its file's order, and each member's value."""

import numpy as np
from numpy.typing import NDArray

from xlgen.kinds.value.sheets.basis import Basis
from xlgen.kinds.value.sheets.cells import MONEY, liability_strip, money, pick
from xlgen.kinds.value.sheets.reconciling import matches_column, reconciliation
from xlgen.mortality.pensions.members import People
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Role, bind, computed, constant
from xlgen.sheets.book import Chapter
from xlgen.sheets.case import SEXES
from xlgen.sheets.parts import Grid, Paragraph, Sheet
from xlgen.text import Label, _

STATUSES = {"paying": _("in payment"), "deferred": _("deferred"), "ended": _("ended")}
_TEXT = "@"
_BIRTHS = {
    "date": (_("Date of birth"), _("Spouse's date of birth")),
    "year": (_("Year of birth"), _("Spouse's year of birth")),
    "age": (_("Age given"), _("Spouse's age given")),
}
_SINCE_BIRTHDAY = "({valuation_date}-DATE({calendar_year},MONTH({b}),DAY({b})))"
_AGE = {
    "date": "{calendar_year}-YEAR({b})"
    f"+IF({{age_basis=nearest}},ROUND({_SINCE_BIRTHDAY}/365,0),IF({_SINCE_BIRTHDAY}<0,-1,0))",
    "year": "{calendar_year}-{b}",
    "age": "{b}",
}


def statuses_of(basis: Basis) -> NDArray[np.str_]:
    """Each member's key in STATUSES."""
    members, ages = basis.members, basis.ages_of(basis.members.people)
    return np.select([members.start_ages > ages, members.end_ages <= ages], ["deferred", "ended"], "paying")


def members_chapter(basis: Basis) -> Chapter:
    matches = matches_column(basis)
    end = _("End of the list. To add or remove a member, change the file and value it again.")
    sheet = Sheet(
        _("Members"),
        _("The list, in its file's order, with each member's value"),
        [
            liability_strip("members"),
            Grid([*_given(basis), *_valued(basis), *_ties(basis), matches]),
            Paragraph(end),
        ],
    )
    return Chapter([sheet]) + reconciliation(basis, matches)


def _given(basis: Basis) -> list[Block]:
    members, settings = basis.members, basis.case.settings

    def listed(name: str, label: Label, format: str = formats.GENERAL) -> Block:
        words = SEXES if name.endswith("_sex") else {}
        return basis.case.constant(name, label, format, Role.LISTED, words=words, public=name == "member_ids")

    def birth(whose: str, people: People) -> Block:
        label = _BIRTHS[people.form][whose == "spouse"]
        return listed(f"{whose}_birth", label, formats.DATE if people.form == "date" else formats.WHOLE)

    columns = [
        listed("member_ids", _("Id"), _TEXT),
        *(listed(f"kept_{index}", header, _TEXT) for index, header in enumerate(settings["kept"])),
        listed("member_sex", _("Sex")),
        birth("member", members.people),
        constant("member_pensions", _("Yearly pension"), members.pensions, MONEY, Role.OBSERVED, public=True),
        listed("member_start", _("Start age"), formats.WHOLE),
        listed("member_end", _("End age"), formats.WHOLE),
    ]
    if basis.has_couples:
        reversions = constant(
            "member_reversions",
            _("Reversion"),
            members.reversions,
            formats.PERCENT,
            Role.OBSERVED,
            public=True,
        )
        columns += [reversions, listed("spouse_sex", _("Spouse's sex")), birth("spouse", members.spouses)]
    return columns


def _valued(basis: Basis) -> list[Block]:
    members, best = basis.members, basis.best
    factor = pick("annuity_factor", "member_annuity")
    if basis.has_couples:
        factor += f"+IF({{member_couple}}>0,{{member_reversions}}*{pick('couple_factor', 'member_couple')},0)"
    age = bind(_AGE[members.people.form], b="member_birth")
    state = (
        "IF({member_start}>{member_ages},{@deferred},"
        "IF(AND({member_end}>0,{member_end}<={member_ages}),{@ended},{@paying}))"
    )
    columns = [
        money(
            "member_values",
            _("Value"),
            "{member_pensions}*{member_factors}",
            best.member_values,
            public=True,
            look="result",
            floor=1e-7,
        ),
        computed(
            "member_factors",
            _("Factor"),
            factor,
            best.member_factors,
            formats.FACTOR,
            public=True,
            floor=1e-12,
        ),
        computed("member_statuses", _("Status"), state, statuses_of(basis), words=STATUSES, public=True),
        computed("member_ages", _("Age"), age, basis.ages_of(members.people), formats.WHOLE, public=True),
    ]
    if basis.has_couples:
        age = bind(f'IF({{b}}="","",{_AGE[members.spouses.form]})', b="spouse_birth")
        columns.append(
            computed("spouse_age", _("Spouse's age"), age, basis.ages_of(members.spouses), formats.WHOLE)
        )
    return columns


def _ties(basis: Basis) -> list[Block]:
    labels = {"member_number": _("Member's number"), "member_annuity": _("Annuity")}
    if basis.has_couples:
        labels["member_couple"] = _("Couple")
    return [basis.case.constant(name, label, formats.WHOLE, Role.LISTED) for name, label in labels.items()]
