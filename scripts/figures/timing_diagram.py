"""A timing diagram: named rows, added from the top down, over one time axis."""

from itertools import groupby
from typing import Sequence

import numpy as np

from canvas import ON_WHITE, arrow, label, sheet, svg
from drawing import BLUE, GREY, INK, ORANGE, RED
from simulator import Values

ROW_INCHES = 0.22  # The height of a logic signal, which is the unit of y
GAP = 0.65


class Diagram:
    """Each method that adds a row returns the y of its foot, for marks to be placed by."""

    def __init__(self, end: float, start: float = 0, unit: str = "Timer clock") -> None:
        self.figure = sheet(1)
        self.axes = self.figure.subplots()
        self.axes.set(xlim=(start, end), yticks=[], xlabel=unit)
        self.axes.spines["left"].set_visible(False)
        self.start, self.end = start, end
        self.foot = 0.0

    @property
    def clocks(self) -> int:
        return round(self.end)

    @classmethod
    def of_clocks(cls, clocks: int, names: Sequence[str] = ()) -> "Diagram":
        """A column for each clock, with its number under its middle."""
        diagram = cls(clocks)
        diagram.axes.set_xticks(np.arange(clocks + 1), [])
        diagram.axes.set_xticks(np.arange(clocks) + 0.5, names or range(clocks), minor=True)
        diagram.axes.tick_params(axis="x", which="minor", length=0, labelsize=8.5)
        return diagram

    def space(self, size: float = 1) -> float:
        self.foot -= size
        return self.foot

    def heading(self, words: str) -> None:
        self.axes.text(self.start, self.space(1.5), words, fontweight="bold", bbox=ON_WHITE)

    def row(self, name: str, size: float = 1) -> float:
        foot = self.space(size + GAP)
        label(self.axes, self.start, foot + size / 2, name, "left")
        return foot

    def logic(self, name: str, time: Values, level: Values, colour: str = BLUE) -> float:
        foot = self.row(name)
        first = level[time <= self.start][-1]
        changes = (np.diff(level, prepend=level[0]) != 0) & (time > self.start) & (time < self.end)
        time = np.array([self.start, *time[changes], self.end])
        levels = [first, *level[changes]]
        level = foot + np.array([*levels, levels[-1]])
        self.axes.fill_between(time, foot, level, step="post", color=colour, alpha=0.12, lw=0)
        self.axes.step(time, level, where="post", color=colour)
        return foot

    def events(self, name: str, times: Sequence[float]) -> float:
        foot = self.row(name)
        self.axes.hlines(foot, self.start, self.end, color=GREY, linewidth=0.7)
        for at in times:
            self.axes.vlines(at, foot, foot + 0.7, color=INK, clip_on=False)
            self.axes.plot(at, foot + 0.8, "^", color=INK, markersize=5, clip_on=False)
        return foot

    def register(self, name: str, values: Sequence[int]) -> float:
        """A value for each clock, drawn as a box for as long as it holds."""
        foot = self.row(name)
        left = 0
        for value, run in groupby(values):
            right = left + len(list(run))
            tip = self.end / 200
            self.axes.fill([left, left + tip, right - tip, right, right - tip, left + tip],
                           foot + np.array([0.5, 1, 1, 0.5, 0, 0]), facecolor="white",
                           edgecolor=INK, linewidth=0.9, zorder=2)
            self.axes.text((left + right) / 2, foot + 0.45, value, ha="center", va="center")
            left = right
        return foot

    def counter(self, counts: Sequence[int], compare: int | None = None) -> float:
        """CNT as a staircase with its value on each step, and CCR1 as a dashed line."""
        step = min(0.5, 2.8 / max(counts))
        self.space(0.4)
        foot = self.row("CNT", step * max(counts))
        levels = foot + step * np.array([*counts, counts[-1]])
        self.axes.step(np.arange(len(levels)), levels, where="post", color=INK, linewidth=1.2)
        for clock, count in enumerate(counts):
            self.axes.text(clock + 0.5, levels[clock] + 0.12, count, ha="center", fontsize=8.5,
                           bbox=dict(ON_WHITE, pad=0), zorder=1.9)
        if compare is not None:
            level = foot + step * compare
            self.axes.axhline(level, color=ORANGE, linestyle="--", linewidth=0.9, zorder=1.8)
            label(self.axes, self.end, level, f"CCR1 = {compare}", "right", ORANGE)
        return foot

    def shade(self, start: float, end: float, foot: float, top: float) -> None:
        self.axes.fill_between([start, end], foot, top, color=ORANGE, alpha=0.2, linewidth=0)

    def callout(self, at: float, words: str) -> None:
        """A row with a note whose arrow points down at a moment."""
        foot = self.space(1.7)
        arrow(self.axes, (at, foot + 0.5), (at, foot - 0.5), "-|>", RED)
        label(self.axes, at, foot + 0.5, words, "above", RED)

    def svg(self) -> str:
        self.axes.set_ylim(self.foot - 0.5, 0)
        self.figure.set_figheight(0.6 - ROW_INCHES * self.foot)
        return svg(self.figure)
