"""The checks that tie Members to what was valued, and to the file."""

import numpy as np

from xlgen.kinds.value.sheets.basis import Basis
from xlgen.kinds.value.sheets.cells import MONEY, money, pick
from xlgen.kinds.value.sheets.factors import paid_between
from xlgen.mortality.arrays import Ints, Mask
from xlgen.mortality.pensions.members import People
from xlgen.mortality.pensions.scheme import FOR_LIFE, NO_COUPLE
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, Role, bind, computed, constant
from xlgen.sheets.book import Chapter
from xlgen.sheets.checks import Check, holds
from xlgen.text import _

_MATCHES = {"ok": _("OK"), "changed": _("CHANGED")}
_BORN = {"date": "YEAR({b})", "year": "{b}", "age": "({calendar_year}-{b})"}


def reconciliation(basis: Basis, matches: Block) -> Chapter:
    matching = computed(
        "members_matching",
        _("Members who are as valued"),
        "COUNTIF({member_matches[:]},{@ok})",
        np.sum(matches.values == "ok"),
        formats.COUNT,
        words=_MATCHES,
    )
    return Chapter(checks=_checks(basis, matching), counts=[matching, *_against_the_file(basis)])


def matches_column(basis: Basis) -> Block:
    """Whether a member is still the person whose annuity and couple were valued."""
    members, scheme = basis.members, basis.scheme
    annuities, own = scheme.annuities, scheme.annuity_of
    ages = basis.ages_of(members.people)
    same = (
        _is_life(basis, members.people, annuities.life[own])
        & (np.fmax(members.start_ages, ages) == np.maximum(annuities.start_age[own], ages))
        & (np.nan_to_num(members.end_ages, nan=FOR_LIFE) == annuities.end_age[own])
    )
    condition = (
        f"{pick('annuity_key', 'member_annuity')}={_key(members.people, 'member', 'member_ages')}"
        + paid_between("member_start", "member_end", "member_ages")
    )
    if basis.has_couples:
        couple = scheme.couple_of
        married = _is_life(basis, members.spouses, scheme.couples.spouse[couple]) & (
            scheme.couples.annuity[couple] == own
        )
        same &= np.where(couple == NO_COUPLE, basis.best.reversions == 0, married)
        key = '{member_annuity}&" "&' + _key(members.spouses, "spouse", "spouse_age")
        same_couple = f"{pick('couple_key', 'member_couple')}={key}"
        condition = f"AND({condition},IF({{member_couple}}>0,{same_couple},{{member_reversions}}=0))"
    formula = f"IF({condition},{{@ok}},{{@changed}})"
    return computed(
        "member_matches",
        _("As valued"),
        formula,
        np.where(same, "ok", "changed"),
        words=_MATCHES,
        look="status",
    )


def _key(people: People, whose: str, age: str) -> str:
    return bind(
        f'{{sex}}&" "&{_BORN[people.form]}&" "&{{age}}', sex=f"{whose}_sex", b=f"{whose}_birth", age=age
    )


def _is_life(basis: Basis, people: People, life: Ints) -> Mask:
    lives, born = basis.scheme.lives, np.zeros(len(life))
    born[people.present] = people.on(basis.date)[:, 1]
    return (
        (people.is_male == lives.is_male[life])
        & (born == lives.born[life])
        & (basis.ages_of(people) == basis.ages[life])
    )


def _checks(basis: Basis, matching: Block) -> list[Check]:
    members, in_file = basis.members, ("{file_count}", basis.case.number("file_count"))
    checks = [
        Check(
            _("The head count is the file's"),
            ("COUNTA({member_ids[:]})", sum(each is not None for each in members.ids)),
            in_file,
        ),
        Check(
            _("Every member has a pension of 0 or more"),
            ('COUNTIF({member_pensions[:]},">=0")', int(np.sum(members.pensions >= 0))),
            in_file,
        ),
        Check(
            _("Every member is still of the sex, age and terms that were valued"),
            ("{members_matching}", matching.values),
            in_file,
        ),
        Check(
            _("The pensions valued add up to the members'"),
            ("SUM({annuity_amount[:]})", basis.scheme.by_annuity(basis.best.pensions).sum()),
            ("SUM({member_pensions[:]})", basis.best.pensions.sum()),
        ),
    ]
    if basis.has_couples:
        shares, amounts = basis.best.reversions, basis.best.pensions * basis.best.reversions
        valid = "AND(MIN({r[:]})>=0,MAX({r[:]})<=1,COUNT({r[:]})=COUNTA({r[:]}))"
        checks += [
            holds(
                _("Every reversion is between 0 and 100%"),
                bind(valid, r="member_reversions"),
                0 <= shares.min() <= shares.max() <= 1,
            ),
            Check(
                _("The spouses' pensions valued add up to the members' reversions"),
                ("SUM({lined_amount[:]})", basis.scheme.by_couple(amounts).sum()),
                ("SUMPRODUCT({member_pensions[:]},{member_reversions[:]})", amounts.sum()),
            ),
        ]
    return checks


def _against_the_file(basis: Basis) -> list[Block]:
    """Amounts are the user's to edit, so a difference from the file is shown and trips nothing."""
    case, total = basis.case, basis.best.pensions.sum()
    stated, per_year = case.number("file_total"), case.number("file_amounts_per_year")
    return [
        case.constant("file_count", _("Members in the file"), formats.COUNT, Role.PUBLISHED),
        constant("file_total", _("Sum of the amounts in the file"), stated, MONEY, Role.PUBLISHED),
        constant(
            "file_amounts_per_year", _("Such amounts in a year"), per_year, formats.WHOLE, Role.PUBLISHED
        ),
        money(
            "pensions_edited",
            _("Yearly pensions on Members, less the file's"),
            "ROUND({total_pensions}-{file_total}*{file_amounts_per_year},2)",
            round(total - stated * per_year, 2) + 0.0,
            public=True,
            floor=0.011,
            note=_("0 until you edit a pension."),
        ),
    ]
