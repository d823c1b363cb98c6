"""Finding out whether VTK can draw, before it aborts the process in trying."""

import subprocess
import sys
from functools import cache

from bogielife.common.errors import ComputationError

_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
if window.SupportsOpenGL():
    print("draws with", window.GetClassName())
"""
# With no display, VTK falls back to one of these windows, which nobody can see.
_UNSEEN = ("EGL", "OSOpenGL")


def require_opengl(window: bool) -> None:
    answer = _probe()
    if "draws with" not in answer or (window and any(kind in answer for kind in _UNSEEN)):
        need = "a display with OpenGL 3.2" if window else "OpenGL 3.2"
        raise ComputationError(
            f"the viewer needs {need}, and found none. Use `bogielife report`: it needs neither display nor OpenGL, "
            "and its page has a 3D view."
        )


@cache
def _probe() -> str:
    try:
        done = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=120, check=False)
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout.decode(errors="replace")
