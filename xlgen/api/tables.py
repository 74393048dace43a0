"""`tables`: list or search the catalogue."""

from xlgen.api.arguments import DataFrame
from xlgen.errors import InputError
from xlgen.sources import catalogue


def tables(word: str | None = None) -> DataFrame:
    """The catalogue's tables, by name, title, kind and base year. A word searches the SOA's tables too."""
    import pandas

    rows = [
        (entry.name, str(entry.title), "generational table", entry.base_year)
        for entry in catalogue.ENTRIES
        if not word or _matches(entry, word)
    ]
    frame = pandas.DataFrame(
        [*rows, *(_soa_rows(word) if word else [])], columns=["name", "title", "kind", "base_year"]
    )
    return frame.astype({"base_year": "Int64"})


def _matches(entry: catalogue.Entry, word: str) -> bool:
    text = catalogue.simplified(f"{entry.name} {entry.title}")
    if all(catalogue.simplified(each) in text for each in word.split()):
        return True
    try:
        return catalogue.find(word)[0] is entry
    except InputError:
        return False


def _soa_rows(word: str) -> list[tuple[str, str, str, None]]:
    from xlgen.sources.soa import search_soa

    return [(f"soa:{entry.id}", entry.name, entry.content_type, None) for entry in search_soa(word)]
