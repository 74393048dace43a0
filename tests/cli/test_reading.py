from pathlib import Path
from typing import get_type_hints

import click
import pytest

from xlgen.cli.reading import history_options, table_options
from xlgen.sources.options import HistoryOptions, TableOptions

MANUAL = Path(__file__).parents[2] / "docs" / "data.md"


def parsed(decorator, *arguments):
    command = click.command()(decorator(lambda **given: given))
    return command.main(list(arguments), standalone_mode=False)


@pytest.mark.parametrize(
    ("decorator", "keys"), [(table_options, TableOptions), (history_options, HistoryOptions)]
)
def test_each_key_is_a_documented_flag_that_is_empty_by_default(decorator, keys):
    given = parsed(decorator)
    assert set(given) == set(get_type_hints(keys))
    assert not any(given.values())
    manual = MANUAL.read_text(encoding="utf-8")
    assert [key for key in given if f"`--{key.replace('_', '-')}`" not in manual] == []


def test_flags_arrive_with_their_types():
    given = parsed(
        table_options, "--sheet", "A", "--sheet", "B", "--data-year", "2019", "--trend-file", "t.csv"
    )
    assert (given["sheet"], given["data_year"], given["trend_file"]) == (("A", "B"), 2019, Path("t.csv"))
