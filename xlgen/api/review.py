"""`review`: audit a mortality workbook that someone built by hand."""

from pathlib import Path

from xlgen.audit.findings import speaking
from xlgen.audit.review.report import Review, review_file
from xlgen.errors import refusal
from xlgen.recipes.following import table_source
from xlgen.sources.options import Source


def review(
    book: str | Path, *, table: Source | None = None, base_year: int | None = None, lang: str = "en"
) -> Review:
    """Check any workbook's runs of formulas, stored results, tables and projections. The file is not changed.

    Its figures are matched to the catalogue and to `table`, which is anything that `build` takes.
    Raises `InputError` if the file cannot be audited.
    """
    with speaking(lang):
        if table is None:
            if base_year is not None:
                raise refusal("--base-year is that of --table. Give both, or neither.")
            return review_file(Path(book), None, lang)
        source = table_source(table, "--table", base_year)
        return review_file(Path(book), (source.stem, source.read()), lang)
