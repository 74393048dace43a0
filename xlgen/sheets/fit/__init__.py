"""The workbook that derives a table from a history, each step a sheet, and then projects it."""

from xlgen.mortality.table import Table
from xlgen.sheets.book import Book, assemble
from xlgen.sheets.case import Case
from xlgen.sheets.fit.adjustment import adjustment_chapter
from xlgen.sheets.fit.backtest import backtest_chapter
from xlgen.sheets.fit.history import history_chapter
from xlgen.sheets.fit.plots import Plots
from xlgen.sheets.fit.population import population_chapter
from xlgen.sheets.fit.study import Study
from xlgen.sheets.fit.trend import trend_chapter
from xlgen.sheets.fit.years import years_chapter
from xlgen.sheets.projection import projection_chapter
from xlgen.text import _


def layout(case: Case) -> Book:
    study = Study(case)
    plots = Plots(study)
    trend, rates = trend_chapter(study, plots)
    population, population_qx, table_year = population_chapter(study, plots)
    adjustment, base_qx = adjustment_chapter(study, plots, population_qx, rates, table_year)
    chapter = history_chapter(study) + years_chapter(study, plots) + trend + population + adjustment
    chapter += backtest_chapter(study, plots)

    table = Table(study.ages, base_qx, study.base_year.values, trend=rates)
    derived = {f"qx_{sex}": f"{{adjusted_{sex}}}" for sex in study.sexes}
    derived |= {f"trend_{sex}": f"{{lambda_{sex}}}" for sex in study.sexes}
    chapter += projection_chapter(case, table, derived, study.base_year)
    chapter.sheets.append(plots.sheet())
    about = _(
        "A generational table derived from observed mortality, the way PERM/F 2000 was made. "
        "Change an input below or an observed figure, and the sheets follow, down to the cohort table."
    )
    return assemble(case, about, chapter)
