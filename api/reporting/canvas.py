"""The look that all figures share, and their way into a page."""

import io
import math
import re
import threading
import warnings
from typing import Any, Literal

import matplotlib as mpl
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import (
    LogLocator,
    MaxNLocator,
    NullFormatter,
    NullLocator,
    StrMethodFormatter,
)

# Okabe and Ito's colours, which colour-blind readers can tell apart.
INK, GREY, PALE = "#1c2530", "#6b7685", "#e6eaf0"
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
COLOURS = BLUE, RED, GREEN, PURPLE, ORANGE, "#56b4e9", INK
# Past this many points a plot is drawn as pixels, to keep the page small.
MANY = 1500
# matplotlib's settings and its formula parser are shared by all threads.
_DRAWING = threading.Lock()


def new_axes(x_label: str, y_label: str, width: float = 8.0, height: float = 4.0) -> Axes:
    """Sizes are in inches. A page is 8 wide, and two figures of about 4.4 share a line."""
    axes = Figure((width, height), layout="constrained").add_subplot()
    axes.set_xlabel(x_label, color=INK)
    axes.set_ylabel(y_label, color=INK)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=9)
    axes.grid(color=PALE, linewidth=0.8)
    axes.set_axisbelow(True)
    return axes


def whole_numbers() -> StrMethodFormatter:
    return StrMethodFormatter("{x:,.0f}")


def literal(text: str, longest: int = 40) -> str:
    """A user's words for a label, where a dollar sign would otherwise start a formula."""
    text = "".join(letter if letter.isprintable() else " " for letter in text).lstrip("_")
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


def log_scale(axes: Axes, which: Literal["x", "y"], low: float, high: float) -> None:
    """A logarithmic axis from `low` to `high`, with enough labels however short it is."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis = axes.xaxis if which == "x" else axes.yaxis
    decades = math.log10(high / low)
    axis.set_minor_formatter(NullFormatter())
    if decades < 0.7:
        axis.set_major_locator(MaxNLocator(7 if which == "y" else 5, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(NullLocator())
    elif decades < 2.4:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 1.6 else (1, 3)))
    if decades < 2.4:
        plain = low > 1e-3 and high < 1e6
        axis.set_major_formatter(StrMethodFormatter("{x:,.10g}") if plain else _power_of_ten)


def _power_of_ten(value: float, _: float) -> str:
    digits, exponent = f"{value:.3e}".split("e")
    factor = "" if float(digits) == 1 else rf"{float(digits):g}{{\times}}"
    return rf"$\mathdefault{{{factor}10^{{{int(exponent)}}}}}$"


def inches(axes: Axes) -> float:
    return float(_figure(axes).get_figwidth())


def as_svg(axes: Axes, label: str, simulated: bool) -> Markup:
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    svg = _saved(axes, simulated, label, format="svg", metadata=metadata, dpi=200).decode()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    words = escape("".join(filter(str.isprintable, label)))
    return Markup(svg.replace("<svg", f'<svg role="img" aria-label="{words}"', 1))


def as_png(axes: Axes, simulated: bool) -> bytes:
    return _saved(axes, simulated, "", format="png", dpi=150)


def _figure(axes: Axes) -> Figure:
    assert isinstance(axes.figure, Figure)
    return axes.figure


def _saved(axes: Axes, simulated: bool, salt: str, **options: Any) -> bytes:
    """A simulated figure says so itself, for figures get copied out of reports."""
    if simulated:
        axes.set_title("Simulated", loc="right", fontsize=8, color=GREY)
    buffer = io.BytesIO()
    settings = mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": ascii(salt)})
    with _DRAWING, settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _figure(axes).savefig(buffer, **options)
    return buffer.getvalue()
