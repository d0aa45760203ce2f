"""Draws limits across a chart."""

import math
from dataclasses import dataclass
from typing import Sequence

from matplotlib.axes import Axes

from drawing import BACKING, INK, RED
from quantities import brief


@dataclass(frozen=True)
class Limit:
    level: float  # In SI units
    is_upper: bool
    fails: bool
    remark: str = ""
    is_named_left: bool = False

    @property
    def colour(self) -> str:
        return RED if self.fails else INK

    def words(self, unit: str) -> str:
        level = brief(self.level, unit)
        return f"{'at most' if self.is_upper else 'at least'} {level} {self.remark}".strip()


def _is_in_reach(level: float, low: float, high: float, reach: float) -> bool:
    """A constant has no shape to lose."""
    is_flat = high - low <= 1e-7 * max(abs(low), abs(high))
    return is_flat or max(high, level) - min(low, level) <= reach * (high - low)


def draw_levels(axes: Axes, limits: Sequence[Limit], factor: float, unit: str, name: str,
                reach: float = math.inf) -> None:
    """One that would stretch the axis to over `reach` times the data's span is only named."""
    low, high = axes.dataLim.intervaly
    for place, limit in enumerate(limits):
        level = limit.level * factor
        x, side = (0.005, "left") if limit.is_named_left else (0.995, "right")
        style = {"color": limit.colour, "fontsize": 7.5, "ha": side, "bbox": BACKING,
                 "textcoords": "offset points", "annotation_clip": False, "in_layout": False}
        if _is_in_reach(level, low, high, reach):
            axes.axhline(level, color=limit.colour, linewidth=1, linestyle=(0, (6, 2, 1, 2)),
                         gid=f"limit-{name}-{place}")
            axes.update_datalim([(0, level)], updatex=False)
            axes.annotate(limit.words(unit), (x, level), xycoords=("axes fraction", "data"),
                          xytext=(0, 2.5 if limit.is_upper else -2.5),
                          va="bottom" if limit.is_upper else "top", **style)
        else:
            is_above = level > high
            axes.annotate(f"{'↑' if is_above else '↓'} {limit.words(unit)}, off the scale",
                          (x, float(is_above)), xycoords="axes fraction",
                          xytext=(0, 0 if is_above else 2),
                          va="top" if is_above else "bottom", **style)
    if limits:
        axes.margins(y=0.2)  # Room for the words
        axes.autoscale_view(scalex=False)


def draw_uprights(axes: Axes, limits: Sequence[Limit], factor: float, name: str,
                  reach: float) -> None:
    """For a figure that runs along x. The caller names them."""
    low, high = axes.dataLim.intervalx
    for place, limit in enumerate(limits):
        if _is_in_reach(limit.level * factor, low, high, reach):
            axes.axvline(limit.level * factor, color=limit.colour, linewidth=1,
                         linestyle=(0, (6, 2, 1, 2)), gid=f"limit-{name}-{place}")
