"""A damaged file is read soundly or refused with InputError. XLGEN_FUZZ_ROUNDS makes the run longer."""

import contextlib
import io
import os
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.support.tables import read_table
from xlgen.errors import InputError
from xlgen.sources.files import read_history
from xlgen.text import say

ROUNDS = int(os.environ.get("XLGEN_FUZZ_ROUNDS", "120"))
FIXTURES = Path(__file__).parent / "fixtures"
TEXTS = [
    "Title\n;qx;;λ;\nEdad;H;M;H;M\n60;10,5;5,1;0,01;0,02\n61;11,5;6;0,01;0,02\n62+;1000;1000;0;0\nTotal;1;1",
    "year,sex,age,deaths,exposure\n2000,M,60,5,900\n2000,M,61,6,800\n2000,F,60,3,950\n2000,F,61,4,850\n",
    "X, Life tables, Females\n\n Year  Age    mx    lx\n 2000    0  0.01  1000\n 2000  1-4  0.02   990\n"
    " 2000   5+  0.03   900\n",
    "a,sex,age\\time\t2019 \t2020 \ndeaths,F,Y_LT1\t3 b\t: \ndeaths,F,Y_OPEN\t4 \t5 \n"
    "pjan,F,Y_LT1\t300 \t310 \npjan,F,Y_OPEN\t400 \t410 \n",
    "x,q[x],q[x]+1,qx+2\n60,0.005,0.008,0.012\n61,0.006,0.009,0.013\n62,,,0.014\n",
    "Age,60,61,62,63\nlx male,1000,990,970,0\nlx female,1000,995,985,900\n",
    ",Deaths,Population\n,2019,1 July 2019\n0 years\nAll,5,900\n1 year\nAll,2,800\n2 and over\nAll,9,700\n",
    "Males,,,Females,\nx,qx,r,x,qx\n60,0.01,0.02,62,0.01\n61,0.02,0.02,63,0.02\n62,0.03,0.02,,\n",
    ",Year of birth\nAge,1950,1960,1970\n60,0,0,1000\n61,0,1000,990\n62,1000,980,970\n63,900,950,940\n64+,0,9,8\n",
]
OPTIONS = [
    {},
    {},
    {"first_age": 60},
    {"years_are": "birth"},
    {"rate_column": "male=B"},
    {"rate_type": "nq"},
    {"data_year": 2000},
]
PIECES = [
    *'\n\n,;\t "-+.%:0159²\0',
    "",
    "",
    "1e999",
    "nan",
    "150",
    "99999999999",
    "Total",
    "age",
    "2000",
    "qx",
]
PIECES += ["Y_OPEN", "0-4", "M", "lambda", "1.000", "base_year", "Ultimate", "deaths", "population"]


def mutated(content, chance):
    """Bytes changed, cut, or doubled; words swapped for troublesome ones."""
    for _ in range(chance.randint(1, 4)):
        at, span = chance.randrange(len(content) + 1), chance.randint(1, 30)
        word = chance.choice([*re.finditer(rb"[\w.]+", content[:20_000]), None])
        piece = chance.choice(PIECES).encode()
        swapped = content[: word.start()] + piece + content[word.end() :] if word else content
        changes = [
            content[:at] + chance.randbytes(1) + content[at + 1 :],
            content[:at] + content[at + span :],
            content[: at + span] + content[at:],
            content[:at] + piece + content[at:],
            content[:at],
            swapped,
        ]
        [content] = chance.choices(changes, weights=[3, 2, 1, 2, 0.5, 8])
    return content


def damaged_inside(content, chance):
    """A sound archive around a damaged part; for xls, bytes overwritten in place."""
    if not content.startswith(b"PK"):
        changed = bytearray(content)
        for _ in range(chance.randint(1, 8)):
            changed[chance.randrange(8, len(changed))] = chance.choice([0, 255, chance.randrange(256)])
        return bytes(changed)
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = chance.choice(
            [n for n in source.namelist() if re.search("content|sheet1|workbook|shared", n)]
        )
        for name in source.namelist():
            target.writestr(name, mutated(source.read(name), chance) if name == victim else source.read(name))
    return stream.getvalue()


def read_both_ways(path, options=None):
    with contextlib.suppress(InputError):
        reading = read_table(path, options or {}, base_year=2000)
        table = reading.figures
        assert (np.diff(table.ages) == 1).all()
        assert all(len(q) == len(table.ages) and ((q >= 0) & (q <= 1)).all() for q in table.qx.values())
        assert all(say(note, "es").isprintable() for note in reading.notes)
    with contextlib.suppress(InputError):
        history = read_history(path, None, {}).figures
        assert history.sexes
        for sex in history.sexes:
            assert history.crude_qx(sex).shape == (len(history.ages), len(history.years))
            assert not (history.crude_qx(sex) < 0).any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_damaged_text(text, tmp_path):
    for seed in range(ROUNDS * 2):
        (tmp_path / "fuzz.csv").write_bytes(mutated(text.encode(), random.Random(seed)))
        read_both_ways(tmp_path / "fuzz.csv", OPTIONS[seed % len(OPTIONS)])


@pytest.mark.parametrize(("suffix", "share"), [("xlsx", 3), ("xls", 15), ("ods", 15)])
def test_damaged_workbooks(suffix, share, tmp_path, capfd):
    content = (FIXTURES / f"synthetic.{suffix}").read_bytes()
    for seed in range(ROUNDS // share):
        damage = damaged_inside if seed % 3 else mutated
        (tmp_path / f"fuzz.{suffix}").write_bytes(damage(content, random.Random(seed)))
        read_both_ways(tmp_path / f"fuzz.{suffix}")
    assert capfd.readouterr().err == ""
