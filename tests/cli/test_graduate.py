import pytest
from click.testing import CliRunner

import xlgen
from xlgen.cli import main


def run(*arguments):
    return CliRunner().invoke(main, ["graduate", *map(str, arguments)])


def test_the_glm_of_spanish_men(samples, tmp_path):
    files = samples / "hmd-spain-deaths.txt", samples / "hmd-spain-exposures.txt"
    flags = ["--year", 1999, "--sex", "male", "--ages", "0-96", "--model", "cloglog", "--degree", 10]
    result = run(*files, *flags, "-o", tmp_path)
    assert result.exit_code == 0
    assert "Deviance: 310.974" in result.output
    assert (tmp_path / "graduate-hmd-spain-deaths-1999-male-cloglog-10.xlsx").exists()


@pytest.mark.parametrize(
    "typed", ["a=0.0002702165,b=5.4595e-5,c=1.0996287", "A=0,0002702165; B=0,000054595 C=1,0996287"]
)
def test_parameters_take_either_decimal_mark(tmp_path, typed):
    assert run("--model", "makeham", "--parameters", typed, "-o", tmp_path / "law.xlsx").exit_code == 0
    assert round(xlgen.read(tmp_path / "law.xlsx", "graduated_qx").graduated_qx[60], 6) == 0.017209


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "no data to graduate"),
        (["missing.csv"], "no such file"),
        (["--model", "gompertz", "--parameters", "0.1"], "NAME=VALUE"),
        (["--model", "gompertz", "--parameters", "b=1,b=2"], "each once"),
    ],
)
def test_bad_input_exits_2(arguments, message):
    result = run(*arguments)
    assert result.exit_code == 2
    assert message in result.output
