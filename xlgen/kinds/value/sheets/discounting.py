"""Instalments and Discounting: from the rates to what each year's instalments are worth."""

import numpy as np

from xlgen.kinds.projection.sheets.contract import MOST_PAYMENTS
from xlgen.kinds.shared.sheets.grids import working_sheet
from xlgen.kinds.value.sheets.basis import Basis
from xlgen.kinds.value.sheets.cells import years
from xlgen.mortality.pensions.discounting import Parts
from xlgen.sheets import formats
from xlgen.sheets.blocks import Block, bind, computed, constant
from xlgen.sheets.parts import Form, Grid, Heading, Paragraph, Part, Purpose, Sheet
from xlgen.text import Label, _, about

PARTS = {"start": _("start"), "end": _("end"), "both": _("two deaths")}
PERCENT = "0.000%"
CANCELS = 1e-13


def discounting_sheets(basis: Basis) -> list[Sheet]:
    instalments, count = basis.instalments, basis.horizon
    discount = "(1+{interest})^(-{t})"
    if "curve_terms" in basis.case.data:
        discount = "EXP(-SUMPRODUCT(({curve_from[:]}<{t})*({t}-{curve_from[:]})*{curve_step[:]}))"
    start, end = instalments.discount[:-1], instalments.discount[1:]
    value = "{discount}*SUMPRODUCT((1+{forward})^(-{instalment_time[:]})*{share[:]})"
    timed = value.replace("{share[:]}", "{share[:]}*{instalment_time[:]}")
    columns = [
        years("discount_years", count),
        computed("discount_next", "k + 1", "{discount_years}+1", np.arange(count) + 1, formats.WHOLE),
        computed(
            "discount", _("Discount factor at k"), bind(discount, t="discount_years"), start, formats.FACTOR
        ),
        computed(
            "discount_after",
            _("Discount factor at k + 1"),
            bind(discount, t="discount_next"),
            end,
            formats.FACTOR,
        ),
        computed(
            "forward",
            _("Forward rate"),
            "{discount}/{discount_after}-1",
            instalments.forward,
            PERCENT,
            floor=CANCELS,
        ),
        *_weights("value", _("Value"), value, instalments.value),
        *_weights("timed", _("Value × t"), timed, instalments.timed),
    ]
    method = _(
        "Under uniform deaths, a payment at time t of a year is due with the chance (1 − t)·start + t·end + "
        "t·(1 − t)·both. Start and end are that chance at the year's two ends. Both is for a reversion: the chance "
        "that member and spouse both die in the year."
    )
    paid = [
        computed(
            f"paid_{part}",
            _about(_("All instalments"), part),
            f"SUM({{instalment_{part}[:]}})",
            getattr(instalments.paid, part),
            formats.RATE,
        )
        for part in PARTS
    ]
    title = _("Instalments")
    parts: list[Part] = [Heading(title), Paragraph(method), Grid(_instalments(basis)), Form(paid)]
    return [
        Sheet(title, _("When in the year each instalment falls"), parts, purpose=Purpose.WORKING),
        working_sheet(
            _("Discounting"), _("What 1 a year, paid in instalments, is worth in each year"), columns
        ),
    ]


def _instalments(basis: Basis) -> list[Block]:
    inputs, number = basis.inputs, np.arange(1, MOST_PAYMENTS + 1)
    count = inputs.payments_per_year.values
    share = (number <= count) / count
    t = np.append(basis.instalments.times, np.zeros(MOST_PAYMENTS - count))
    weights = {"start": ("(1-{t})", 1 - t), "end": ("{t}", t), "both": ("{t}*(1-{t})", t * (1 - t))}
    time = "IF({instalment_share}=0,0,({instalment}-IF({timing=advance},1,0))/{payments_per_year})"
    return [
        constant("instalment", _("Instalment"), number, formats.WHOLE),
        fraction(
            "instalment_share",
            _("Amount"),
            "IF({instalment}<={payments_per_year},1/{payments_per_year},0)",
            share,
        ),
        fraction("instalment_time", _("Time t"), time, t),
        *(
            fraction(
                f"instalment_{part}",
                _about(_("Weight"), part),
                "{instalment_share}*" + bind(formula, t="instalment_time"),
                share * weight,
            )
            for part, (formula, weight) in weights.items()
        ),
    ]


def _weights(name: str, label: Label, formula: str, weights: Parts) -> list[Block]:
    return [
        computed(
            f"{name}_{part}",
            _about(label, part),
            bind(formula, share=f"instalment_{part}"),
            getattr(weights, part),
            formats.FACTOR,
        )
        for part in PARTS
    ]


def _about(label: Label, part: str) -> Label:
    return about(label, PARTS[part])


def fraction(name: str, label: Label, formula: str | list[str], values: object) -> Block:
    return computed(name, label, formula, values, formats.RATE, floor=CANCELS)
