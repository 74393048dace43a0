"""The frozen recipes and workbooks of released versions: a small one of each kind."""

from pathlib import Path

RELEASES = Path(__file__).parent.parent / "releases"
FROZEN = RELEASES / "format-1"
RECIPES = sorted(FROZEN.glob("*.toml"))
