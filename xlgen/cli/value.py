from typing import Any

import click

import xlgen
from xlgen.cli.common import age_option, run, together, writing_options, year_option
from xlgen.cli.reading import source_options

_COLUMNS = {
    "id": "The ids. Name a column by its header, its letter or its number; none leaves it out.",
    "sex": "The members' sexes.",
    "birth-date": "Their dates or years of birth.",
    "age": "Their ages, in place of their births.",
    "pension": "The amounts.",
    "start-age": "The ages at which deferred pensions start.",
    "end-age": "The ages at which temporary pensions end.",
    "reversion": "The shares that go on to the spouses.",
    "spouse-sex": "The spouses' sexes. Default: the other.",
    "spouse-birth-date": "Their dates or years of birth.",
    "spouse-age": "Their ages, in place of their births.",
}
_SHOWN = (
    "interest",
    "curve_shift",
    "growth",
    "payments_per_year",
    "timing",
    "age_basis",
    "mortality_loading",
    "trend_loading",
)


@click.command("value", short_help="Value a list of pensioners.")
@click.argument("members", required=False)
@click.option("--table", metavar="TABLE", help="A name, soa:ID, a file or a recipe. Default: per2020-ind-1.")
@click.option("--date", metavar="YYYY-MM-DD", help="The valuation date.")
@click.option("--interest", metavar="RATE", help="As 0.03 or 3%. Default: 3%.")
@click.option("--growth", metavar="RATE", help="The yearly growth of pensions in payment. Default: 0.")
@click.option("--curve", metavar="FILE", help="EIOPA's workbook, or any file of terms and spot rates.")
@click.option("--curve-sheet", metavar="SHEET", help="Such as RFR_spot_no_VA.")
@click.option("--curve-column", metavar="COLUMN", help="Such as Spain.")
@click.option(
    "--curve-unit", type=click.Choice(["fraction", "percent"]), help="Where the file leaves it open."
)
@source_options
@click.option("--years-are", type=click.Choice(["calendar", "birth"]), help="What the years of a matrix are.")
@click.option(
    "--against", metavar="TABLE", help="Also value on this table, and give the cost of changing to it."
)
@year_option("--against-base-year", help="The base year of that table's file.")
@click.option("--export", metavar="FILE.csv", help="Also write each member's value.")
@click.option(
    "--no-workbook", is_flag=True, help="Write only that file, as for a list too large for a workbook."
)
@writing_options
@age_option("--start-age", help="For members who have none and are not yet pensioners.")
@click.option("--reversion", metavar="SHARE", help="For spouses who have none in the list.")
@click.option(
    "--amounts-per-year", type=int, metavar="N", help="12 or 14 for monthly amounts, 1 for yearly ones."
)
@click.option(
    "--keep", multiple=True, metavar="COLUMN", help="Copy this column too, such as the names. Repeatable."
)
@click.option("--sheet", metavar="SHEET", help="The sheet that holds the list.")
@click.option("--encoding", metavar="TEXT", help="The list's encoding, if not UTF-8, UTF-16 or Windows-1252.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark of the amounts.")
@click.option("--date-order", type=click.Choice(["day-first", "month-first"]), help="How to read 01/02/1955.")
@click.option("--male-label", metavar="TEXT", help="The word or code that means a man in the list.")
@click.option("--female-label", metavar="TEXT", help="The word or code that means a woman.")
@together(*(click.option(f"--{key}-column", metavar="COLUMN", help=help) for key, help in _COLUMNS.items()))
def command(**flags: Any) -> None:
    """Value MEMBERS: a file with the columns id, sex, birth_date and pension (the yearly amount).

    It may also have start_age, end_age, reversion, spouse_sex and spouse_birth_date. With no MEMBERS, a
    simulated list is valued.
    """
    run(xlgen.value, flags, _SHOWN)
