"""Finding out whether a window can be opened, before VTK aborts the process in trying."""

import subprocess
import sys

from bogielife.common.errors import ComputationError

# With no display VTK falls back to a window that nobody can see.
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
unseen = any(kind in window.GetClassName() for kind in ("EGL", "OSOpenGL"))
print("ready" if not unseen and window.SupportsOpenGL() else "")
"""


def require_window() -> None:
    remedy = "`bogielife report` needs neither, and its page has a 3D view."
    try:
        answer = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=120, check=False).stdout
    except subprocess.TimeoutExpired:
        answer = b""
    if not answer.strip().endswith(b"ready"):
        raise ComputationError(f"no window can be opened: the viewer needs a display with OpenGL 3.2. {remedy}")
