"""All figures are synthetic."""

import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pytest import approx

from tests.support.tables import read_table
from xlgen.errors import InputError

Q = [0.01, 0.012, 0.014]
NAN = float("nan")


def rates(reading):
    return {sex: column.tolist() for sex, column in reading.figures.qx.items()}


@pytest.mark.parametrize(
    "text",
    [
        "60,0.01 / 61,0.012 / 62,0.014",
        "sep=| / Edad|qx / 62 años|0,014 / 60 años|0,01 / 61 años|0,012",
        "x,q (%) / 60,1 / 61,1.2 / 62,1.4",
        "x;1000 qx / 60;10 / 61;12 / 62+;14",
        "age,qx / 60,1% / 61,1.2% / 62,1.4% / Total,3.6% / Source: none, at all",
        'age,qx / 60,"0,01" / 61,"0,012" / 62,"0,014"',
        ",age,rate,remark / 0,60,0.01, / 1,61,0.012,revised / 2,62,0.014,",
        "age,qx / 60,0.01 / 61,0.012 / age,qx / 62,0.014 / 63, / 64,",
        "Age,60,61,62 / qx,0.01,0.012,0.014",
        "A title of mine / Edad      tanto q /  ---- ---- / 60 años   0,01 / 61 años   0,012 / 62 años   0,014",
        "age qx / 60 1.0E-2 / 61 1.2E-2 / 62 1.4E-2",
        "year,age,qx / 2020,60,0.01 / 2021,61,0.012 / 2022,62,0.014",
        "age,mx,qx,lx,Lx / 60,0.2,0.01,1000,9 / 61,0.2,0.012,900,8 / 62,0.2,0.014,800,7",
    ],
)
def test_forms_of_one_column(text_file, text):
    reading = read_table(text_file(text), {})
    assert (reading.figures.ages.tolist(), rates(reading)) == ([60, 61, 62], {"unisex": Q})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,M,F / 60,0.02,0.01 / 61,0.03,0.015", {}),
        ("edad,M,H / 60,0.01,0.02 / 61,0.015,0.03", {}),
        ("Alter,qx,qy / 60,0.02,0.01 / 61,0.03,0.015", {}),
        ("age,Total,Men,Women / 60,0.5,0.02,0.01 / 61,0.5,0.03,0.015", {}),
        ("age,qx male,age,qx female / 60,0.02,61,0.015 / 61,0.03,60,0.01", {}),
        ("sexo,edad,qx / M,60,0.01 / H,60,0.02 / h,61,0.03 / M,61,0.015", {}),
        ("Males / age,qx / 60,0.02 / 61,0.03 / Females / age,qx / 60,0.01 / 61,0.015", {}),
        (
            "s,age,qx / 1,60,0.02 / 1,61,0.03 / 6,60,0.01 / 6,61,0.015",
            {"sex_column": "s", "male_label": "1", "female_label": "6"},
        ),
        ("60,0.01,0.02 / 61,0.015,0.03", {"rate_column": ["female=2", "male=C"]}),
        (
            "n,edat,a,b / 1,60,0.02,0.01 / 2,61,0.03,0.015",
            {"age_column": "edat", "rate_column": ["male=a", "female=b"]},
        ),
    ],
)
def test_forms_of_two_sexes(text_file, text, options):
    assert rates(read_table(text_file(text), options)) == {"male": [0.02, 0.03], "female": [0.01, 0.015]}


def test_sex_only_labels_a_column_of_no_stated_sex(text_file):
    assert list(rates(read_table(text_file("age,qx / 60,0.01 / 61,0.02"), {}, sex="female"))) == ["female"]
    assert list(rates(read_table(text_file("age,qx_male / 60,0.01 / 61,0.02"), {}, sex="female"))) == ["male"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,qx / 60,0.01 / 62,0.02 / 63,0.03", "row 3, column A: age 61 is missing"),
        ("age,qx / 60,0.01 / 61,0.02 / 61,0.03", "row 4, column A: age 61 is repeated from row 3"),
        ("age,qx / 60,0.01 / 61, / 62,0.03", "row 3, column B: there is no rate for age 61"),
        ("age,qx / 60,0.01 / 61,1.2 / 62,0.03", "row 3, column B: the rate 1.2 at age 61 is outside 0 to 1"),
        ("age,qx / 60,0.01 / 61,-0.02 / 62,0.03", "row 3, column B: the rate -0.02"),
        ("age,qx / 60,0.01 / 61,see note / 62,0.03", "row 3, column B: 'see note' is not a number"),
        ("age,qx / 6O,0.01 / 61,0.02 / 62,0.03", "row 2, column A: '6O' is not an age"),
        ("age,qx / 60,0.01 / 60.5,0.02 / 61,0.03", "row 3, column A: '60.5' is not an age"),
        ("age,qx / 60,0,01 / 61,0,02", "row 2, column C: the row has more values"),
        ('age,qx / 60,0.01 / 61,"0.02 / 62,0.03 / 63,0.04', "row 3: .*quotation mark"),
        ("age,qx / 60-64,0.01 / 65-69,0.02", "row 2, column B: 60-64 is an age group"),
        ("age,lx / 60,1000 / 61,990 / 62,995", "row 4, column B: the survivors rise"),
        ("age,qx_m / 60,0.01 / 61,0.02", "--male-label M or --female-label M"),
        ("age,a,b / 60,0.01,0.02 / 61,0.02,0.03", "--rate-column"),
        ("age,qx (%) / 80,0.05 / 81,0.06", "do not fit the header's unit. Give --rate-unit"),
        ("age,qx / 30,0.2 / 31,0.21", "unit of the rates is not clear"),
        ("age,qx,lambda / 60,0.01,0.01 / 61,0.02,0.01", "--base-year"),
        ("age,qx,lambda / 60,0.01,0.01 / 61,0.02,", "row 3, column C: there is no trend for age 61"),
        ("age,qx,lambda / 60,0.01,15 / 61,0.02,12", "--trend-unit"),
        ("age,qx,factor / 60,0.01,0.985 / 61,0.02,0.99", "--trend-unit"),
        ("geo,age,qx / A,60,0.01 / A,61,0.02 / B,60,0.01 / B,61,0.02", "A; B. Keep one with --where"),
        ("age,deaths,exposure / 60,1,100 / 61,2,100", "xlgen graduate"),
        ("<html><table></table></html>", "neither a table"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cause(text_file, text, message):
    with pytest.raises(InputError, match=rf"data\.csv.*{message}"):
        read_table(text_file(text), {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shet": "A"}, "Did you mean sheet"),
        ({"rate_unit": "permille"}, "choose from probability"),
        ({"where": "geo=ES"}, "nothing answers to --where"),
        ({"sheet": "A"}, "nothing answers to --sheet"),
        ({"rate_column": "qz"}, "no column of figures answers"),
        ({"encoding": "klingon"}, "no such encoding"),
    ],
)
def test_an_option_is_never_ignored(text_file, options, message):
    with pytest.raises(InputError, match=message):
        read_table(text_file("age,qx / 60,0.01 / 61,0.02"), options)


@pytest.mark.parametrize("slip", ["0.12", "0.0012"])
def test_a_slipped_decimal_point_is_warned_of(text_file, slip):
    reading = read_table(text_file(f"age,qx / 60,0.01 / 61,0.011 / 62,{slip} / 63,0.013 / 64,0.014"), {})
    assert ["neighbours at age 62." in str(warning) for warning in reading.warnings] == [True]


def test_our_own_export_needs_no_options(text_file):
    text = "age,qx_male,lambda_male,base_year / 60,0.012345678901234567,1.5e-05,2012 / 61,1.0,0.0,2012"
    table = read_table(text_file(text), {}).figures
    assert (table.qx["male"][0], table.trend["male"][0]) == (0.012345678901234567, 1.5e-05)
    assert table.base_year == 2012
    assert "states 2012" in str(read_table(text_file(text), {}, base_year=2000).warnings[0])


@pytest.mark.parametrize(
    ("header", "cell"), [("λ", "0.015"), ("λ", "1.5%"), ("λ", "1.5"), ("mejora ‰", "15")]
)
def test_units_of_the_trend(text_file, header, cell):
    path = text_file(f"age,qx,{header} / 60,0.01,{cell} / 61,0.02,{cell}")
    assert read_table(path, {}, base_year=2000).figures.trend["unisex"].tolist() == [0.015, 0.015]
    assert not read_table(path, {"trend_column": "none"}).figures.trend


def test_a_scale_with_years_across(text_file):
    scale = text_file("age,2016,2015 / ≤ 61,0.02,0.01 / 62,0.04,0.03", "scale.csv")
    path = text_file("age,qx / 60,0.01 / 61,0.02 / 62,0.03")
    table = read_table(path, {"trend_file": scale}, base_year=2014).figures
    assert (table.model, table.trend_years.tolist()) == ("scale", [2015, 2016])
    assert table.trend["unisex"].tolist() == [[0.01, 0.02], [0.01, 0.02], [0.03, 0.04]]


@pytest.mark.parametrize("header", ["x,q[x],q[x]+1,qx+2", "Issue age,1,2,Ultimate"])
def test_select_rates_by_issue_age(text_file, header):
    table = read_table(text_file(f"{header} / 60,0.005,0.008,0.012 / 61,0.006,0.009,0.013"), {}).figures
    assert (table.ages.tolist(), table.select_ages.tolist()) == ([60, 61, 62, 63], [60, 61])
    assert table.qx["unisex"].tolist() == [0.005, 0.008, 0.012, 0.013]
    assert table.select_qx["unisex"].tolist() == [[0.005, 0.008], [0.006, 0.009]]


def test_select_rates_by_attained_age(text_file):
    path = text_file("Age,Duration 0,Duration 1,Durations 2+ / 60,0.005,,0.011 / 61,0.006,0.008,0.012")
    with pytest.raises(InputError, match="--select-by"):
        read_table(path, {})
    table = read_table(path, {"select_by": "attained-age"}).figures
    assert table.qx["unisex"].tolist() == [0.011, 0.012]
    assert_array_equal(table.select_qx["unisex"], [[0.005, 0.008], [0.006, NAN]])


def test_ines_current_life_tables(text_file):
    functions = {
        "Tasa de mortalidad": ["3,004507", "0,200020", "500,000000"],
        "Riesgo de muerte": ["3,000000", "0,200000", "1.000,000000"],
        "Supervivientes": ["100.000,000000", "99.700,000000", "99.680,060000"],
        "Defunciones teóricas": ["300,000000", "19,940000", "99.680,060000"],
    }
    lines = [
        f"{sex};{age};{function};{year};{values[at]}"
        for sex in ("Ambos sexos", "Hombres", "Mujeres")
        for at, age in enumerate(["0 años", "1 año", "2 y más años"])
        for function, values in functions.items()
        for year in (2023, 2022)
    ]
    path = text_file("\r\n".join(["Sexo;Edad;Funciones;Periodo;Total", *lines]), encoding="utf-8-sig")
    assert rates(read_table(path, {"data_year": 2023})) == {
        "male": [0.003, 0.0002, 1],
        "female": [0.003, 0.0002, 1],
    }
    survivors = read_table(path, {"data_year": 2023, "rate_type": "l"})
    assert rates(survivors)["male"] == approx([0.003, 0.0002, 1])


def test_data_frames():
    frame = pd.DataFrame({"age": [60, 61, 62], "qx": Q})
    stacked = pd.DataFrame({("qx", "Male"): Q}, index=[60, 61, 62])
    assert rates(read_table(frame, {})) == rates(read_table(frame.set_index("age"), {})) == {"unisex": Q}
    assert rates(read_table(frame.iloc[::-1], {})) == {"unisex": Q}
    assert rates(read_table(stacked, {})) == {"male": Q}
    with pytest.raises(InputError, match="the data frame, row 2, column B"):
        read_table(frame.assign(qx=[0.01, NAN, 0.02]), {})


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("age,qx,r / 60,0.01,20 / 61,0.012,20", "If column C (r) is a trend"),
        ("age,qx / 60,0.01 / 61,0.012 / ,0.014", "without an age were left out of data.csv: rows 4"),
        ("age,male,female / 60,0.01,0.01 / 61,,0.012", "for men end at age 60"),
        ("age,male,female / 60,0.01, / 61,0.012,", "headed female in data.csv is empty"),
        ("age,mortality rate / 60,0.01 / 61,0.012", "--rate-type m"),
    ],
)
def test_what_may_be_a_mistake_is_warned_of(text_file, text, warning):
    [found] = read_table(text_file(text), {}).warnings
    assert warning in str(found)


def test_a_stated_unit_is_followed_even_where_the_rates_look_odd(text_file):
    reading = read_table(text_file("age,qx_per_mille / 0,100 / 1,200 / 2,300"), {})
    assert rates(reading) == {"unisex": [0.1, 0.2, 0.3]}
    assert "unusual for human lives" in str(reading.warnings[0])
