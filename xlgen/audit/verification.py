"""Audit a workbook: its cells against its record, then its results by three routes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xlgen.audit.comparing import TOLERANCE, differing, snapped_to_zero
from xlgen.audit.engine import ErrorValue
from xlgen.audit.findings import Finding, Report
from xlgen.audit.inspection import Inspection
from xlgen.audit.tampering import bad_inputs, changed_formulas, edited_figures
from xlgen.errors import InputError
from xlgen.sheets.blocks import Role
from xlgen.sheets.book import Book
from xlgen.sheets.case import Case
from xlgen.sheets.kinds import layout
from xlgen.sheets.wording import Value, worded
from xlgen.xlsx.formulas import references

PROBES = 3
Results = dict[str, list[Value]]


def verify_file(path: Path, tolerance: float = TOLERANCE) -> Report:
    book = Inspection(path)
    formulas = sum(math.prod(book.entries[name].shape) for name in book.named(Role.FORMULA))
    report = Report(path, book.record.kind, book.record.source, book.broken_names, 0, formulas, 0, 0)
    if book.broken_names:
        return report  # without its names, the workbook's cells cannot be told apart
    model, causes = _model(book)
    causes += [*edited_figures(book), *changed_formulas(book)]
    if model is None:
        return replace(report, findings=causes)

    results, expected = _results(book), _expected(book, model)
    wrong = _wrong_results(book, expected, results, tolerance)
    failed = list(_failed_checks(book, results))
    # Where NumPy fails a check too, the inputs contradict each other, and that explains any difference.
    contradictory = failed and not all(check.passes for check in model.checks)
    findings = causes or (failed if contradictory else [*failed, *_root_causes(book, wrong)])
    downstream = len(_places(wrong) - _places(findings))
    findings += _wrong_stored(book, expected if causes else {}, results, tolerance)
    input_sets = 1
    for probe in _probes(model):
        if not findings:
            findings, input_sets = _probe(book, probe, tolerance), input_sets + 1
    compared = sum(map(len, expected.values()))
    return replace(report, findings=findings, downstream=downstream, compared=compared, input_sets=input_sets)


def _model(book: Inspection) -> tuple[Book | None, list[Finding]]:
    """NumPy's version of the workbook, or why its inputs allow none."""
    if faults := list(bad_inputs(book)):
        return None, faults
    try:
        return layout(book.case()), []
    except InputError as error:
        return None, [book.finding("input", str(error).rstrip("."), "checks_ok", 0, "usable inputs", None)]


def _places(findings: list[Finding]) -> set[tuple[str, str]]:
    return {(each.sheet, each.cell) for each in findings}


def _results(book: Inspection) -> Results:
    return {name: book.values(name) for name in book.named(Role.FORMULA)}


def _expected(book: Inspection, model: Book) -> Results:
    """NumPy's values. An internal block that a later release computes otherwise has none to compare with."""
    blocks = worded(model, book.record.language)
    changed_checks = blocks["check_found"].formulas != book.entries["check_found"].formulas
    expected = {}
    for name in book.named(Role.FORMULA):
        entry, block = book.entries[name], blocks.get(name)
        if (
            block is None
            or list(block.shape) != entry.shape
            or (changed_checks and entry.down == "check_label")
        ):
            continue
        if block.block.public or block.formulas == entry.formulas:
            expected[name] = block.values
    return expected


def _wrong_results(
    book: Inspection, expected: Results, results: Results, tolerance: float, at: str = ""
) -> list[Finding]:
    findings = []
    for name, found in results.items():
        wanted = expected.get(name) or [None if isinstance(each, ErrorValue) else each for each in found]
        for index in differing(wanted, found, tolerance, book.entries[name].floor):
            kind, message = "model", "the result differs from the NumPy model's"
            if isinstance(found[index], ErrorValue):
                kind, message = "error", "the formula gives an error value"
            findings.append(book.finding(kind, message + at, name, index, wanted[index], found[index]))
    return findings


def _root_causes(book: Inspection, wrong: list[Finding]) -> Iterator[Finding]:
    """Those of the findings that no other block's findings explain."""
    entries = {entry.defined: (name, entry) for name, entry in book.entries.items()}
    blocks = dict(entries[each.name] for each in wrong)
    roots = {
        entry.defined
        for name, entry in blocks.items()
        if not any((references(formula) - {name}) & blocks.keys() for formula in set(entry.formulas))
    }
    return (each for each in wrong if each.name in roots or not roots)


def _failed_checks(book: Inspection, results: Results) -> Iterator[Finding]:
    if results["checks_ok"] == [True]:
        return
    for index, result in enumerate(results["check_result"]):
        if result == results["checks_status"][0]:
            message = f"this check fails: {book.entries['check_label'].values[index]}"
            expected, found = results["check_expected"][index], results["check_found"][index]
            yield book.finding("check", message, "check_result", index, expected, found)


def _wrong_stored(book: Inspection, stale: Results, results: Results, tolerance: float) -> list[Finding]:
    """Saved results that are not the recomputed ones, other than those left from before a reported fault."""
    findings = []
    for name, found in results.items():
        floor, stored = book.entries[name].floor, book.saved.cells(book.areas[name], stored=True)
        suspects = {
            index for index in differing(found, stored, tolerance, floor) if stored[index] not in (None, "")
        }
        if suspects:
            suspects -= snapped_to_zero(found, stored)
        if suspects and name in stale:
            suspects &= set(differing(stale[name], stored, tolerance, floor))
            suspects = {index for index in suspects if not isinstance(found[index], ErrorValue)}
        message = "the stored result is not what the formula gives"
        findings += [
            book.finding("stored", message, name, at, found[at], stored[at]) for at in sorted(suspects)
        ]
    return findings


def _probes(model: Book) -> Iterator[Case]:
    inputs = [block for block in model.blocks.values() if block.probes and block.name in model.case.inputs]
    for turn in range(PROBES if inputs else 0):
        changes = {block.name: block.probes[turn % len(block.probes)] for block in inputs}
        yield replace(model.case, inputs=model.case.inputs | changes)


def _probe(book: Inspection, case: Case, tolerance: float) -> list[Finding]:
    book.change(case.inputs)
    expected = _expected(book, layout(case))
    at = " when the inputs are " + ", ".join(f"{name}={value}" for name, value in case.inputs.items())
    return list(_root_causes(book, _wrong_results(book, expected, _results(book), tolerance, at)))
