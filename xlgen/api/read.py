"""`read`: recompute a saved workbook and give its named cells."""

import warnings
from pathlib import Path

from xlgen.audit.inspection import Inspection
from xlgen.errors import refusal, require_known
from xlgen.kinds.shared.case.arguments import CellValues
from xlgen.sources.options import DataFrame
from xlgen.text import _, say
from xlgen.writing.frames import Named, frame_of


def read(book: str | Path, *names: str, set: CellValues | None = None) -> DataFrame:
    """A column for each name, recomputed from the file's formulas after `set` has changed any inputs.

    A matrix gives a column for each of its own. The file is not changed. Warns if the master check fails,
    or if a forecast's method does not cover the table shown.
    """
    inspection = Inspection(Path(book))
    entries = inspection.entries
    public = [name for name, entry in entries.items() if entry.defined == name]
    if not names:
        raise refusal("Name the cells to read from {book}: {items}.", book=book, items=", ".join(public))
    inspection.change(set or {})
    blocks = []
    for name in names:
        require_known(name, public, _("{book} has no name {name}.{near} Its names: {items}.", book=book))
        heads = inspection.values(entries[name].across) if len(entries[name].shape) == 2 else ()
        blocks.append(Named(name, inspection.values(name), heads))
    if inspection.broken_names or inspection.values("checks_ok") != [True]:
        warnings.warn(
            f"{book} fails its checks, so these figures may be wrong. Run xlgen verify.", stacklevel=2
        )
    if "forecast_status" in public:
        [status] = inspection.values("forecast_status")
        if status != say(_("OK"), inspection.record.language):
            warnings.warn(f"{book}: the forecast does not cover the year shown: {status}.", stacklevel=2)
    return frame_of(blocks)
