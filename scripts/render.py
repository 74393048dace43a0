"""Render a workbook's sheets to PNG, to look at them: python scripts/render.py BOOK FOLDER

Needs LibreOffice and Poppler's pdftoppm. Only the first printed page of each sheet is kept.
"""

import subprocess
import sys
from pathlib import Path

import openpyxl

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.support import office


def render(book: Path, folder: Path) -> None:
    [pdf] = office.converted([book], folder, "pdf")
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, check=True).stdout.decode()
    if "###" in text:
        print("Some cell shows ###.")
    footers = [page.strip().rpartition("\n")[2].strip() for page in text.split("\f")]
    for number, sheet in enumerate(openpyxl.load_workbook(book, read_only=True).sheetnames, 1):
        page = str(1 + next(index for index, footer in enumerate(footers) if footer.split("  ")[0] == sheet))
        image = folder / f"{book.stem}-{number:02}"
        subprocess.run(
            ["pdftoppm", "-png", "-r", "130", "-f", page, "-l", page, "-singlefile", pdf, image], check=True
        )
        print(f"{image}.png  {sheet}")


if __name__ == "__main__":
    render(Path(sys.argv[1]), Path(sys.argv[2]))
