"""The look that all charts share, and their way out as SVG or PNG."""

import io
import re
import textwrap
from dataclasses import dataclass
from typing import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

Array = NDArray[np.float64]

INK, GREY, RED = "#1f2933", "#66717e", "#b3261e"
# These stay apart for colour-blind readers.
COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY, BROWN = (
    "#1f62a5", "#d9730d", "#11866f", "#8a56ac", "#4fa8d8", "#7a5c3a")
# Keeps a label legible where it lies over a line.
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.8}
WIDTH_INCHES = 9.0
PICTURE_PIXELS = 1100
LINE_INCHES = 0.16

matplotlib.rcdefaults()  # A user's matplotlibrc must not change the page.
matplotlib.rcParams.update({
    "text.parse_math": False,  # A dollar in a name is a dollar.
    "svg.fonttype": "none",  # Text stays text, and the browser finds the glyphs.
    "svg.hashsalt": "pwmstage",  # The same request gives the same bytes.
    "font.sans-serif": ["DejaVu Sans", "Verdana"], "font.size": 8.5,
    "text.color": INK, "axes.labelcolor": INK, "axes.edgecolor": GREY,
    "xtick.color": GREY, "ytick.color": GREY, "xtick.labelcolor": INK, "ytick.labelcolor": INK,
    "axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.7,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e4e7eb", "grid.linewidth": 0.6,
    "axes.titlesize": 8.5, "axes.titlelocation": "left",
    "axes.formatter.useoffset": False, "axes.formatter.limits": (-9, 9),
    "lines.linewidth": 1.2, "legend.frameon": False, "legend.borderaxespad": 0.1,
})


@dataclass(frozen=True)
class Chart:
    name: str  # Its id in the page
    title: str
    caption: str
    figure: Figure
    further_sheets: Sequence[Figure] = ()  # For panels that one printed page cannot hold

    def svgs(self) -> list[str]:
        """Elements to put in the page. Matplotlib has escaped the text in them."""
        return [self._svg(figure, f"{self.name}{sheet if sheet > 1 else ''}")
                for sheet, figure in enumerate([self.figure, *self.further_sheets], 1)]

    @staticmethod
    def _svg(figure: Figure, prefix: str) -> str:
        buffer = io.StringIO()
        figure.savefig(buffer, format="svg", dpi=130)
        document = buffer.getvalue()
        element = re.sub(r"<metadata>.*?</metadata>", "", document[document.index("<svg"):],
                         count=1, flags=re.DOTALL)
        # Like images would get the same id, which nothing refers to.
        element = re.sub(r'(<image [^>]*?) id="[^"]*"', r"\1", element)
        # Every chart numbers its ids from 1, and they share one page.
        return re.sub(r"<[^>]*>",
                      lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}-", tag[0]),
                      element)

    def png(self, heading: str, failures: Sequence[str] = (), left_out: str = "") -> bytes:
        """A picture has no page round it, so what the page would say goes under it."""
        heading = heading if len(heading) <= 80 else heading[:79] + "…"
        self.figure.suptitle(heading, x=0.01, ha="left", fontsize=11, fontweight="bold")
        lines = [(line, colour)
                 for text, colour in [*((each, RED) for each in failures),
                                      (f"{self.caption} {left_out}", GREY)]
                 for line in textwrap.wrap(text, 135, max_lines=6)]
        height = self.figure.get_figheight()
        for place, (line, colour) in enumerate(lines):
            self.figure.text(0.01, -(place + 1) * LINE_INCHES / height, line, color=colour,
                             in_layout=False)
        for legend in self.figure.legends:  # Or it would move down with the picture's edge.
            legend.set_bbox_to_anchor((0, 0, 1, 1), self.figure.transFigure)
        below = (len(lines) + 0.6) * LINE_INCHES if lines else 0
        buffer = io.BytesIO()
        # The program tells its own pictures by their width and resolution.
        self.figure.savefig(buffer, format="png", dpi=PICTURE_PIXELS / WIDTH_INCHES,
                            bbox_inches=Bbox([[0, -below], [WIDTH_INCHES, height]]),
                            pil_kwargs={"optimize": True})
        return buffer.getvalue()


def sheets_chart(name: str, title: str, caption: str, sheets: list[Figure]) -> Chart:
    return Chart(name, title, caption, sheets[0], sheets[1:])


def new_figure(height_inches: float) -> Figure:
    figure = Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def notice(text: str) -> Chart:
    """What a picture shows when there is nothing to plot."""
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, 120)][:30]
    figure = new_figure(0.8 + 0.17 * len(lines))
    axes = figure.subplots()
    axes.set_axis_off()
    axes.text(0, 1, "\n".join(lines), va="top", family="monospace", in_layout=False)
    return Chart("notice", "", "", figure)


def folded(name: str, letters: int) -> str:
    """Fits beside a panel, however long it is."""
    lines = textwrap.wrap(name, letters)
    return "\n".join(lines[:3]) + "…" * (len(lines) > 3)


def legend_above(axes: Axes) -> None:
    """Outside the plot, where it hides no data."""
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=6, borderpad=0.1)


def bank_style(place: int) -> dict[str, str]:
    """Tells sixteen banks apart, and is the same in every chart."""
    lap, colour = divmod(place, len(COLOURS))
    return {"color": COLOURS[colour], "linestyle": ("-", "-.", ":")[lap % 3]}


def keep_flat(axes: Axes) -> None:
    """Stops the vertical axis from magnifying a constant's rounding noise."""
    low, high = axes.dataLim.intervaly
    size = max(abs(low), abs(high))
    size = size if size > 1e-12 else 0  # Transforming a line at zero leaves some noise too.
    if high - low <= max(1e-7 * size, 1e-12):
        margin = 0.05 * size or 1
        axes.set_ylim(low - margin, high + margin)
