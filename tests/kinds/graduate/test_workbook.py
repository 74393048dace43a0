from unittest.mock import patch

import numpy as np
import pytest
from scipy import stats

import xlgen
from tests.support import excel_rules
from tests.support.agreement import assert_sound, assert_three_way, disagreements, stored
from tests.support.editing import with_values
from tests.support.office import needs_office, recalculated
from xlgen.audit.inspection import Inspection
from xlgen.mortality.laws import LAWS
from xlgen.sources.files import read_history

PEM70 = {"a": 0.0002702165, "b": 0.000054595, "c": 1.0996287}
JOINED = "pareto:0-14,gm(1,3):15-84,kannisto:85-110"
# Each law's sheet runs over every age, so laws that share a workbook are tested as well as alone, and sooner.
EARLY = "dormoy-1:0-19,dormoy-2:20-39,dormoy-3:40-59,sang:60-79,babbage:80-"
LATE = "carriere:0-49,perks:50-69,kannisto-makeham:70-79,gamma-gompertz:80-89,beard:90-"
CLASSICAL = "exponential:0-9,de-moivre:10-19,weibull:20-34,makeham-2:35-54,lazarus:55-74,wittstein:75-"
SHARING = {"pareto"}  # in JOINED
SHARING |= {piece.split(":")[0] for piece in f"{EARLY},{LATE},{CLASSICAL}".split(",")}
SPANISH_MEN = {
    **{name: {"model": name} for name in LAWS if name not in SHARING},
    "classical": {"model": CLASSICAL},
    "early": {"model": EARLY},
    "late": {"model": LATE, "ages": "0-105"},
    "glm": {"model": "cloglog", "degree": 10},
    "lgm": {"model": "lgm(1,3)", "ages": "30-96", "method": "absolute"},
    "hardy": {"model": "makeham", "ages": "36-96", "method": "king-hardy"},
    "joined": {"model": JOINED, "extend_to": 110},
    "average": {"model": "moving-average", "window": 9, "extend_to": 110},
    "continued": {"year": 2023, "ages": "50-95", "extend_to": 120},
    "best": {"year": 1930, "ages": None},
    "given": {"model": "makeham", "parameters": PEM70},
}


@pytest.fixture(scope="module")
def books(samples, tmp_path_factory):
    """Every model on the Spanish men of 1999, in the two languages by turns."""
    folder = tmp_path_factory.mktemp("graduate")
    files = samples / "hmd-spain-deaths.txt", samples / "hmd-spain-exposures.txt"
    # Read once: the files take longer than a fit and its workbook.
    with patch("xlgen.kinds.shared.case.experiences.read_history", return_value=read_history(*files, {})):
        return {
            name: xlgen.graduate(
                *files,
                **{"year": 1999, "ages": "0-96"} | settings,
                lang=("en", "es")[index % 2],
                output=folder / f"{name}.xlsx",
            ).path
            for index, (name, settings) in enumerate(SPANISH_MEN.items())
        }


@pytest.fixture(scope="module")
def edited(books, tmp_path_factory):
    """Copies with parameters nudged, data edited and inputs changed."""
    folder = tmp_path_factory.mktemp("edited")
    edits = {
        "makeham": {"law_c": 1.1, "significance": 0.2, "min_expected": 500},
        "heligman-pollard": {"law_a": 1e-5, "law_c": 1, "law_f": 24, "confidence": 0.9},
        "thiele": {"law_b2": 0.05, "law_c": 21},
        "glm": {"law_b3": 0.5},
        "joined": {"law2_a0": 0.001, "law3_b": 0.115},
        "average": {"weight_4": -0.5},
        "best": {"_logits": {40: -4.0}},
        "hardy": {},
        "continued": {"law_b1": 2.5, "law_span": 8},
    }
    data = {"_observed_deaths": {5: 0, 40: 999}}
    return [with_values(books[name], folder / f"{name}.xlsx", **data, **edit) for name, edit in edits.items()]


@pytest.mark.parametrize("name", SPANISH_MEN)
def test_formulas_agree_with_numpy_and_keep_excels_rules(books, name):
    assert_sound(books[name])
    assert excel_rules.faults(books[name]) == []


def test_edited_workbooks_say_that_they_were_changed(books, edited):
    assert Inspection(books["glm"]).values("freshness") == ["As fitted"]
    for path in edited:
        if path.stem != "average":  # which has no fit to go stale
            assert Inspection(path).values("freshness")[0] in ("Changed", "Modificados")


@needs_office
def test_libreoffice_agrees_on_the_models_that_are_not_edited_below(books, edited, tmp_path):
    others = [path for name, path in books.items() if name not in {each.stem for each in edited}]
    for path in recalculated(others, tmp_path):
        assert disagreements(path, stored)[:5] == [], path.name


@needs_office
def test_libreoffice_agrees_after_edits(edited, tmp_path):
    assert_three_way(edited, tmp_path)


def test_the_glm_sheet_gives_rs_figures(books):
    cells = xlgen.read(books["glm"], "graduated_qx", "deviance")
    assert cells.graduated_qx[65] == pytest.approx(0.01741036, abs=5e-9)
    assert cells.deviance[0] == pytest.approx(310.974, abs=5e-4)
    deviances = Inspection(books["glm"]).values("degree_deviance")
    assert deviances[:2] == pytest.approx([10209.914, 4366.486], abs=5e-4)


def test_a_polynomial_gives_way_to_an_old_age_law_that_follows_the_rates_left_out(books):
    qx = xlgen.read(books["continued"], "ages", "graduated_qx").set_index("ages").graduated_qx
    assert qx.is_monotonic_increasing
    assert 0.5 < qx[119] < 0.64
    assert qx[[100, 101, 102, 103, 104]].mean() == pytest.approx(0.383, rel=0.1)  # the pooled crude rate


def test_the_live_statistics_equal_scipys(books):
    book = Inspection(books["glm"])
    deaths, lives, qx = (np.array(book.values(name)) for name in ("deaths", "exposure", "graduated_qx"))
    cells = np.append(deaths, lives - deaths), np.append(lives * qx, lives * (1 - qx))
    chi_square = stats.chisquare(*cells, ddof=97 - 1 + 11)
    signs = stats.binomtest(int((deaths > lives * qx).sum()), 97)
    assert book.values("fit_chi_square") == pytest.approx([chi_square.statistic], rel=1e-9)
    assert book.values("chi_p") == pytest.approx([chi_square.pvalue], abs=1e-12)
    assert book.values("signs_p") == pytest.approx([signs.pvalue], rel=1e-9)


def test_the_king_hardy_sheet_arrives_at_the_parameters_in_use(books):
    book = Inspection(books["hardy"])
    for name in "abc":
        assert book.values(f"law_hardy_{name}") == pytest.approx(book.values(f"law_{name}"), rel=1e-9)


@pytest.mark.parametrize(
    "edit",
    [
        {"law_a": None},
        {"law_a": "0,001 x"},
        {"law_a": -0.01},
        {"law_c": 1},
        {"_observed_deaths": {3: -1}},
        {"_observed_exposure": {3: "many"}},
        {"significance": None},
    ],
)
def test_nonsense_trips_the_master_check(books, tmp_path, edit):
    path = with_values(books["makeham"], tmp_path / "nonsense.xlsx", **edit)
    assert Inspection(path).values("checks_ok") == [False]
    assert not xlgen.verify(path).ok


def test_a_rate_typed_over_is_found(books, tmp_path):
    path = with_values(books["makeham"], tmp_path / "typed.xlsx", graduated_qx={60: 0.01})
    assert xlgen.verify(path).findings[0].name == "graduated_qx"
