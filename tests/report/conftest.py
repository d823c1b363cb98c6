from pathlib import Path

import pytest

import bogielife
from bogielife.report import figures, style

HERE = Path(__file__).parent


@pytest.fixture(scope="session", autouse=True)
def few_small_pictures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(figures, "_MOST_FRAMES", 3)
        patch.setattr(style, "DPI", 50)
        yield


@pytest.fixture(scope="session")
def strap(tmp_path_factory):
    """A solid's run folder, from new to fracture."""
    folder = tmp_path_factory.mktemp("strap")
    bogielife.run(HERE / "strap.toml", folder)
    return folder


@pytest.fixture(scope="session")
def result(strap):
    return bogielife.open_run(strap).result


@pytest.fixture(scope="session")
def report(strap):
    return bogielife.write_report(strap)


@pytest.fixture
def no_graphics(monkeypatch):
    """For child processes: no display, and no OpenGL driver to be found."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    for name in ("LIBGL_DRIVERS_PATH", "__EGL_VENDOR_LIBRARY_FILENAMES"):
        monkeypatch.setenv(name, "missing")
