"""The forecast by the path of life expectancy and model life tables, after De Vicente et al., chapter I."""

from xlgen.sheets.book import Book, Chapter, assemble
from xlgen.sheets.case import Case
from xlgen.sheets.forecast import sex_input
from xlgen.sheets.life_expectancy.horizon import Horizon
from xlgen.sheets.life_expectancy.models import Models
from xlgen.sheets.life_expectancy.observed import Observed
from xlgen.sheets.life_expectancy.path import Path
from xlgen.sheets.life_expectancy.period import period_chapter
from xlgen.sheets.life_expectancy.regression import Regression
from xlgen.text import _


def layout(case: Case) -> Book:
    about = _(
        "Mortality forecast from the trend of life expectancy at birth and model life tables. Type a calendar "
        "year in B1 of the Period sheet, and every figure follows."
    )
    sex = sex_input(case)
    observed, models = Observed(case, sex.values), Models(case)
    regression = Regression(case, sex.values, observed, models)
    path = Path(case, observed, regression)
    horizon = Horizon(case, sex.values, observed, models, path)
    chapter = (
        Chapter(inputs=[sex])
        + period_chapter(case, path, horizon)
        + observed.chapter()
        + regression.chapter()
        + path.chapter()
        + models.chapter()
        + horizon.chapter()
    )
    return assemble(case, about, chapter)
