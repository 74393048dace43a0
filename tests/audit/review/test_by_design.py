"""Layouts from real workbooks that look like slips and are not, each beside the slip that it looks like."""

import xlgen
from benchmarks.by_hand import write

ROWS = range(3, 33)


def test_a_scenario_overrides_one_of_its_named_inputs(tmp_path):
    def findings(labels):
        cells = {("Base", row, 1): 0.013 * row + 0.5 for row in range(12)}
        cells |= {("Test", row, 0): label for row, label in enumerate(labels)}
        cells |= {("Test", row, 1): f"=Base!B{row + 1}" for row in range(12)} | {("Test", 5, 1): 0.04}
        return [each.cell for each in xlgen.review(write(tmp_path / "a.xlsx", cells, (), {})).findings]

    assert findings([f"Input {letter}" for letter in "ABCDEFGHIJKL"]) == []
    assert findings(range(40, 52)) == ["B6"]


def test_a_column_that_repeats_the_cell_above_may_take_a_new_level(sheet, found):
    sheet.column("A", "=A{u}").update(A3=0.02, A12=0.03, A20="=$C$1", C1=0.04)
    assert found(sheet) == []
    sheet["A25"] = "=A23"
    assert found(sheet) == ["A25"]


def test_a_seed_in_the_middle_starts_a_recursion_each_way(sheet, found):
    sheet.column("A", "=A{d}/1.04", ROWS[:12]).column("A", "=A{u}*1.04", ROWS[13:])["A15"] = 51234.5
    assert found(sheet) == []


def test_a_recursions_last_cell_may_be_a_typed_count_but_not_a_pasted_result(sheet, found):
    sheet.column("A", "=A{u}+1").column("B", "=B{u}*1.031").update(A3=1, B3=100, A32=30)
    assert found(sheet) == []
    sheet.update(A32="=A31+1", B32=242.37)
    assert found(sheet) == ["B32"]


def test_totals_side_by_side_may_each_fit_their_own_column(sheet, found):
    for letter in "ABCDEFGHIJ":
        sheet.column(letter, [1.5 * at % 7 for at in range(30)])[f"{letter}34"] = (
            f"=SUM({letter}3:{letter}32)"
        )
    sheet.update(E2=12.5, E34="=SUM(E2:E32)")
    assert found(sheet) == []
    sheet["E34"] = "=SUM(E4:E32)"
    assert found(sheet) == ["E34"]


def test_a_label_excuses_a_short_total_only_if_it_names_where_it_stops(sheet, found):
    sheet.column("A", range(50, 80)).column("B", [1.5 * at % 7 for at in range(30)])
    sheet.update(A34="Ages 50 to 64", B34="=SUM(B3:B17)")
    assert found(sheet) == []
    sheet["A34"] = "Plan 2019"
    assert found(sheet) == ["B34"]


def test_a_total_of_formulas_whose_constant_counts_up(sheet, found):
    sheet.column("A", [f"=$C$1^{power}" for power in range(30)]).update(C1=0.97, A34="=SUM(A3:A32)")
    assert found(sheet) == []
    sheet["A34"] = "=SUM(A3:A29)"
    assert found(sheet) == ["A34"]


def test_the_group_from_1_to_4_is_four_years_wide(sheet, found):
    sheet.column("A", [0.001 * (at % 4 + 1) for at in range(30)]).column("B", "=1-EXP(-5*A{r})")
    sheet["B3"] = "=1-EXP(-4*A3)"
    assert found(sheet) == []
    sheet["B3"] = "=1-EXP(-6*A3)"
    assert found(sheet) == ["B3"]


def test_headers_that_mean_something_else(sheet, found):
    sheet.column("A", range(50, 80)).column("B", [round(0.00317 * 1.093**at, 6) for at in range(30)])
    sheet.column("C", "=-LN(1-B{r})").column("D", "=D{u}*EXP(-C{u})").column("E", "=1-B{r}")
    sheet.column("F", "=F{u}*E{r}")
    sheet.update(A2="Age", B2="qx", C2="dx", D2="lx", E2="px", F2="Probability", D3=1000, F3="=E3")
    assert found(sheet) == []


def test_chances_of_surviving_the_year_before_open_with_1(sheet, found):
    sheet.column("A", range(50, 80)).column("B", [round(0.00317 * 1.093**at, 6) for at in range(30)])
    sheet.column("C", "=1-B{u}").update(A2="Age", B2="qx", C2="px", C3=1)
    assert found(sheet) == []
    sheet["C3"] = "=1-B3"
    assert "C4" in found(sheet)


def test_rounding_noise_that_is_magnified_is_no_stale_result(sheet, found):
    sheet.update(A1=0.25, A2="=A1-0.5^2", A3="=(A1-0.5^2)/0.02^2", B1=3e-16, B2="=SUM(B1:B1)*1000000")
    assert found(sheet, stored={"A2": 0, "A3": 1.2e-12, "B2": 4e-10}) == []
    assert found(sheet, stored={"A2": 0, "A3": 0.01, "B2": 3e-10}) == ["A3"]
