import pytest
import xlsxwriter

import xlgen
from tests.support.editing import with_part


@pytest.fixture
def chain(sheet):
    sheet |= {"A1": 2, "A2": 3, "B1": "=A1*10", "C1": "=B1+1", "D1": "=A2/2"}
    return sheet


def test_a_stale_result_comes_before_those_that_follow_from_it(chain, review):
    report = review(chain, stored={"B1": 50, "C1": 51, "D1": 1.5})
    assert [(each.kind, each.cell, each.expected, each.found) for each in report.findings] == [
        ("stored", "B1", 20, 50)
    ]
    assert (report.downstream, report.formulas, report.compared, report.unchecked) == (1, 3, 3, 0)


@pytest.mark.parametrize("stored", [{}, {"B1": 0, "C1": 0, "D1": 0}])
def test_a_workbook_that_was_never_calculated_says_so(chain, review, stored):
    report = review(chain, stored=stored)
    assert (report.ok, report.compared) == (True, 0)
    assert "3 formula(s) have no stored result" in report.coverage[1]


@pytest.mark.parametrize(
    "formula",
    [
        "=MYMACRO(A1)",
        "=[1]Other!A1",
        "=Gone!A1",
        "=SUMPRODUCT(LN(A1:A2))",
        "=SUM(A1:A2*3)",
        "=rates*3",
        "=YEAR(TODAY())",
        "=E1*2",
        "=C1+1",
        "=SUM(1,",
    ],
)
def test_what_the_engine_cannot_do_is_counted_with_what_depends_on_it(chain, review, formula):
    chain |= {"B1": formula, "E1": "0,5"}
    report = review(chain, stored={"B1": 7, "C1": 8, "D1": 9}, names={"rates": "S!$A$1:$A$2"})
    assert ([each.cell for each in report.findings], report.unchecked, report.compared) == (["D1"], 2, 1)


def test_an_error_comes_before_the_errors_that_it_causes(chain, review):
    chain["B1"] = "=A1/A9"
    report = review(chain)
    assert [(each.kind, each.cell, each.found) for each in report.findings] == [("error", "B1", "#DIV/0!")]
    assert report.downstream == 1


def test_a_stale_column_is_one_finding(sheet, review):
    sheet.column("A", [2] * 30).column("B", "=A{r}*2")
    report = review(sheet, stored={f"B{row}": 5 for row in range(3, 33)})
    assert ([each.cell for each in report.findings], report.downstream) == (["B3"], 29)


def test_the_last_bits_of_a_difference_are_no_finding(sheet, found):
    sheet |= {"A1": 0.1, "A2": 0.2, "A3": 0.3, "B1": "=A1+A2-A3", "B2": '=IF(A1+A2=A3,"OK","No")'}
    assert found(sheet, stored={"B1": 0, "B2": "OK"}) == []


def test_precision_as_displayed(chain, review, tmp_path):
    path = review(chain, stored={"B1": 20, "C1": 21, "D1": 2}).path
    rounded = with_part(
        path,
        tmp_path / "b.xlsx",
        "xl/workbook.xml",
        lambda xml: xml.replace("<calcPr ", '<calcPr fullPrecision="0" '),
    )
    assert (xlgen.review(path).ok, xlgen.review(rounded).ok) == (False, True)


def test_a_range_that_stands_for_a_cell_is_that_cell(chain, review):
    chain |= {"B1": "=A1:A2*3", "B2": "=A:A*3"}
    report = review(chain, stored={"B1": 6, "B2": 8, "C1": 7, "D1": 1.5})
    assert [(each.cell, each.expected) for each in report.findings] == [("B2", 9)]


def test_table_references_are_recomputed(tmp_path):
    formulas = {
        "=SUM(Rates[q '#1])": 0.6,
        "=COUNTA(Rates[#All])": 15,
        "=SUM(Rates[[Age]:[q '#1]])": 183.6,
        "=Rates[[#Totals],[Age]]": 183,
        "=ROWS(Rates[[#Headers],[#Data],[Age]])": 4,
        "=VLOOKUP(61,Rates[],3,FALSE)": 0.8,
    }
    with xlsxwriter.Workbook(tmp_path / "table.xlsx") as book:
        data, results = book.add_worksheet("Men's"), book.add_worksheet("Results")
        data.add_table(
            "B2:D6",
            {
                "name": "Rates",
                "total_row": True,
                "columns": [{"header": each} for each in ("Age", "q #1", "p")],
            },
        )
        data.write_row("B6", [183, 0.6, 2.4])
        for row, (age, q) in enumerate({60: 0.1, 61: 0.2, 62: 0.3}.items(), 2):
            data.write_row(row, 1, [age, q])
            data.write_formula(row, 3, "=1-Rates[[#This Row],[q '#1]]", None, 1 - q)
        for row, (formula, value) in enumerate(formulas.items()):
            results.write_formula(2 * row, 0, formula, None, value)
        results.write_formula("C1", "=MAX(Rates[Age])", None, 99)
    report = xlgen.review(tmp_path / "table.xlsx")
    assert ([(each.cell, each.expected) for each in report.findings], report.compared) == ([("C1", 62)], 10)


def test_mending_one_fault_does_not_hide_a_deleted_reference(sheet, review):
    sheet.column("A", range(30)).column("B", "=2*A{r}").update(B9=7.77, D1="=MATCH(99,A3:A5,0)+#REF!")
    stored = {f"B{row}": 2 * (row - 3) for row in range(3, 33)} | {"D1": "#REF!"}
    assert [each.cell for each in review(sheet, stored).findings] == ["B9", "D1"]
