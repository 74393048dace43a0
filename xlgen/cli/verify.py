import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

import xlgen
from xlgen.cli.common import FINDINGS, UNUSABLE, complain

if TYPE_CHECKING:
    from xlgen import Report

_MOST_SHOWN = 20


@click.command("verify", short_help="Audit workbooks.")
@click.argument("books", nargs=-1, required=True, metavar="BOOK...")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, with a report for each workbook.")
@click.pass_context
def command(ctx: click.Context, books: tuple[str, ...], as_json: bool) -> None:
    """Check each BOOK's formulas, figures and results. Exit 0: sound. 1: findings. 2: unusable input."""
    status, reports = 0, []
    for book in books:
        try:
            report = xlgen.verify(book)
        except xlgen.InputError as error:
            complain(error)
            status = UNUSABLE
            reports.append({"path": book, "ok": False, "error": str(error), "findings": []})
            continue
        status = max(status, 0 if report.ok else FINDINGS)
        if as_json:
            reports.append(asdict(report, dict_factory=_finite) | {"path": book, "ok": report.ok})
        else:
            _show(report)
    if as_json:
        click.echo(json.dumps(reports, indent=2))
    ctx.exit(status)


def _finite(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON has no infinity."""
    return {
        key: str(value) if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in fields
    }


def _show(report: "Report") -> None:
    if report.ok:
        click.echo(
            f"{report.path}: sound. {report.source}: {report.formulas:,} formulas are as written, and "
            f"{report.compared:,} agree with NumPy at {report.input_sets} set(s) of inputs."
        )
        return
    click.echo(f"{report.path}: {len(report.findings):,} finding(s).")
    for finding in report.findings[:_MOST_SHOWN]:
        click.echo(f"  {finding}")
    if len(report.findings) > _MOST_SHOWN:
        click.echo(f"  ...and {len(report.findings) - _MOST_SHOWN:,} more, which --json lists.")
    if report.downstream:
        click.echo(f"  As a result, {report.downstream:,} other cell(s) are wrong.")
