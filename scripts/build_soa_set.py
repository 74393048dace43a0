"""Build and verify every table of the SOA set, and count the outcomes.

Where a refusal offers sub-tables or a year instead (soa:3123/2), those are built too and counted apart.
Exits 1 if anything fails: a crash, or a workbook that does not verify.
"""

import argparse
import random
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import xlgen
from xlgen.errors import InputError
from xlgen.sources.soa import read_soa_table, search_soa


class Outcome(NamedTuple):
    source: str
    status: str
    detail: str = ""


def attempt(source: str) -> Outcome:
    try:
        read_soa_table(source)
    except InputError as error:
        return Outcome(source, "refused", str(error))
    except Exception as error:
        return Outcome(source, "failed", repr(error))
    # The reader has accepted the table, so from here on even an InputError is a failure.
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "table.xlsx"
            xlgen.build(source, output=path, matrix_span=5)
            report = xlgen.verify(path)
    except Exception as error:
        return Outcome(source, "failed", repr(error))
    return Outcome(source, "built") if report.ok else Outcome(source, "failed", str(report)[:400])


def attempt_all(sources: list[str], jobs: int) -> list[Outcome]:
    if jobs == 1:
        return [attempt(source) for source in sources]
    with ProcessPoolExecutor(jobs) as pool:
        return list(pool.map(attempt, sources, chunksize=4))


def reason(refusal: str) -> str:
    """The cause, without the table's name, the remedy or the numbers."""
    cause = re.split(r"\): (?=it)", refusal, maxsplit=1)[-1]
    return re.sub(r"\d+", "N", cause.split(". ")[0])


def print_counts(title: str, outcomes: list[Outcome]) -> None:
    counts = Counter(outcome.status for outcome in outcomes)
    print(f"{title}: {len(outcomes)}")
    print(f"  built and verified: {counts['built']}")
    print(f"  refused: {counts['refused']}")
    reasons = Counter(reason(outcome.detail) for outcome in outcomes if outcome.status == "refused")
    for cause, count in reasons.most_common():
        print(f"  {count:6}  {cause}")
    print(f"  failed: {counts['failed']}")
    for outcome in outcomes:
        if outcome.status == "failed":
            print(f"    {outcome.source}: {outcome.detail}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", type=int, help="only these tables")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tables, the same at every run")
    parser.add_argument("--jobs", type=int, default=1, help="processes to use (default: 1)")
    arguments = parser.parse_args()

    ids = arguments.ids or [entry.id for entry in search_soa("")]
    if arguments.sample:
        ids = sorted(random.Random(0).sample(ids, min(arguments.sample, len(ids))))
    tables = attempt_all([f"soa:{number}" for number in ids], arguments.jobs)
    print_counts("Tables", tables)
    refusals = " ".join(outcome.detail for outcome in tables if outcome.status == "refused")
    offered = attempt_all(re.findall(r"soa:\d+/\d+", refusals), arguments.jobs)
    print_counts("Sub-tables and years that the refusals offer", offered)
    sound = all(outcome.status != "failed" for outcome in tables)
    return 0 if sound and all(outcome.status == "built" for outcome in offered) else 1


if __name__ == "__main__":
    sys.exit(main())
