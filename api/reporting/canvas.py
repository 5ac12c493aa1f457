"""The look that all figures share, and their way into a page."""

import io
import re

import matplotlib as mpl
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart.
INK, GREY, PALE = "#1c2530", "#6b7685", "#e6eaf0"
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"


def new_axes(x_label: str, y_label: str, width: float = 9.4, height: float = 4.4) -> Axes:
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


def as_svg(axes: Axes, label: str, simulated: bool) -> Markup:
    """A simulated figure says so itself, for figures get copied out of reports."""
    if simulated:
        axes.set_title("Simulated", loc="right", fontsize=8, color=GREY)
    figure = axes.figure
    assert isinstance(figure, Figure)
    buffer = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": label}):
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure.savefig(buffer, format="svg", metadata=metadata, dpi=200)
    svg = buffer.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    return Markup(svg.replace("<svg", f'<svg role="img" aria-label="{escape(label)}"', 1))
