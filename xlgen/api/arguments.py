"""Types and checks that the commands' arguments share."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from xlgen.errors import InputError, suggestion

if TYPE_CHECKING:
    from pandas import DataFrame
else:

    class DataFrame:
        """Stands in for pandas' frame in annotations, as importing pandas takes longer than a build."""


__all__ = ["DataFrame", "Inputs", "Source", "check_options", "merged_inputs"]

Source = str | Path | DataFrame
Inputs = Mapping[str, object]


def check_options(options: Mapping[str, object], known: type) -> None:
    """Python lets a misspelt keyword through `**options`."""
    for key in options:
        if key not in known.__annotations__:
            raise InputError(f"There is no option {key}.{suggestion(key, known.__annotations__)}")


def merged_inputs(set: Inputs | None, **flags: object) -> dict[str, object]:
    """The input cells given by `set` and by their own flags."""
    inputs = dict(set or {})
    for name, value in flags.items():
        if value is not None and str(inputs.setdefault(name, value)) != str(value):
            raise InputError(f"{name} is given twice, as {value} and as {inputs[name]}. Give it once.")
    return inputs
