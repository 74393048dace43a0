"""Native charts, stacked beside a sheet's cells."""

from collections.abc import Mapping
from typing import Any

from xlgen.sheets.parts import Chart, Series
from xlgen.text import say
from xlgen.xlsx.placement import LINE_HEIGHT, Page, Placed
from xlgen.xlsx.theme import GREY, NAVY, RULE, SERIES_COLOURS

WIDTH, HEIGHT = 620, 340  # pixels


def add_charts(
    workbook: Any, worksheet: Any, page: Page, placed: Mapping[str, Placed], language: str
) -> None:
    row, column = page.chart_corner
    for chart in page.sheet.charts:
        drawn = _chart(workbook, chart, placed, language)
        options = {"object_position": 2, "description": say(chart.title, language)}
        worksheet.insert_chart(row, column, drawn, options)
        row += HEIGHT * 3 // 4 // LINE_HEIGHT + 1


def _chart(workbook: Any, chart: Chart, placed: Mapping[str, Placed], language: str) -> Any:
    drawn = workbook.add_chart({"type": "scatter", "subtype": "straight"})
    for index, series in enumerate(chart.series):
        drawn.add_series(_series(series, SERIES_COLOURS[index % len(SERIES_COLOURS)], placed, language))
    drawn.set_title({"name": say(chart.title, language), "name_font": {"size": 12, "color": NAVY}})
    # Labels stay at the edge: the axes would otherwise cross at y = 1 on a log scale, or at 0.
    axis = {
        "name_font": {"size": 10, "bold": False, "color": GREY},
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
        "label_position": "low",
        "crossing": "min",
    }
    x_axis = axis | {"name": say(chart.x_title, language), "num_format": "General"}
    if chart.x_range:
        x_axis |= {"min": chart.x_range[0], "max": chart.x_range[1]}
    drawn.set_x_axis(x_axis)
    y_axis = axis | {"name": say(chart.y_title, language), "num_format": chart.y_format}
    drawn.set_y_axis(y_axis | {"log_base": 10} if chart.log else y_axis)
    drawn.set_legend({"position": "bottom"})
    drawn.set_size({"width": WIDTH, "height": HEIGHT})
    return drawn


def _series(series: Series, colour: str, placed: Mapping[str, Placed], language: str) -> dict[str, Any]:
    x, y = placed[series.x], placed[series.y]
    name = say(series.label, language) if series.label or not y.label else [y.area.sheet, *y.label]
    options: dict[str, Any] = {
        "name": name,
        "categories": [x.area.sheet, *x.area.corners],
        "values": [y.area.sheet, *y.area.corners],
    }
    if series.style == "points":
        marker = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
        return options | {"line": {"none": True}, "marker": marker}
    dashed = series.style == "dashed"
    line = {"color": colour, "width": 1.25 if dashed else 2, "dash_type": "dash" if dashed else "solid"}
    return options | {"line": line}
