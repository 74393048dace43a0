"""Synthetic tables and histories, written in a form drawn from a seed, must read back exactly."""

import csv
import io
import math
import os
import random
from decimal import Decimal

import pytest

from tests.support.tables import read_table
from xlgen.sources.files import read_history

ROUNDS = int(os.environ.get("XLGEN_FUZZ_ROUNDS", "120"))
LANGUAGES = [
    {"age": "Age", "male": "Males", "female": "Females", "trend": "lambda", "unit": " years old"}
    | {"year": "Year", "sex": "Sex", "deaths": "Deaths", "exposure": "Exposure"},
    {"age": "Edad", "male": "Hombres", "female": "Mujeres", "trend": "Factor de mejora", "unit": " años"}
    | {"year": "Año", "sex": "Sexo", "deaths": "Defunciones", "exposure": "Exposición"},
    {"age": "Alter", "male": "Männer", "female": "Frauen", "trend": "Trend", "unit": " Jahre"}
    | {"year": "Jahr", "sex": "Geschlecht", "deaths": "Gestorbene", "exposure": "Exposure"},
]


class Form:
    def __init__(self, seed):
        self.random = random.Random(seed)
        case = self.pick(str, str.upper, str.lower)
        self.words = {key: case(word) for key, word in self.pick(*LANGUAGES).items()}
        self.separator = self.pick(",", ";", "\t", "|", "aligned", "xlsx")
        self.comma, self.grouped, self.worded_ages = (self.pick(True, False) for _ in range(3))
        self.sexes = self.pick(["male"], ["female"], ["male", "female"], ["female", "male"])

    def pick(self, *choices):
        return self.random.choice(choices)

    def age(self, age):
        return f"{age}{self.words['unit']}" if self.worded_ages else age

    def cell(self, value):
        if not isinstance(value, Decimal):
            return value
        if self.separator == "xlsx":
            return float(value)
        text = f"{value:,f}" if self.grouped else f"{value:f}"
        return text.translate(str.maketrans(".,", ",.")) if self.comma else text

    def write(self, headers, body, text_file, workbook_file):
        if self.pick(True, False):
            self.random.shuffle(body)
        rows = [[self.cell(value) for value in row] for row in headers + body]
        above = self.pick([], [["A synthetic test, made for this purpose"]], [["Test"], [], []])
        rows = above + rows + self.pick([], [[], ["Source: made up in 2024 (1)"]])
        if self.separator == "aligned":
            justify = self.pick(str.ljust, str.rjust)
            text = "\n".join("  ".join(justify(str(cell), 28) for cell in row) for row in rows)
        else:
            margin = self.pick([], [""])
            rows = [margin + row for row in rows]
            if self.separator == "xlsx":
                return workbook_file(Sheet1=rows)
            stream = io.StringIO()
            quoting, ending = self.pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), self.pick("\n", "\r\n")
            csv.writer(stream, delimiter=self.separator, quoting=quoting, lineterminator=ending).writerows(
                rows
            )
            text = stream.getvalue()
        return text_file(text, encoding=self.pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_table_reads_back(seed, text_file, workbook_file):
    form = Form(seed)
    words, sexes = form.words, form.sexes
    ages = range(form.pick(0, 15, 60), form.pick(90, 100, 105))
    level = {sex: form.random.uniform(0.5, 1.5) for sex in sexes}
    figures = {
        "qx": {
            s: [Decimal(f"{level[s] * (4e-4 + 3e-5 * math.exp(0.094 * x)):.6f}") for x in ages] for s in sexes
        }
    }
    if form.pick(True, False):
        figures["trend"] = {s: [Decimal(form.random.randint(50, 300)) / 10000 for _ in ages] for s in sexes}
    power = {"qx": form.pick(0, 2, 3), "trend": form.pick(0, 2)}
    name = {"qx": form.pick("qx", "q(x)", "q_x"), "trend": words["trend"]}
    shape = form.pick("one header", "two headers", "long")

    def row(at, sexes):
        return [form.age(ages[at])] + [figures[k][s][at].scaleb(power[k]) for k in figures for s in sexes]

    body = [row(at, sexes) for at in range(len(ages))]
    if shape == "long":
        headers = [[words["sex"], words["age"], *(name[kind] for kind in figures)]]
        body = [[words[sex], *row(at, [sex])] for sex in sexes for at in range(len(ages))]
    elif shape == "one header":
        headers = [[words["age"], *(f"{name[kind]} {words[sex]}" for kind in figures for sex in sexes)]]
    else:
        headers = [
            ["", *(name[kind] if sex == sexes[0] else "" for kind in figures for sex in sexes)],
            [words["age"], *(words[sex] for _ in figures for sex in sexes)],
        ]
    table = read_table(form.write(headers, body, text_file, workbook_file), {}, base_year=2000).figures
    assert table.ages.tolist() == list(ages)
    for kind, found in (("qx", table.qx), ("trend", table.trend)):
        expected = {sex: list(map(float, column)) for sex, column in figures.get(kind, {}).items()}
        assert {sex: column.tolist() for sex, column in found.items()} == expected


@pytest.mark.parametrize("seed", range(ROUNDS // 2))
def test_a_history_reads_back(seed, text_file, workbook_file):
    form = Form(seed)
    words, sexes, ages, years = form.words, form.sexes, range(50, 70), [1990, 1991, 1995]
    draw = {
        "deaths": lambda: Decimal(form.random.randint(0, 3000)),
        "exposure": lambda: Decimal(form.random.randint(10**6, 10**8)).scaleb(-2),
    }
    counts = {(kind, s): [[draw[kind]() for _ in years] for _ in ages] for kind in draw for s in sexes}
    if form.pick("long", "wide") == "long":
        headers = [[words[key] for key in ("year", "sex", "age", *draw)]]
        body = [
            [year, words[sex], form.age(age), *(counts[kind, sex][row][column] for kind in draw)]
            for sex in sexes
            for column, year in enumerate(years)
            for row, age in enumerate(ages)
        ]
    else:
        headers = [["Item", words["sex"], words["age"], *years]]
        body = [
            [words[kind], words[sex], form.age(age), *block[row]]
            for (kind, sex), block in counts.items()
            for row, age in enumerate(ages)
        ]
    history = read_history(form.write(headers, body, text_file, workbook_file), None, {}).figures
    assert (history.ages.tolist(), history.years.tolist()) == (list(ages), years)
    for (kind, sex), block in counts.items():
        found = history.deaths if kind == "deaths" else history.exposures
        assert found[sex].tolist() == [list(map(float, row)) for row in block]
