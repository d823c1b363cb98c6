"""Fatigue life of cast freight-bogie parts.

The names in `__all__`, and those that docs/python-api.md lists, are the public interface. The rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bogielife.common.errors import BogielifeError, ComputationError, InputError

if TYPE_CHECKING:
    from bogielife.api import run
    from bogielife.report.document import write_report
    from bogielife.report.scene import Scene
    from bogielife.report.viewer import view
    from bogielife.results.folder import open_run

__all__ = ["BogielifeError", "ComputationError", "InputError", "Scene", "open_run", "run", "view", "write_report"]

# Loaded on first use, so that small commands start quickly.
_LAZY = {
    "run": "bogielife.api",
    "open_run": "bogielife.results.folder",
    "write_report": "bogielife.report.document",
    "Scene": "bogielife.report.scene",
    "view": "bogielife.report.viewer",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'bogielife' has no attribute '{name}'")
    return getattr(import_module(_LAZY[name]), name)
