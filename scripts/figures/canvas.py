"""What all the pictures share: their size, their dimension arrows, and their way out as SVG."""

import io
import re

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drawing import INK

WIDTH_INCHES = 8.4  # About 800 pixels
ON_WHITE = {"facecolor": "white", "edgecolor": "none", "pad": 1}

matplotlib.rcParams.update({"font.size": 9.5, "axes.titlesize": 9.5, "axes.titleweight": "bold",
                            "lines.linewidth": 1.5, "figure.constrained_layout.w_pad": 0.12,
                            "figure.constrained_layout.h_pad": 0.06})


def sheet(height_inches: float) -> Figure:
    return Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained", facecolor="white")


def svg(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg")
    text = re.sub(r"<metadata>.*?</metadata>", "", buffer.getvalue(), flags=re.DOTALL)
    # The ids of clipping boxes are hashes of floats whose last bits vary from run to run.
    for number, name in enumerate(re.findall(r'<clipPath id="(\w+)"', text)):
        text = text.replace(name, f"clip{number}")
    text = re.sub(r'(?<= d=")[^"]*', _short_path, text[text.index("<svg"):])
    return re.sub(r"\s*\n\s*", "\n", text)


def _short_path(path: re.Match[str]) -> str:
    return " ".join(re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.2f}", path[0]).split())


def arrow(axes: Axes, start: tuple[float, float], end: tuple[float, float],
          style: str = "<|-|>", colour: str = INK) -> None:
    axes.annotate("", end, start, annotation_clip=False, arrowprops={
        "arrowstyle": style, "color": colour, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0,
        "mutation_scale": 8})


def label(axes: Axes, x: float, y: float, words: str, side: str, colour: str = INK) -> None:
    """Writes "above", "below", "left" or "right" of a point."""
    offset, across, upright = {"above": ((0, 3), "center", "bottom"),
                               "below": ((0, -4), "center", "top"),
                               "left": ((-7, 0), "right", "center"),
                               "right": ((5, 0), "left", "center")}[side]
    axes.annotate(words, (x, y), offset, textcoords="offset points", ha=across, va=upright,
                  color=colour, bbox=ON_WHITE, annotation_clip=False, zorder=1.9)


def width(axes: Axes, start: float, end: float, y: float, words: str, side: str = "above") -> None:
    """Dimensions a time."""
    arrow(axes, (start, y), (end, y))
    label(axes, {"left": start, "right": end}.get(side, (start + end) / 2), y, words, side)


def height(axes: Axes, x: float, low: float, high: float, words: str, side: str = "right") -> None:
    """Dimensions a current or a voltage."""
    arrow(axes, (x, low), (x, high))
    label(axes, x, (low + high) / 2, words, side)
