"""Slips in typed rates that are too rough to show them by themselves."""

import numpy as np
import pytest

from xlgen.sources.soa import read_soa_table

AGES = range(40, 70)
ROWS = range(3, 33)
ROUGH = (0.002 * 1.09 ** np.arange(31) * np.random.default_rng(1).lognormal(0, 0.06, 31)).round(7).tolist()
"""One more than there are ages, for the line that a skip brings in."""


def table(sheet, **columns):
    sheet.column("A", AGES)["A2"] = "Age"
    for letter, (header, figures) in zip("BCDEF", columns.items(), strict=False):
        sheet.column(letter, figures)[f"{letter}2"] = header
    return sheet


def said(review, sheet):
    return [(each.cell, each.message, each.expected) for each in review(sheet).findings]


MISTYPED = [*ROUGH[:12], ROUGH[12] * 1.4, *ROUGH[13:]]
SKIPPED = ROUGH[:12] + ROUGH[13:]


@pytest.mark.parametrize("figures", [ROUGH, MISTYPED, SKIPPED])
def test_alone_they_show_nothing(review, sheet, figures):
    assert said(review, table(sheet, qx=figures)) == []


@pytest.mark.parametrize("unit", [1, 1000, 0.85])
@pytest.mark.parametrize(
    ("figures", "message"),
    [
        (MISTYPED, "the figure differs from its copy at S!C15"),
        (SKIPPED, "a line is skipped, which its copy has at S!C15"),
    ],
)
def test_a_copy_in_any_unit_shows_them(review, sheet, figures, message, unit):
    found = said(review, table(sheet, base=figures, copy=[unit * each for each in ROUGH]))
    assert found == [("B15", message, pytest.approx(ROUGH[12]))]


def test_a_copy_that_is_loaded_from_some_age_or_set_back_is_no_slip(review, sheet):
    loaded = [each * (1.2 if at > 12 else 1) for at, each in enumerate(ROUGH)]
    assert said(review, table(sheet, base=ROUGH, loaded=loaded, older=ROUGH[1:])) == []


def life_table(rates):
    survivors = 100_000 * np.cumprod([1, *(1 - each for each in rates)])
    return {"lx": survivors.round(1).tolist(), "dx": (-np.diff(survivors)).round(1).tolist()}


def test_the_other_columns_of_its_life_table_show_a_skipped_line(review, sheet):
    [(cell, message, expected)] = said(review, table(sheet, qx=SKIPPED, **life_table(ROUGH)))
    assert (cell, expected) == ("B15", pytest.approx(ROUGH[12], rel=1e-3))
    assert message.startswith("a line is skipped: from here q(x) agrees with")


def test_many_slight_disagreements_are_the_publishers_method(review, sheet):
    columns = life_table(ROUGH)
    columns["dx"][8] = round(columns["dx"][8] * 1.008, 1)
    assert [each[0] for each in said(review, table(sheet, qx=ROUGH, **columns))] == ["D11"]
    for at in (11, 14, 17, 20, 23):
        columns["dx"][at] = round(columns["dx"][at] * 1.008, 1)
    assert said(review, table(sheet, qx=ROUGH, **columns)) == []


def test_one_death_where_ten_are_expected_is_no_slipped_point(review, sheet):
    rates = [0.0002 * 1.02**at * (1.2 if at % 2 else 0.85) for at in range(15)] + [
        0.0003 * 1.1**at for at in range(15)
    ]
    rates[6] /= 10
    assert said(review, table(sheet, qx=rates)) == []
    assert [each[0] for each in said(review, table(sheet, qx=[20 * each for each in rates]))] == ["B9"]


def test_a_slipped_point_in_the_childhood_of_an_abridged_table(review, sheet):
    rates = [0.0098, 0.0003, 0.00014, 0.000017, 0.00035, 0.00052, *(0.0006 * 1.5**at for at in range(12))]
    sheet.column("A", [0, 1, *range(5, 85, 5)], ROWS[:18]).column("B", rates, ROWS[:18])
    assert [each[:2] for each in said(review, sheet)] == [("B6", "the figure is a tenth of its neighbours")]


def test_two_tables_joined_by_about_a_years_rise_are_no_skipped_line(review, sheet):
    smooth = [0.00213 * 1.1**at * (1 + at**2 / 9000) for at in range(31)]
    assert [each[0] for each in said(review, table(sheet, qx=smooth[:15] + smooth[16:]))] == ["B18"]
    joined = smooth[:15] + [1.115 * each for each in smooth[15:]]
    assert said(review, table(sheet, qx=joined)) == []


@pytest.mark.parametrize(
    ("at", "factor", "cells"), [(0, 0.1, ["B3"]), (29, 0.1, ["B32"]), (29, 10, ["B32"]), (0, 10, [])]
)
def test_a_slipped_point_at_an_end_unless_it_may_be_infancy(review, sheet, at, factor, cells):
    rates = [0.00213 * 1.1**each * (factor if each == at else 1) for each in range(30)]
    assert [each[0] for each in said(review, table(sheet, qx=rates))] == cells


def test_a_rise_of_two_ages_in_a_national_table(review, sheet):
    rates = (
        (0.002 * 1.11 ** np.arange(31) * np.random.default_rng(2).lognormal(0, 0.006, 31)).round(6).tolist()
    )
    assert said(review, table(sheet, qx=rates)) == []
    assert [each[0] for each in said(review, table(sheet, qx=rates[:15] + rates[16:]))] == ["B18"]


def test_a_slipped_point_past_the_last_age_of_a_published_table(review, sheet):
    published = read_soa_table("soa:995").figures
    rates = next(iter(published.qx.values()))[published.ages >= 60][:-1].tolist()
    rates += [rates[-1] * 1.03**years for years in range(1, 15)]
    rates[-4] *= 10
    rows = range(3, 3 + len(rates))
    sheet.column("A", range(60, 130), rows).column("B", rates, rows).update(A2="Age", B2="qx")
    report = review(sheet)
    assert [each.table for each in report.recognised] == ["soa:995"]
    assert [each.cell for each in report.findings] == [f"B{rows[-4]}"]


@pytest.mark.parametrize(("factor", "cells"), [(1, []), (3, []), (10, ["B4"]), (0.1, ["B4"])])
def test_a_slipped_point_at_age_1(review, sheet, factor, cells):
    rates = [0.0041, 0.00033 * factor, *(0.00021 * 0.9**at + 0.00001 * 1.2**at for at in range(28))]
    table(sheet, qx=rates).column("A", range(30))
    assert [each[0] for each in said(review, sheet)] == cells
