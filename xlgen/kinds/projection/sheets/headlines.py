"""The projection's headline results, for Start."""

from xlgen.kinds.projection.sheets.applied import AppliedTable
from xlgen.kinds.projection.sheets.life import at_age
from xlgen.mortality.life_table import complete_expectancy, survivors
from xlgen.mortality.shape import MANY_SURVIVORS
from xlgen.sheets import formats
from xlgen.sheets.blocks import Caution, computed, echo
from xlgen.sheets.book import Chapter
from xlgen.sheets.parts import Chart, Series, rates_chart
from xlgen.text import _, joined


def headlines_chapter(applied: AppliedTable) -> Chapter:
    results = []
    notes = {
        ("first", "period"): _("Change the year in B1 of the Period sheet."),
        ("first", "cohort"): _("Change the year in B1 of the Cohort sheet."),
        ("entry", "period"): _("Change the age on the Annuities sheet."),
    }
    views = {"period": _("year {calendar_year}"), "cohort": _("born {birth_year}")}
    ages = {
        "first": (int(applied.ages[0]), int(applied.ages[0]), "{ages[first]}"),
        "entry": (applied.entry_age.values, _("{entry_age}"), "{entry_age}"),
    }
    for key, (age, shown, formula) in ages.items():
        results += [
            computed(
                f"start_{view}_{key}",
                _("Life expectancy at {age}, {view}", age=shown, view=words),
                at_age(f"{view}_ex", f"{view}_ages", formula),
                complete_expectancy(applied.qx[view])[applied.row(age)],
                formats.YEARS,
                look="result",
                note=notes.get((key, view), ""),
            )
            for view, words in views.items()
        ]
    note = _("Negative: the period table values the same annuity too low.")
    results += [
        echo(
            "start_annuity",
            _("Life annuity-due at {entry_age}, born {birth_year}"),
            "life_annuity",
            look="result",
        ),
        echo("start_gap", _("The same on the period table, difference"), "life_annuity_gap", note=note),
    ]
    return Chapter(results=results)


def start_chart() -> Chart:
    series = [Series("cohort_ages", "cohort_qx"), Series("period_ages", "period_qx", "dashed")]
    return rates_chart(_("Mortality of the cohort and of the year"), series)


def cut_caution(applied: AppliedTable) -> Caution:
    """For a table whose end few lives reach, until the years or the loadings bring more of them there."""
    reaching = [at_age(f"{view}_lx", f"{view}_ages", "{limit_age}") for view in applied.qx]
    row = applied.row(applied.projection.limit_age)
    text = _(
        "Over {share}% of lives reach the table's last age, where all die, so expectancies and whole-life values "
        "are too low.",
        share=round(100 * MANY_SURVIVORS),
    )
    return Caution(
        text,
        f"MAX({','.join(reaching)})>{MANY_SURVIVORS}*{{radix}}",
        any(survivors(qx, 1)[row] > MANY_SURVIVORS for qx in applied.qx.values()),
        joined([text, _("--extend-to carries the table on.")], " "),
    )
