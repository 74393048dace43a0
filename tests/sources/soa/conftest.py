"""Small synthetic files in the SOA's two formats. Their figures are invented."""

import pytest

RATES = {60: "0.01", 61: "0.02", 62: "0.04", 63: "1"}


def _axis(name):
    return f"<AxisDef><AxisName>{name}</AxisName></AxisDef>"


def _cells(values):
    return "<Axis>" + "".join(f'<Y t="{key}">{value}</Y>' for key, value in values.items()) + "</Axis>"


def _sub_table(values, columns, scaling):
    if isinstance(next(iter(values.values())), dict):
        axes = _axis("Age") + _axis(columns)
        body = "".join(f'<Axis t="{age}">{_cells(row)}</Axis>' for age, row in values.items())
    else:
        axes, body = _axis("Age"), _cells(values)
    metadata = f"<MetaData><ScalingFactor>{scaling}</ScalingFactor>{axes}</MetaData>"
    return f"<Table>{metadata}<Values>{body}</Values></Table>"


@pytest.fixture
def xtbml(tmp_path):
    def write(*parts, name="Synthetic – Male", kind="Mortality", comments="", columns="Duration", scaling=0):
        tables = "\n".join(_sub_table(part, columns, scaling) for part in parts or [RATES])
        path = tmp_path / "synthetic.xml"
        path.write_text(
            f'<?xml version="1.0" encoding="utf-8"?>\n<XTbML><ContentClassification><TableName>{name}'
            f"</TableName><ContentType>{kind}</ContentType><Comments>{comments}</Comments>"
            f"</ContentClassification>\n{tables}</XTbML>",
            encoding="utf-8",
        )
        return path

    return write


@pytest.fixture
def export_text():
    return (
        'Table Name:,"Synthetic – Female, ANB"\nTable Identity:,999999\nProvider Name:,Nobody\n'
        "Content Type:,Insured Lives Mortality\n\n"
        "Table # ,1\nScaling Factor:,0\n"
        '"Row, Column (if applicable)->AxisName:",Age,Duration\n\n'
        "Row\\Column,1,2\n60,0.005,0.015\n61,0.008,0.03\n\n"
        "Table # ,2\nScaling Factor:,0\n"
        '"Row, Column (if applicable)->AxisName:",Age\n'
        '"Row, Column (if applicable)->MinScaleValue:",62\n'
        '"Row, Column (if applicable)->MaxScaleValue:",64\n\n'
        "Row\\Column,1\n62,0.2\n63,0.5\n64,1\n"
    )
