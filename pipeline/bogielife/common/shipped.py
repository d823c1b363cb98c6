"""Where the built-in parts, steel cards and examples are."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["geometry", "materials", "runs"]) -> Path:
    """The folder inside an installed wheel, or at the root of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "shipped" / folder
    return installed if installed.is_dir() else package.parents[1] / folder
