"""The viewer's window: a scene with a slider, buttons, keys and values on click."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkCellPicker

from bogielife.common.arrays import Floats
from bogielife.report.display import require_window
from bogielife.report.fields import FIELDS
from bogielife.report.part import require_shape
from bogielife.report.scene import Scene
from bogielife.report.style import BLUE, GREY, INK
from bogielife.results.folder import open_run

_FRAME_SECONDS = 0.3
# Pixels.
_MARGIN, _ROW, _CLICK = 12, 28, 4


class Viewer:
    """`buttons` maps each key to the text that does the same on a click."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.playing = scene, False
        self.buttons: dict[str, pv.Text] = {}
        self._actions: dict[str, Callable[[], None]] = {}
        self._stepped_at, self._pressed_at = 0.0, (0, 0)
        self._picked: Floats | None = None
        self._plane: Any = None
        self._slider: Any = None
        self.readout = scene.add_text((0.01, 0.985), 15, upright="top")
        self.readout.prop.background_color, self.readout.prop.background_opacity = "white", 0.8
        self._add_controls()
        self._update()

    def show(self) -> None:
        """Open the window, and return when it is closed."""
        window = self.scene.plotter.iren
        window.initialize()
        window.add_observer("TimerEvent", lambda *_: self._tick())
        window.create_timer(50)
        self.scene.plotter.show(title=f"bogielife: {self.scene.part.result['title']}")

    def _add_controls(self) -> None:
        scene, say, window = self.scene, self.scene.say, self.scene.plotter.iren
        # VTK's own keys would switch on stereo, wire frames and picking boxes.
        window.interactor.RemoveObservers("CharEvent")
        window.clear_key_event_callbacks()
        window.add_key_event("q", window.terminate_app)
        if len(scene.part.moments) > 1:
            self._add_slider()
            self._add_button("space", "", self._toggle_play)
            for key, step in (("Left", -1), ("Right", 1)):
                window.add_key_event(key, partial(self._step, step))
        self._add_button("w", say("Whole part"), scene.view_whole)
        self._add_button("h", say("Hot spot"), scene.view_hot_spot)
        self._add_button("s", say("Detail") if scene.part.flat else say("Section"), self._toggle_section)
        for number, name in reversed(list(enumerate(scene.fields, 1))):
            self._add_button(str(number), say(FIELDS[name].label), partial(scene.set_field, name), gap=12)
        window.add_observer("LeftButtonPressEvent", lambda *_: self._press())
        window.add_observer("LeftButtonReleaseEvent", lambda *_: self._release())

    def _add_button(self, key: str, label: str, action: Callable[[], None], gap: int = 0) -> None:
        button = self.scene.add_text((0, 0), 15)
        button.GetPositionCoordinate().SetCoordinateSystemToViewport()
        button.position = (_MARGIN, _MARGIN + gap + _ROW * len(self.buttons))
        button.input, button.prop.background_opacity = f" {key.upper()}  {label} ", 0.9

        def act() -> None:
            action()
            self._update()

        self.buttons[key], self._actions[key] = button, act
        self.scene.plotter.iren.add_key_event(key, act)

    def _add_slider(self) -> None:
        """It moves by computed steps, since a crack's last steps take a tiny share of the kilometres."""
        scene, last = self.scene, len(self.scene.part.moments) - 1
        widget = scene.plotter.add_slider_widget(
            self._slide, (0, last), last, pointa=(0.3, 0.07), pointb=(0.85, 0.07), interaction_event="always"
        )
        self._slider = widget.GetRepresentation()
        self._slider.ShowSliderLabelOff()
        self._slider.SetTubeWidth(0.008)
        self._slider.SetSliderWidth(0.03)
        self._slider.SetSliderLength(0.015)
        self._slider.GetTubeProperty().SetColor(*pv.Color(GREY).float_rgb)
        self._slider.GetSliderProperty().SetColor(*pv.Color(BLUE).float_rgb)
        for index in np.unique(np.linspace(0, last, 5).round().astype(int)):
            mark = scene.add_text((0.3 + 0.55 * index / last, 0.045), 13, "center", "top")
            mark.input = scene.say("{km} km", km=scene.say.number(scene.part.moments[index].km, 4))

    def _slide(self, value: float) -> None:
        if round(value) != self.scene.index:
            self.playing = False
            self.scene.set_index(round(value))
            self._update()

    def _step(self, step: int) -> None:
        self.scene.set_index(self.scene.index + step)
        self.playing &= self.scene.index < len(self.scene.part.moments) - 1
        self._stepped_at = time.monotonic()
        self._update()

    def _toggle_play(self) -> None:
        self.playing = not self.playing
        if self.playing and self.scene.index == len(self.scene.part.moments) - 1:
            self._step(-self.scene.index)

    def _tick(self) -> None:
        if self.playing and time.monotonic() - self._stepped_at > _FRAME_SECONDS:
            self._step(1)

    def _toggle_section(self) -> None:
        if self.scene.cut is None:
            self.scene.view_section()
        else:
            self.scene.set_section(None)

    def _place_plane(self) -> None:
        """Keep a handle on the scene's cut, by which it can be moved and tilted."""
        scene = self.scene
        if scene.cut is not None and self._plane is None:
            self._plane = scene.plotter.add_plane_widget(
                lambda normal, origin: scene.set_section(origin, normal),
                bounds=scene.part.grid.bounds,
                factor=1.05,
                color=INK,
                test_callback=False,
                outline_translation=False,
                outline_opacity=0.15,
            )
        if self._plane is not None:
            if scene.cut is not None:
                self._plane.SetOrigin(*scene.cut[0])
                self._plane.SetNormal(*scene.cut[1])
            self._plane.SetEnabled(scene.cut is not None)

    def _press(self) -> None:
        self._pressed_at = self.scene.plotter.iren.get_event_position()

    def _release(self) -> None:
        """A press and release in one place is a click; anything else has turned the part."""
        plotter = self.scene.plotter
        x, y = plotter.iren.get_event_position()
        if np.hypot(x - self._pressed_at[0], y - self._pressed_at[1]) > _CLICK:
            return
        for key, button in self.buttons.items():
            size = [0.0, 0.0]
            button.GetSize(plotter.renderer, size)
            if 0 <= x - button.position[0] <= size[0] and -4 <= y - button.position[1] < _ROW - 4:
                self._actions[key]()
                return
        picker = vtkCellPicker(tolerance=1e-6)
        hit = picker.Pick(x, y, 0, plotter.renderer)
        self._picked = np.array(picker.GetPickPosition()) if hit else None
        self._update()

    def _update(self) -> None:
        scene, say = self.scene, self.scene.say
        active = {str(scene.fields.index(scene.field) + 1): True, "s": scene.cut is not None, "space": self.playing}
        for key, button in self.buttons.items():
            button.prop.background_color, button.prop.color = (BLUE, "white") if active.get(key) else ("white", INK)
        if self._slider is not None:
            self._slider.SetValue(scene.index)
            self.buttons["space"].input = f" {say('Space')}  {say('Pause') if self.playing else say('Play')} "
        self._place_plane()
        self.readout.input = "\n".join(f" {line} " for line in self._readout_lines())
        scene.plotter.render()

    def _readout_lines(self) -> list[str]:
        say = self.scene.say
        if self._picked is None:
            return [say("Click the part for its values")]
        values = self.scene.values_at(self._picked)
        lines = [f"{say(FIELDS[name].label)}: {say.number(value)}" for name, value in values.items()]
        return [say("at {place} mm", place=say.vector(self._picked.tolist())), *lines]


def view(run: str | Path, *, language: str = "en") -> None:
    """Open a run folder in the viewer's window, and return when that is closed."""
    require_shape(open_run(run))
    require_window()
    Viewer(Scene(run, language=language, off_screen=False)).show()
