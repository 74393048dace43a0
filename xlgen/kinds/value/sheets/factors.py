"""Schedules, Annuities and Couples: the value of 1 a year, once for each distinct case."""

import numpy as np

from xlgen.kinds.shared.sheets.grids import working_sheet
from xlgen.kinds.value.sheets.basis import SCENARIOS, Basis
from xlgen.kinds.value.sheets.cells import key, money, numbers, pick, years
from xlgen.kinds.value.sheets.lives import life_keys
from xlgen.mortality.arrays import Ints
from xlgen.mortality.pensions.scheme import FOR_LIFE, distinct
from xlgen.mortality.pensions.valuation import Schedules
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, bind, computed, constant, echo, edged
from xlgen.sheets.parts import Sheet, Wide
from xlgen.text import Label, _, about, joined


def schedules_sheet(basis: Basis) -> Sheet:
    (starts, ends), count = _schedules(basis)[0].T, basis.horizon
    schedules = Schedules(starts, ends, basis.inputs.growth.values, basis.instalments)
    number = numbers("schedule_number", _("Schedule"), len(starts))
    heads = [
        constant("schedule_start", _("Starts in, years"), starts, formats.WHOLE),
        constant("schedule_end", _("Ends in, years"), ends, formats.WHOLE),
        key(
            "schedule_key",
            '{schedule_start}&"-"&{schedule_end}',
            [f"{a}-{b}" for a, b in zip(starts, ends, strict=True)],
        ),
        number,
    ]
    amount = "IF(AND({k}>={schedule_start},{k}<{schedule_end}),(1+{growth})^({k}-{schedule_start}),0)"
    first = "{schedule_amounts}*{value_start}"
    amounts, *weights = (
        computed(f"schedule_{name}", label, formula, values, formats.FACTOR)
        for name, label, formula, values in (
            ("amounts", _("The year's amount"), bind(amount, k="schedule_years"), schedules.amounts),
            (
                "weights",
                _("Value of being due at k"),
                edged(first + "+{schedule_amounts[-1]}*{value_end[-1]}", count, first=first),
                schedules.weights,
            ),
            ("both", _("Value of two deaths in the year"), "{schedule_amounts}*{value_both}", schedules.both),
        )
    )
    wides = [Wide(block, [echo(f"{block.name}_number", number.label, number.name)]) for block in weights]
    return working_sheet(
        _("Schedules"),
        _("A pension of 1, by year, for each distinct start and end"),
        [years("schedule_years", count), Wide(amounts, heads), *wides],
    )


def annuities_sheet(basis: Basis) -> Sheet:
    annuities, case, best = basis.scheme.annuities, basis.case, basis.best
    ages, keys = basis.ages[annuities.life], life_keys(basis)
    terms = zip(annuities.life, np.maximum(annuities.start_age, ages), annuities.end_age, strict=True)
    columns = [
        numbers("annuity_number", _("Annuity"), len(ages)),
        constant("annuity_life", _("Life"), annuities.life + 1, formats.WHOLE),
        constant("annuity_start", _("Start age"), case.figures("annuity_start"), formats.WHOLE),
        constant("annuity_end", _("End age"), case.figures("annuity_end"), formats.WHOLE),
        _whole("annuity_age", _("Age"), pick("life_age", "annuity_life"), ages),
        key(
            "annuity_key",
            pick("life_key", "annuity_life") + paid_between("annuity_start", "annuity_end", "annuity_age"),
            [
                joined([keys[life], f"{start}-{'' if end == FOR_LIFE else end}"], " ")
                for life, start, end in terms
            ],
        ),
        _whole("annuity_starts", _("Starts in, years"), "MAX(0,{annuity_start}-{annuity_age})", basis.starts),
        _whole(
            "annuity_ends",
            _("Ends in, years"),
            "IF({annuity_end}>0,MAX(0,{annuity_end}-{annuity_age}),{for_life})",
            basis.ends,
        ),
        _whole(
            "annuity_schedule",
            _("Schedule"),
            'MATCH({annuity_starts}&"-"&{annuity_ends},{schedule_key[:]},0)',
            _schedules(basis)[1] + 1,
        ),
        money(
            "annuity_amount",
            _("Members' pensions"),
            "SUMIFS({member_pensions[:]},{member_annuity[:]},{annuity_number})",
            basis.scheme.by_annuity(best.pensions),
        ),
    ]
    for scenario, valuation in basis.valuations.items():
        weights, alive = (
            "INDEX({schedule_weights[:]},0,{annuity_schedule})",
            _alive(basis, scenario, "annuity_life")[0],
        )
        label = about(_("Factor"), SCENARIOS[scenario])
        columns.append(
            computed(
                scenario + "annuity_factor",
                label,
                f"SUMPRODUCT({weights},{alive})",
                valuation.annuity_factors,
                formats.FACTOR,
                floor=1e-14,
            )
        )
    return working_sheet(
        _("Annuities"),
        _("The value of a pension of 1 to each life, for each start and end age in the list"),
        columns,
        [constant("for_life", _("Years that stand for life"), FOR_LIFE, formats.WHOLE)],
    )


def paid_between(start: str, end: str, age: str) -> str:
    """The end of an annuity's key: the ages between which it is still to be paid."""
    return f'&" "&MAX({{{start}}},{{{age}}})&"-"&{{{end}}}'


def couples_sheet(basis: Basis) -> Sheet:
    couples, best, keys = basis.scheme.couples, basis.best, life_keys(basis)
    members = basis.case.integers("couple_members")
    last_rows = np.cumsum(members) - 1
    columns = [
        numbers("couple_number", _("Couple"), len(members)),
        constant("couple_annuity", _("Annuity"), couples.annuity + 1, formats.WHOLE),
        constant("couple_spouse", _("Spouse's life"), couples.spouse + 1, formats.WHOLE),
        constant("couple_members", _("Members"), members, formats.COUNT),
        _whole(
            "couple_life",
            _("Member's life"),
            pick("annuity_life", "couple_annuity"),
            basis.scheme.annuities.life[couples.annuity] + 1,
        ),
        _whole(
            "couple_schedule",
            _("Schedule"),
            pick("annuity_schedule", "couple_annuity"),
            _schedules(basis)[1][couples.annuity] + 1,
        ),
        key(
            "couple_key",
            '{couple_annuity}&" "&' + pick("life_key", "couple_spouse"),
            [
                joined([str(annuity + 1), keys[spouse]], " ")
                for annuity, spouse in zip(couples.annuity, couples.spouse, strict=True)
            ],
        ),
        money(
            "couple_amount",
            _("Spouses' pensions"),
            [
                f"SUM({{sorted_amount[{last - count + 1}:{last},0]}})"
                for count, last in zip(members, last_rows, strict=True)
            ],
            basis.scheme.by_couple(best.pensions * best.reversions),
        ),
    ]
    for scenario, valuation in basis.valuations.items():
        (member, member_next), (spouse, spouse_next) = (
            _alive(basis, scenario, life) for life in ("couple_life", "couple_spouse")
        )
        formula = (
            f"SUMPRODUCT(INDEX({{schedule_weights[:]}},0,{{couple_schedule}}),1-{member},{spouse})"
            f"+SUMPRODUCT(INDEX({{schedule_both[:]}},0,{{couple_schedule}}),{member}-{member_next},{spouse}-{spouse_next})"
        )
        label = about(_("Factor"), SCENARIOS[scenario])
        columns.append(
            computed(
                scenario + "couple_factor",
                label,
                formula,
                valuation.couple_factors,
                formats.FACTOR,
                floor=1e-12,
            )
        )
    summary = _("The value of 1 a year to each distinct spouse, once the member has died")
    return working_sheet(_("Couples"), summary, columns)


def _schedules(basis: Basis) -> tuple[Ints, Ints]:
    """The starts and ends that some annuity has, however ages are counted, and each annuity's place among them."""
    either = [np.column_stack(basis.scheme.payment_years(ages)) for ages in ("nearest", "last")]
    schedules, places = distinct(np.vstack([np.column_stack([basis.starts, basis.ends]), *either]))
    return schedules, places[: len(basis.starts)]


def _alive(basis: Basis, scenario: str, life: str) -> tuple[str, str]:
    """A life's survival to the start of each year, and to its end."""
    start, end = (
        f"INDEX({{{scenario}alive[{rows},:]}},0,{{{life}}})"
        for rows in (f"first:{basis.horizon - 1}", "1:last")
    )
    return start, end


def _whole(name: str, label: Label, formula: str, values: Ints) -> Block:
    return computed(name, label, formula, values, formats.WHOLE)
