"""Plant faults in other people's workbooks, and count those that review names.

    python -m benchmarks.review_real FOLDER [--seed N] [--findings | --engine]

Each workbook gets one fault of each kind that it has a place for, chosen at random and one at a time. The places are
found with openpyxl and this file's own rules, not with review's. A fault is named if a finding that the workbook did
not have before gives its cell, or for a whole column one of its cells. openpyxl saves no results, so none help.

--findings lists the findings in the files as they are, for someone to judge.
--engine counts where the engine disagrees with the results that Excel stored.

review_real.csv says where the workbooks behind the published figures are. They are their authors', and not copied here.
"""

import argparse
import random
import re
import tempfile
import warnings
import zipfile
from collections import Counter
from itertools import groupby, pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

import openpyxl
from openpyxl.formula.translate import Translator

import xlgen
from tests.support.excel_rules import FUNCTIONS

SHORTEST = 10
LIFE_TABLE_HEADER = re.compile(r"(?<![^\W_])n?_?[mqpldLTeDNSCMRä] ?[_(]?[xₓ](?![^\W_])")
MOVING_ROW = re.compile(r"(?<![\w$])(\$?[A-Z]{1,2})(\d+)\b(?![(!'])")
OPERATOR = re.compile(r"(?<=[\w)])(?<!\dE)\s*[-+*/](?![\w -]*'!)")  # not in a number or a sheet's name
TOTAL = re.compile(r"=\+?SUM\(([A-Z]+)(\d+):\1(\d+)\)")
SWAPPED = {"+": "-", "-": "+", "*": "+", "/": "*"}
openpyxl.reader.excel.find_images = lambda *_drawing: ([], [])  # it stops at a link to a missing drawing


class Places(NamedTuple):
    """Where a workbook can take a fault."""

    filled: list
    """Stretches of a column that are one formula filled down."""
    rates: list
    """Stretches of typed figures that rise as rates of death do."""
    totals: list
    results: openpyxl.Workbook


def places_in(book, results):
    filled, rates, totals = [], [], []
    for sheet in book.worksheets:
        columns = {}
        for _spot, cell in sorted(sheet._cells.items()):  # iterating would create every empty cell
            columns.setdefault(cell.column, []).append(cell)
        for cells in columns.values():
            totals += filter(is_total, cells)
            for (_run, kind), stretch in groupby(
                enumerate(cells), lambda each: (each[1].row - each[0], kind_of(each[1]))
            ):
                stretch = [cell for _at, cell in stretch]
                if (
                    len(stretch) >= SHORTEST
                    and kind == "number"
                    and are_rates([cell.value for cell in stretch])
                ):
                    rates.append(stretch)
                elif (
                    len(stretch) >= SHORTEST and kind.startswith("=") and MOVING_ROW.search(stretch[0].value)
                ):
                    filled.append(stretch)
    return Places(filled, rates, totals, results)


def kind_of(cell):
    if isinstance(cell.value, str) and cell.value.startswith("="):
        return Translator(cell.value, cell.coordinate).translate_formula(f"{cell.column_letter}100000")
    return "number" if type(cell.value) in (int, float) else "other"


def are_rates(values):
    older = values[len(values) // 2 :]
    if min(older) <= 0 or min(values) < 0 or max(values) > 1000 or not any(each % 1 for each in older):
        return False
    return 1.04 < median(later / earlier for earlier, later in pairwise(older)) < 1.8


def is_total(cell):
    match = TOTAL.fullmatch(cell.value) if isinstance(cell.value, str) else None
    is_under = match and match[1] == cell.column_letter and 0 < cell.row - int(match[3]) <= 3
    return is_under and int(match[3]) - int(match[2]) >= SHORTEST


def has_life_table_header(stretch):
    first = stretch[0]
    above = (first.parent.cell(row, first.column).value for row in range(max(1, first.row - 3), first.row))
    return any(isinstance(each, str) and LIFE_TABLE_HEADER.search(each) for each in above)


def typed_number(places, rng):
    cell = rng.choice(rng.choice(places.filled))
    result = places.results[cell.parent.title][cell.coordinate].value
    return {cell: float(f"{result * 1.02:.4g}") if type(result) in (int, float) else 0.123}


def one_row_off(places, rng):
    cell = rng.choice(rng.choice(places.filled))
    return {cell: with_row_off(cell.value, rng)}


def with_row_off(formula, rng):
    match = rng.choice(list(MOVING_ROW.finditer(formula)))
    row = int(match[2]) + (rng.choice([-1, 1]) if int(match[2]) > 1 else 1)
    return f"{formula[: match.start()]}{match[1]}{row}{formula[match.end() :]}"


def with_other_operator(formula, rng):
    match = rng.choice(list(OPERATOR.finditer(formula)))
    return formula[: match.end() - 1] + SWAPPED[match[0][-1]] + formula[match.end() :]


def wrong_column(is_of_life_table):
    def plant(places, rng):
        stretch = rng.choice(
            [each for each in places.filled if has_life_table_header(each) == is_of_life_table]
        )
        first = stretch[0]
        slip = rng.choice([with_row_off, *[with_other_operator] * bool(OPERATOR.search(first.value))])
        wrong = Translator(slip(first.value, rng), first.coordinate)
        return {cell: wrong.translate_formula(cell.coordinate) for cell in stretch}

    return plant


def a_rate(places, rng):
    return rng.choice([cell for cell in rng.choice(places.rates) if cell.value not in (0, 1, 1000)])


def slipped_point(places, rng):
    cell = a_rate(places, rng)
    return {cell: float(f"{cell.value * rng.choice([10, 0.1]):.12g}")}


def wrong_digit(places, rng):
    """One of its first three."""
    cell = a_rate(places, rng)
    text, at = f"{cell.value:.12e}", rng.choice([0, 2, 3])
    digit = rng.choice([each for each in "123456789" if each != text[at]])
    return {cell: float(text[:at] + digit + text[at + 1 :])}


def skipped_line(places, rng):
    stretch = rng.choice(places.rates)
    rest = stretch[
        rng.choice([at for at in range(len(stretch) - 4) if stretch[at].value != stretch[at + 1].value]) :
    ]
    return {cell: following.value for cell, following in pairwise(rest)}


def short_total(places, rng):
    cell = rng.choice(places.totals)
    letter, first, last = TOTAL.fullmatch(cell.value).groups()
    return {cell: f"=SUM({letter}{first}:{letter}{int(last) - rng.randint(1, SHORTEST // 2)})"}


FAULTS = {
    "a typed number among formulas": typed_number,
    "a reference one row off": one_row_off,
    "a total that stops short": short_total,
    "a rate with a slipped decimal point": slipped_point,
    "a rate with a wrong digit": wrong_digit,
    "a skipped line of rates": skipped_line,
    "a whole column wrong, with a life table's header": wrong_column(True),
    "any other whole column wrong": wrong_column(False),
}


def findings_in(book, path):
    book.save(path)
    try:
        return {(each.sheet, each.cell, str(each.found)) for each in xlgen.review(path).findings}
    except xlgen.InputError as error:
        print(f"refused: {error}")
        return set()


def trials(path, folder, seed):
    """Each kind of fault that the workbook can take, where it was planted, and whether it was named."""
    book, copy = openpyxl.load_workbook(path), Path(folder) / "copy.xlsx"
    places = places_in(book, openpyxl.load_workbook(path, data_only=True))
    before = findings_in(book, copy)
    for kind, plant in FAULTS.items():
        try:
            changes = plant(places, random.Random(f"{seed} {path.name} {kind}"))
        except IndexError:  # nothing to choose from
            continue
        originals = {cell: cell.value for cell in changes}
        for cell, value in changes.items():
            cell.value = value
        found = {(sheet, cell) for sheet, cell, _found in findings_in(book, copy) - before}
        for cell, value in originals.items():
            cell.value = value
        cells = [(cell.parent.title, cell.coordinate) for cell in changes]
        first = next(iter(changes))
        note = f"{'!'.join(cells[0])} {originals[first]} -> {changes[first]}"
        yield kind, note, not found.isdisjoint(cells if "whole" in kind else cells[:1])


def count_planted(paths, seed):
    planted, named = Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            for kind, note, is_named in trials(path, folder, seed):
                planted[kind] += 1
                named[kind] += is_named
                if not is_named:
                    print(f"missed: {kind}: {path.name}: {note[:200]}", flush=True)
    for kind in FAULTS:
        print(f"{kind}: {named[kind]} of {planted[kind]}")
    print(f"Named: {named.total()} of {planted.total()}, in {len(paths)} workbooks")


def list_findings(paths):
    for path in paths:
        try:
            report = xlgen.review(path)
        except xlgen.InputError as error:
            print(error)
            continue
        tables = {each.table for each in report.recognised}
        print(
            f"{path.name}: {report.compared} of {report.formulas} compared, {len(tables)} published table(s)"
        )
        print("".join(f"  {each}\n" for each in report.findings), end="", flush=True)


def count_disagreements(paths):
    """Of the formulas that use only functions that xlgen writes, those whose inputs agree and whose results do not."""
    from xlgen.audit.package import Package
    from xlgen.audit.review.recomputing import Recomputed

    used, formulas, first_wrong = Counter(), 0, 0
    paths = list(filter(is_saved_by_excel, paths))
    for path in paths:
        book = Recomputed(Package(path))
        downstream = book.formulas.dependents(book.disputed | book.beyond_the_engine)
        for place in book.stored.keys() - downstream:
            code = book.formulas.shapes[place].code
            functions = set(re.findall(r"([\w.]+)\(", code))
            if functions <= FUNCTIONS.keys() and "[" not in code and place not in book.arrays:
                formulas += 1
                used.update(functions)
                if place in book.disputed:
                    first_wrong += 1
                    print(path.name, place, book.content(place), book.results[place], book.stored[place])
    print(f"{first_wrong} of {formulas:,} results in {len(paths)} workbooks differ.")
    print(f"Formulas by function: {dict(used.most_common())}")
    print(f"{len(used)} of the {len(FUNCTIONS)} functions that xlgen may write occur.")


def is_saved_by_excel(path):
    with zipfile.ZipFile(path) as archive:
        if "docProps/app.xml" not in archive.namelist():
            return False
        # openpyxl and XlsxWriter also call themselves Excel, but name no build of it.
        has_build = re.search(rb'rupBuild="(?!4505)', archive.read("xl/workbook.xml"))
        return bool(has_build) and b"Excel" in archive.read("docProps/app.xml")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--findings", action="store_true")
    parser.add_argument("--engine", action="store_true")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", module="openpyxl")
    paths = sorted(arguments.folder.rglob("*.xls[xm]"))
    if arguments.findings:
        list_findings(paths)
    elif arguments.engine:
        count_disagreements(paths)
    else:
        count_planted(paths, arguments.seed)


if __name__ == "__main__":
    main()
