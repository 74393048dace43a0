"""`tables`: list or search the catalogue."""

from xlgen.sources.listing import listing
from xlgen.sources.options import DataFrame


def tables(word: str | None = None) -> DataFrame:
    """The catalogue's tables, by name, title, kind, base year and use: annuities or death cover.

    A word searches the SOA's tables too.
    """
    import pandas

    frame = pandas.DataFrame(listing(word), columns=["name", "title", "kind", "base_year", "use"])
    return frame.astype({"base_year": "Int64"})
