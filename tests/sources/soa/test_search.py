import subprocess
import sys

import pytest

from xlgen.sources.soa import SoaEntry, search_soa
from xlgen.sources.soa.loading import set_folder


@pytest.mark.parametrize(
    ("words", "identities"),
    [
        ("avo 2005 MANNER", [2959, 2961]),
        ("AVÖ 2005 männer", [2959, 2961]),
        ("2012 IAM period male", [2585]),  # not "female"
        ("mp2020", [3609, 3610]),
        ("TM92 select", [2362]),  # named in its sub-table alone
        ("soa:2585", [2585]),
        ("no such table anywhere", []),
        ("(", []),
    ],
)
def test_every_word_must_match(words, identities):
    assert [entry.id for entry in search_soa(words)] == identities


def test_entries_say_what_they_are():
    entries = {entry.id: entry for entry in search_soa("")}
    assert len(entries) == len(list(set_folder().glob("*.xml")))
    assert entries[2583] == SoaEntry(2583, "Projection Scale G2 – Male, ANB", "Projection Scale")


def test_neither_searching_nor_reading_imports_pandas():
    code = (
        "import sys; from xlgen.sources import soa; soa.search_soa('cso'); soa.read_soa_table('soa:17');"
        "sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
