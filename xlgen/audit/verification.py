"""Audit a workbook: its cells against its record, then its results by three routes."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xlgen.audit.cells import ErrorValue
from xlgen.audit.comparing import SAVED_DECIMALS, TOLERANCE, differing, snapped_to_zero
from xlgen.audit.findings import Finding, Report
from xlgen.audit.inspection import Inspection, Results
from xlgen.audit.probing import Probe, probes
from xlgen.audit.recalculations import Recalculations
from xlgen.audit.tampering import bad_inputs, changed_formulas, edited_figures
from xlgen.errors import InputError
from xlgen.kinds import layout
from xlgen.progress import step
from xlgen.sheets.blocks import ANY_ROW, Role
from xlgen.sheets.book import Book
from xlgen.sheets.wording import Worded, worded
from xlgen.text import Label, _, joined
from xlgen.xlsx.formulas import references


def verify_file(path: Path, tolerance: float = TOLERANCE, lang: str = "en") -> Report:
    """Audit one workbook, and report its findings, causes first."""
    inspection = Inspection(path, lang, tolerance)
    step(_("Comparing the results with NumPy's"))
    record, formulas = inspection.record, inspection.formula_count
    report = Report(path, record.kind, record.source, inspection.broken_names, 0, formulas, 0, 0)
    if inspection.broken_names:
        return report  # without its names, the workbook's cells cannot be told apart
    model, causes = _model(inspection)
    if model is None:
        return replace(report, findings=causes + _edits(inspection))

    blocks = worded(model, record.language)
    holds = all(check.passes for check in model.checks)
    others = probes(model, with_data=_is_current(inspection, blocks)) if holds else iter(())
    recalculated = Recalculations(inspection, others)
    causes = _edits(inspection)  # while the engines start
    expected, results = _expected(inspection, blocks), next(recalculated)[1]
    wrong = _wrong_results(inspection, expected, results)
    failed = list(_failed_checks(inspection, results))
    # Where NumPy fails a check too, the inputs contradict each other, and that explains any difference.
    contradictory = failed and not holds
    findings = causes or (failed if contradictory else [*failed, *_root_causes(inspection, wrong)])
    downstream = len(_places(wrong) - _places(findings))
    findings += _wrong_stored(inspection, expected if causes else {}, results)
    input_sets = 1
    for probe, probed in () if findings else recalculated:
        assert probe
        findings, input_sets = _wrong_at(inspection, probe, probed), input_sets + 1
        if findings:
            break
    compared = sum(map(len, expected.values()))
    return replace(report, findings=findings, downstream=downstream, compared=compared, input_sets=input_sets)


def _edits(inspection: Inspection) -> list[Finding]:
    return [*edited_figures(inspection), *changed_formulas(inspection)]


def _model(inspection: Inspection) -> tuple[Book | None, list[Finding]]:
    """NumPy's version of the workbook, or why its inputs allow none."""
    if faults := list(bad_inputs(inspection)):
        return None, faults
    try:
        return layout(inspection.case()), []
    except InputError as error:
        return None, [inspection.finding("input", error.wording, "checks_ok", 0, _("usable inputs"), None)]


def _places(findings: list[Finding]) -> set[tuple[str, str]]:
    return {(each.sheet, each.cell) for each in findings}


def _expected(inspection: Inspection, blocks: dict[str, Worded]) -> Results:
    """NumPy's values. An internal block that a later release computes otherwise has none to compare with."""
    changed_checks = blocks["check_found"].formulas != inspection.entries["check_found"].formulas
    expected = {}
    for name in inspection.named(Role.FORMULA):
        entry, block = inspection.entries[name], blocks.get(name)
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
    inspection: Inspection, expected: Results, results: Results, at: Label = ""
) -> list[Finding]:
    findings = []
    for name, found in results.items():
        wanted = expected.get(name) or [None if isinstance(each, ErrorValue) else each for each in found]
        for index in differing(wanted, found, inspection.tolerance, inspection.entries[name].floor):
            kind, message = "model", _("the result differs from the NumPy model's")
            if isinstance(found[index], ErrorValue):
                kind, message = "error", _("the formula gives an error value")
            findings.append(
                inspection.finding(kind, joined([message, at], ""), name, index, wanted[index], found[index])
            )
    return findings


def _root_causes(inspection: Inspection, wrong: list[Finding]) -> Iterator[Finding]:
    """Those of the findings that no other block's findings explain."""
    entries = {entry.defined: (name, entry) for name, entry in inspection.entries.items()}
    blocks = dict(entries[each.name] for each in wrong)
    roots = {
        entry.defined
        for name, entry in blocks.items()
        if not any((references(formula) - {name}) & blocks.keys() for formula in set(entry.formulas))
    }
    return (each for each in wrong if each.name in roots or not roots)


def _failed_checks(inspection: Inspection, results: Results) -> Iterator[Finding]:
    if results["checks_ok"] == [True]:
        return
    for index, result in enumerate(results["check_result"]):
        if result == results["checks_status"][0]:
            message = _("this check fails: {check}", check=inspection.entries["check_label"].values[index])
            expected, found = results["check_expected"][index], results["check_found"][index]
            yield inspection.finding("check", message, "check_result", index, expected, found)


def _wrong_stored(inspection: Inspection, stale: Results, results: Results) -> list[Finding]:
    """Saved results that are not the recomputed ones, other than those left from before a reported fault."""
    findings, tolerance = [], inspection.tolerance
    for name, found in results.items():
        floor = inspection.entries[name].floor
        # A row's number may differ from NumPy's after insertions, but not from what its own formula gives.
        floor = SAVED_DECIMALS if floor == ANY_ROW else max(floor, SAVED_DECIMALS)
        stored = inspection.saved.cells(inspection.areas[name], stored=True)
        suspects = {
            index for index in differing(found, stored, tolerance, floor) if stored[index] is not None
        }
        if suspects:
            suspects -= snapped_to_zero(found, stored)
        if suspects and name in stale:
            suspects &= set(differing(stale[name], stored, tolerance, floor))
            suspects = {index for index in suspects if not isinstance(found[index], ErrorValue)}
        message = _("the stored result is not what the formula gives")
        findings += [
            inspection.finding("stored", message, name, at, found[at], stored[at]) for at in sorted(suspects)
        ]
    return findings


def _is_current(inspection: Inspection, blocks: dict[str, Worded]) -> bool:
    """Whether every formula is as this release writes it. An earlier one may have treated gaps otherwise."""
    return all(
        name in blocks and blocks[name].formulas == entry.formulas
        for name, entry in inspection.entries.items()
    )


def _wrong_at(inspection: Inspection, probe: Probe, results: Results) -> list[Finding]:
    expected = _expected(inspection, worded(probe.model, inspection.record.language))
    wrong = _wrong_results(inspection, expected, results, probe.wording)
    return list(_root_causes(inspection, wrong))
