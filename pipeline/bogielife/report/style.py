"""The look of every plot. Draw and save inside `with plot_style():`."""

import io
import math
from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from bogielife.report.language import Language, marked, power_of_ten

# Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
BLUE, RED, GREEN, ORANGE, SKY, PINK = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#cc79a7"
INK, GREY = "#1c2530", "#7d8894"
WIDTH, DPI = 9.0, 170

_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    # Users' names may hold a dollar sign.
    "text.parse_math": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, SKY, PINK]),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "grid.color": "#e4e8ec",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.8,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
}
_DISTANCES = ((1e6, marked("million km")), (1e3, marked("thousand km")))


def plot_style() -> AbstractContextManager[None]:
    """The house style, whatever the user's own matplotlibrc says."""
    defaults: dict[Any, Any] = {key: value for key, value in mpl.rcParamsDefault.items() if "backend" not in key}
    return mpl.rc_context(defaults | _STYLE)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    """Sizes are in inches. The default width fills the page."""
    return Figure(figsize=(width, height), dpi=DPI, layout="constrained")


def number_ticks(axis: Axis, say: Language) -> None:
    """Label an axis with the language's separators. Call it after the axis has its scale and limits."""
    if axis.get_scale() != "log":
        axis.set_major_formatter(FuncFormatter(lambda value, _: say.number(round(value, 12), 7)))
        return
    low, high = sorted(axis.get_view_interval())
    plain = low >= 1e-3 and high <= 1e5

    def label(value: float, _: int) -> str:
        return say.number(value) if plain else power_of_ten(round(math.log10(value)))

    def between(value: float, _: int) -> str:
        return say.number(value) if f"{value:e}"[0] in "235" or high < 4 * low else ""

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(FuncFormatter(between) if high < 30 * low else NullFormatter())


def distance_unit(km: float, say: Language) -> tuple[float, str]:
    """The kilometres in a unit that suits distances up to `km`, and its name."""
    return next(((size, say(name)) for size, name in _DISTANCES if km >= 3 * size), (1.0, say("km")))


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
