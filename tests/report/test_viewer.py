"""The viewer in a real window under Xvfb, driven by mouse and keys."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageGrab

from bogielife.report.window import display
from bogielife.report.window.scene import SIZE

WIDTH, HEIGHT = SIZE
PATIENCE = 180
SCRIPT = """
import json, sys
import bogielife
scene = bogielife.Scene(sys.argv[1])
scene.set_field("young")
scene.set_km(0)
new = scene.values_at(scene.views.spot)
before = scene.screenshot()
scene.set_km(1e12)
assert (scene.screenshot() != before).any(axis=2).mean() > 0.01
scene.view_section()
with open(sys.argv[2], "wb") as file:
    file.write(scene._repr_png_())
print(json.dumps([new, scene.values_at(scene.part.centres[int(sys.argv[3])])]))
"""


@pytest.fixture(scope="module")
def screen():
    """The environment of a process on a fresh virtual screen."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    words = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-nolisten", "tcp"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


class Window:
    def __init__(self, process, state, screen):
        self.process, self._state, self._screen = process, state, screen

    def until(self, holds):
        state, deadline = None, time.monotonic() + PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            if self._state.exists() and holds(state := json.loads(self._state.read_text())):
                return state
            time.sleep(0.1)
        pytest.fail(f"The window never got there; its last state was {state}")

    def send(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self._screen, check=True)

    def click(self, x, y):
        """In pixels from the bottom left, as VTK counts."""
        self.send("mousemove", round(x), round(HEIGHT - 1 - y), "click", 1)

    def crack_pixels(self):
        picture = np.asarray(ImageGrab.grab(xdisplay=self._screen["DISPLAY"]), int)
        return int((np.abs(picture[..., :3] - (0, 162, 255)).max(axis=2) < 12).sum())


@pytest.fixture
def window(strap, screen, tmp_path):
    words = [sys.executable, Path(__file__).with_name("watched_viewer.py"), strap, tmp_path / "state.json"]
    with subprocess.Popen(words, env=screen) as process:
        yield Window(process, tmp_path / "state.json", screen)
        process.kill()


def test_the_window_answers_its_slider_buttons_and_keys(window, result):
    start = window.until(lambda state: state["cracked"])
    assert window.crack_pixels() > 20

    window.click(0.58 * WIDTH, 0.075 * HEIGHT)
    window.until(lambda state: state["km"] == result["initiation"]["km"] and not state["cracked"])
    assert window.crack_pixels() == 0

    window.click(*np.add(start["buttons"]["3"], 8))
    window.until(lambda state: state["field"] == "young")

    window.send("key", "h")
    close = window.until(lambda state: state["focus"] != start["focus"])
    assert np.linalg.norm(np.subtract(close["focus"], result["hot_spot"]["position"])) < 25

    window.send("key", "s")
    cut = window.until(lambda state: state["cut"] and state["focus"] != close["focus"])["cut"]
    window.click(0.52 * WIDTH, 0.58 * HEIGHT)
    window.until(lambda state: "Young's modulus E, GPa" in state["readout"])
    window.click(0.5 * WIDTH, 0.135 * HEIGHT)
    window.until(lambda state: state["cut"] != cut)

    window.send("key", "space")
    window.until(lambda state: state["cracked"])
    window.until(lambda state: not state["playing"] and state["km"] == pytest.approx(result["life"]["km"]))

    window.send("key", "q")
    assert window.process.wait(PATIENCE) == 0


def test_a_scene_from_python_gives_the_runs_values_and_a_notebook_picture(strap, result, screen, tmp_path):
    words = [sys.executable, "-c", SCRIPT, strap, tmp_path / "scene.png", str(result["hot_spot"]["element"])]
    new, failed = json.loads(subprocess.run(words, env=screen, stdout=subprocess.PIPE, check=True).stdout)
    assert (new["damage"], new["young"]) == pytest.approx((0, 210))
    last = result["history"][-1]
    assert (failed["stress"], failed["young"]) == pytest.approx((last["stress"], last["young"] / 1000))
    with Image.open(tmp_path / "scene.png") as picture:
        assert picture.size == SIZE
        assert len(picture.getcolors(WIDTH * HEIGHT)) > 500


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_view_says_what_to_use_instead(cli, strap, no_graphics):
    display._probe.cache_clear()
    done = cli("view", strap)
    assert done.code == 1
    assert "bogielife report" in done.err
