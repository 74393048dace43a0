"""Whole columns that are wrong, though no identity of a life table says what they should be."""

import pytest

import xlgen
from benchmarks.by_hand import write

ROWS = range(3, 33)


@pytest.fixture
def policy(sheet):
    """A policy's projection: ages, rates of death, an amount, the chance of being in force, and interest in Z1."""
    sheet.update(A2="Age", B2="qx", C2="Premium", D2="Probability in force", Y1="Interest", Z1=0.04, D3=1)
    sheet.column("A", range(50, 80)).column("B", [round(0.00317 * 1.093**at, 6) for at in range(30)])
    return sheet.column("C", [900 + 7 * at**2 for at in range(30)]).column("D", "=D{u}*(1-B{u})", ROWS[1:])


def findings(review, sheet, formula, header="Result", first=None):
    sheet.column("E", formula).update({"E2": header} | ({} if first is None else {"E3": first}))
    return [(each.cell, each.message, each.expected) for each in review(sheet).findings]


@pytest.mark.parametrize(
    ("formula", "said", "expected"),
    [
        ("=C{r}-C{r}", "same cell twice", "two different cells"),
        ("=(C{r}+C{r})/2", "same cell twice", "two different cells"),
        ("=3*(C{r}/C{r})", "same cell twice", "two different cells"),
        ("=C{r}/(1-$Z$1)^A{r}", "discount factor", "1/(1 + i)"),
        ("=(1-$Z$1)^-A{r}", "discount factor", "1/(1 + i)"),
        ("=1*(1+$Z$1)^A{r}", "discount factor", "1/(1 + i)"),
        ("=C{r}+(1+$Z$1)", "a factor such as", "a product"),
        ("=B{r}+1.05", "added to rates of death", "a product"),
        ("=C{r}+D{r}", "added to an amount", "a product"),
        ("=C{r}+D{r}*B{r}", "added to an amount", "a product"),
        ("=C{r}+$Z$1", "added to an amount", "a product"),
        ("=ROUND(C{r}+B{r},0)", "added to an amount", "a product"),
        ("=C{r}+1.04", "added to an amount", "a product"),
        ("=1+EXP(-B{r})", "above 1", "1 − exp(−μ)"),
        ("=C{r}*(1+B{r})", "1 + q", "1 − q"),
        ("=1+B{r}", "1 + q", "1 − q"),
        ('=IF(B{r}="","",1+B{r})', "1 + q", "1 − q"),
        ("=A{d}", "E32 reads A33", "=A3"),
        ("=D{r}*B{d}", "E32 reads B33", "=D3*B3"),
        ("=SUM(B{r}:C{d})", "two rows", "=SUM(B3:C3)"),
        ("=D{r}*C{u}", "the header in C2", "=D3*C3"),
    ],
)
def test_a_wrong_column_is_one_finding_at_its_top(review, policy, formula, said, expected):
    [(cell, message, right)] = findings(review, policy, formula)
    assert (cell, right) == ("E3", expected)
    assert said in message


@pytest.mark.parametrize(
    "formula",
    [
        "=C{r}-C{d}",
        "=C{r}+C{r}",
        "=C{r}-C{r}*0.1",
        "=C{r}/C{r}^2",
        "=C{r}*(1-$Z$1)^A{r}",  # at a rate of discount
        "=C{r}*(1+$Z$1)",
        "=A{r}+0.5",
        "=C{r}+0.5",
        "=C{r}+1",
        "=A{r}+$Z$1",
        "=B{r}+0.002",
        "=B{r}+(1-B{r})*0.1",
        "=C{r}+C{r}*B{r}",
        "=B{r}/(1+B{r}/2)",
        "=C{d}",  # next year's
        "=IF(A{r}=50,0,C{u}*D{u})",
        "=SUM(C{r}:C{d})",
    ],
)
def test_formulas_that_may_be_meant(review, policy, formula):
    assert findings(review, policy, formula) == []


def test_a_probability_above_1(review, policy):
    assert findings(review, policy, "=E{u}+D{r}", "Survival probability", 1) == [
        ("E4", "the probabilities are above 1", "a probability")
    ]
    assert findings(review, policy, "=E{u}+D{r}", "Years so far", 1) == []


def test_a_named_rate_added_to_an_amount(found, policy):
    policy.column("E", "=C{r}+interest")
    assert found(policy, "added to an amount", names=[("interest", "=S!$Z$1")]) == ["E3"]


def test_dividing_by_one_less_a_loading_grosses_up(review, policy):
    policy["Y1"] = "Commission"
    assert findings(review, policy, "=C{r}/(1-$Z$1)") == []


@pytest.mark.parametrize(
    ("header", "first", "message"),
    [
        ("Age", 0, "the ages count down past 0"),
        ("Policy year", 1, "the count runs backwards from here"),
        ("Age", 100, None),
        ("Years to retirement", 15, None),
        ("Shift", 0, None),
    ],
)
def test_counting_down(review, policy, header, first, message):
    found = findings(review, policy, "=E{u}-1", header, first)
    assert [each[:2] for each in found] == ([("E4", message)] if message else [])


def test_a_recursion_that_skips_a_row_needs_two_seeds(review, sheet):
    sheet.update(A2="Fund", A3=100)
    sheet.column("A", [f"=A{row - 2}*1.03" for row in ROWS[1:]], ROWS[1:])
    sheet["A2"] = None
    assert [(each.cell, each.expected) for each in review(sheet).findings] == [("A4", "=A3*1.03")]
    sheet["A2"] = 90
    assert review(sheet).ok


@pytest.mark.parametrize(
    ("formula", "is_wrong"),
    [
        ("=F{d}*F{r}", True),
        ("=(F{r}-F{d})*F{r}", True),
        ("=F{r}+F{d}", True),
        ("=(F{r}+F{d})/F{r}", True),
        ("=F{d}/F{r}", False),
        ("=(F{r}+F{d})/2", False),
        ("=F{d}*C{r}", False),  # paid to those alive at the year's end
    ],
)
def test_what_may_be_done_with_survivors(review, policy, formula, is_wrong):
    policy.column("F", "=100000*D{r}")["F2"] = "lx"
    assert [each[0] for each in findings(review, policy, formula)] == ["E3"] * is_wrong


def test_a_consequence_is_not_reported(review, policy):
    policy.column("F", "=E{r}+D{r}")["F2"] = "Later"
    assert [each[0] for each in findings(review, policy, "=C{r}*(1+B{r})")] == ["E3"]


class TestCopies:
    @pytest.fixture
    def copies(self, tmp_path, policy):
        def copies(*formulas, headers=("Reserve",) * 3):
            policy.column("F", [40 + at**2 for at in range(35)], range(3, 38))["F2"] = "Expenses"
            cells = {}
            for name, formula, header in zip("STU", formulas, headers, strict=False):
                policy.column("E", formula)["E2"] = header
                cells |= {(name, *place[1:]): value for place, value in policy.cells().items()}
            report = xlgen.review(write(tmp_path / "copies.xlsx", cells, (), {}))
            return [(each.sheet, each.cell, each.expected, each.message[-4:]) for each in report.findings]

        return copies

    def test_the_odd_one_of_three(self, copies):
        assert copies("=C{r}-F{r}", "=C{r}+F{r}", "=C{r}-F{r}") == [("T", "E3", "=C3-F3", "S!E3")]

    def test_of_two_the_one_that_leaves_its_row(self, copies):
        assert copies("=C{r}-F{d}", "=C{r}-F{r}") == [("S", "E3", "=C3-F3", "T!E3")]

    def test_of_two_a_product_for_a_ratio(self, copies):
        found = copies("=C{r}/F{r}", "=C{r}*F{r}", headers=("Cover, men", "Cover, women"))
        assert found == [("T", "E3", "=C3/F3", "S!E3")]

    def test_scenarios_may_go_up_and_down(self, copies):
        assert copies("=C{r}-F{r}", "=C{r}+F{r}") == []
        assert copies("=C{r}*(1+$Z$1)", "=C{r}*(1-$Z$1)", "=C{r}*(1+$Z$1)") == []

    @pytest.mark.parametrize("headers", [("äx", "ax"), ("Men", "Women"), ("Due", "Immediate")])
    def test_other_headers_make_other_columns(self, copies, headers):
        assert copies("=F{r}/C{r}", "=F{d}/C{r}", headers=headers) == []
