import pytest

import xlgen
from xlgen.sources import catalogue


@pytest.mark.parametrize(
    ("typed", "name", "sex"),
    [
        ("PERF2000C", "permf2000c", "female"),
        ("PERM 2000-C", "permf2000c", "male"),
        ("PERM/F 2000 C", "permf2000c", None),
        ("PER2020_Ind_1er.orden", "per2020-ind-1", None),
        ("PERF2020_Col_2º.orden", "per2020-col-2", "female"),
        ("per2020 colectivos primer orden", "per2020-col-1", None),
        ("AVÖ 2005 R", "avoe2005r", None),
        ("2012 IAR", "iar2012", None),
        *((entry.name, entry.name, None) for entry in catalogue.ENTRIES),
    ],
)
def test_names_as_people_type_them(typed, name, sex):
    entry, chosen = catalogue.find(typed)
    assert (entry.name, chosen) == (name, sex)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("per2020-ind", "Did you mean per2020-ind-1 or per2020-ind-2"),
        ("permf200c", "Did you mean permf2000c"),
        ("PERM/F 2000 P", "Bring it as a CSV or Excel file.*--base-year 2000"),
        ("DAV 2004 R", "Bring it as a CSV or Excel file.*--base-year 1999"),
        ("zzz", "xlgen tables"),
    ],
)
def test_other_names_get_help(typed, message):
    with pytest.raises(xlgen.InputError, match=message):
        catalogue.find(typed)


def test_figures_are_as_printed_and_come_with_their_caveat():
    reading = catalogue.load("permf2000c")
    assert (reading.figures.qx["male"][0], reading.figures.trend["female"][0]) == (0.006487, 0.04)
    assert "not checked against the official gazette" in " ".join(map(str, reading.notes))


def test_search_covers_the_catalogue_and_the_soa_set():
    assert xlgen.tables()["name"].tolist() == [entry.name for entry in catalogue.ENTRIES]
    assert {"avoe2005r", "soa:2959"} <= set(xlgen.tables("avo 2005")["name"])
    assert xlgen.tables("PERF2000C")["name"].tolist() == ["permf2000c"]
