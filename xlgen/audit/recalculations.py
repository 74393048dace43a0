"""Recalculate a workbook at its own inputs and at each probe, with as little waiting as may be."""

import os
from collections import deque
from collections.abc import Iterator

from xlgen.audit.engine import Engine
from xlgen.audit.inspection import Inspection, Results
from xlgen.audit.package import Place
from xlgen.audit.probing import Probe
from xlgen.sheets.wording import Value

SHARED_BY_TWO = range(50_000, 1_000_000)
"""The counts of formulas that get a second engine. Fewer do not repay its start, and more take too much memory."""


class Recalculations:
    """The results at the workbook's own inputs, and then at each probe.

    An engine is given its next probe before its results are handed over, so that it runs while they are compared.
    One engine keeps little more than one core busy, so a large workbook's probes are shared with a second.
    """

    def __init__(self, inspection: Inspection, probes: Iterator[Probe]) -> None:
        self._inspection, self._probes = inspection, probes
        self._running: deque[tuple[Probe | None, Engine]] = deque([(None, inspection.engine)])
        is_shared = inspection.formula_count in SHARED_BY_TWO and (os.cpu_count() or 1) > 1
        if is_shared and (first := next(probes, None)):
            self._running.append((first, inspection.engine.twin(self._typed_for(first))))

    def __iter__(self) -> "Recalculations":
        return self

    def __next__(self) -> tuple[Probe | None, Results]:
        if not self._running:
            raise StopIteration
        (probe, engine), following = self._running.popleft(), next(self._probes, None)
        results = self._inspection.results(engine)
        if following:
            engine.change(self._typed_for(following), with_formulas=False)
            self._running.append((following, engine))
        return probe, results

    def _typed_for(self, probe: Probe) -> dict[Place, Value]:
        return self._inspection.typed_in(probe.model.case.inputs, probe.edits)
