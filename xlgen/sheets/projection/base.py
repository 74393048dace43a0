"""Base: the table as given, and the columns in use after sex, selection and loadings."""

from xlgen.sheets.book import Chapter
from xlgen.sheets.parts import Chart, Form, Grid, Heading, Series, Sheet
from xlgen.sheets.projection.published import (
    parameter_checks,
    published_columns,
    published_terms,
    scale_sheets,
)
from xlgen.sheets.projection.scene import Scene
from xlgen.sheets.projection.selection import selected_columns, selection_sheet
from xlgen.text import Label, Text, _


def base_chapter(scene: Scene) -> Chapter:
    life, inputs, sexes = scene.life, scene.inputs, scene.table.sexes
    columns = [*published_columns(life, scene.derived), *life.columns()]
    if life.has_selection:
        first_in_use = [column.name for column in columns].index("used_qx")
        columns[first_in_use:first_in_use] = selected_columns(scene)
    terms = [
        *published_terms(life, with_base_year=not scene.shown_base_year),
        inputs.weight,
        life.limit_age(),
    ]
    rates = [Series("ages", f"qx_{sex}") for sex in sexes]
    trends = [Series("ages", f"trend_{sex}") for sex in sexes]
    sheet = Sheet(
        _("Base"),
        _("The base rates and their trend by age, and the columns in use"),
        [Heading(_("Base table")), Grid(columns)],
        side=[Form(terms)],
        charts=[
            Chart(_("Base rates"), _("Age"), _("q (log scale)"), rates, log=True),
            Chart(_("Yearly improvement"), _("Age"), Text(scene.projection.model.symbol), trends),
        ],
    )
    return Chapter(
        sheets=[
            sheet,
            *scale_sheets(life, _("Scale")),
            *([selection_sheet(scene)] if scene.selection else []),
        ],
        inputs=[
            inputs.sex,
            inputs.male_share,
            inputs.interest,
            inputs.mortality_loading,
            inputs.trend_loading,
            inputs.before_base_year,
            *scene.selection,
            *scene.parameters.values(),
        ],
        conventions=_conventions(scene),
        checks=parameter_checks(life),
    )


def _conventions(scene: Scene) -> list[Label]:
    conventions: list[Label] = [
        Text(scene.projection.model.description),
        _(
            "Rates are probabilities. q is capped at 1, and is 1 from the limit age whatever the year or loading."
        ),
        _("Life expectancy is the complete one: the curtate expectancy plus half a year."),
    ]
    if scene.table.decimals is not None:
        conventions.append(
            _("Each projected q is rounded once, halves upwards, as the table's rules prescribe.")
        )
    if scene.selection:
        conventions.append(
            _(
                "Selection applies from the age at selection, on every sheet. Earlier ages take the ultimate rates."
            )
        )
    return conventions
