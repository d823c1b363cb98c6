"""`bogielife view`, which keeps writing what its window shows to a file: watched_viewer.py RUN FILE"""

import json
import sys
from pathlib import Path

from bogielife.cli.app import main
from bogielife.common.files import write_text
from bogielife.report.window.viewer import Viewer

show = Viewer.show


def watched(viewer):
    scene = viewer.scene

    def tell(*_):
        state = {
            "field": scene.field,
            "km": scene.moment.km,
            "cracked": bool(scene.moment.fronts),
            "playing": viewer.playing,
            "cut": scene.cut and scene.cut[0].tolist(),
            "focus": scene.plotter.camera.focal_point,
            "readout": viewer.readout.input,
            "buttons": {key: button.position for key, button in viewer.buttons.items()},
        }
        write_text(Path(sys.argv[2]), json.dumps(state))

    scene.plotter.iren.add_observer("TimerEvent", tell)
    show(viewer)


Viewer.show = watched
main(["view", sys.argv[1]])
