"""Put bytes on disk without ever losing what was there."""

import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from xlgen.errors import refusal

DEFAULT_FOLDER = Path("output")


def destination(output: str | Path | None, stem: str) -> Path:
    """`output` as a workbook's path. With none, or with a folder, the file is named after `stem`."""
    name = (re.sub(r"[^\w.]+", "-", stem).strip("-.")[:100] or "workbook") + ".xlsx"
    if output is None:
        return DEFAULT_FOLDER / name
    path = Path(output)
    if os.path.isdir(path) or str(output).endswith(("/", os.sep)):  # noqa: PTH112 (never raises)
        return path / name
    if path.suffix and path.suffix.lower() != ".xlsx":
        raise refusal(
            "{path}: xlgen writes .xlsx workbooks, which Excel opens under no other ending. Use .xlsx.",
            path=path,
        )
    return path if path.suffix else path.with_suffix(".xlsx")


def check_replaceable(path: Path, force: bool, is_ours: Callable[[Path], bool]) -> None:
    if not force and os.path.exists(path) and not is_ours(path):  # noqa: PTH110 (never raises)
        raise refusal(
            "{path} exists, and has been changed since xlgen wrote it, or is not xlgen's. Choose another "
            "name, or add --force to replace it.",
            path=path,
        )


def save(path: Path, content: bytes) -> None:
    """Write under a temporary name and then rename, so that a failure leaves the previous file whole."""
    temporary = path.with_name(f".xlgen-{os.getpid()}-{id(content):x}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            if path.exists():  # whoever kept the old file private meant the new one too
                shutil.copymode(path, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except PermissionError:
        raise refusal(
            "{path} cannot be written. If it is open in Excel, close it. Otherwise choose a folder that "
            "you may write to.",
            path=path,
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal(
            "{path} cannot be written: {cause}. Choose another place with -o.", path=path, cause=cause
        ) from None
    finally:
        with suppress(OSError, ValueError):
            temporary.unlink()
