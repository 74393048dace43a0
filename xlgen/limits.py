"""Bounds on the files that xlgen opens, far above real use, so that a wrong file is refused quickly."""

import zipfile
from pathlib import Path

from xlgen.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_CELLS = 20_000_000


def check_file(path: Path) -> None:
    """Refuse a file that is missing, unreadable, empty or too large, packed or unpacked."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        size = path.stat().st_size
        with path.open("rb") as file:
            packed = file.read(2) == b"PK"
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{path}: the file cannot be opened ({error}). Check that you may read it."
        ) from None
    if size == 0:
        raise InputError(f"{path}: the file is empty. Save or download it again.")
    _check_size(path, "is", size, MAX_FILE_BYTES)
    if packed:
        _check_size(path, "unpacks to", _unpacked_size(path), MAX_UNPACKED_BYTES)


def _unpacked_size(path: Path) -> int:
    try:
        with zipfile.ZipFile(path) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return 0  # the reader that opens it says what is wrong with it


def _check_size(path: Path, verb: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{path}: the file {verb} {size / MEGABYTE:,.0f} MB, over the limit of {limit // MEGABYTE} MB. "
            "Save a copy that holds only the sheets and rows you need."
        )
