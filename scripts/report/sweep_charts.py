"""Curves, heat maps and histograms of a sweep."""

import math
import textwrap
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from drawing import BLUE, COLOURS, GREY, INK, RED, Array, keep_flat
from limit_lines import draw_levels, draw_uprights
from quantities import engineering, scale_for
from sweep_axes import MOST_NAMED_TICKS, lay_out_key, make_logarithmic, name_ticks
from sweep_axes import panels_for, scale_of
from sweep_digest import SweepDigest
from sweep_figures import NOISE, Place, Samples, SweptFigure
from sweep_keys import MOST_CURVES, Key

MOST_MARKED_POINTS = 30
MOST_CROSSES_A_SIDE = 16
OUTLINE = "#f0452f"  # A red that shows on dark cells
RING = {"linestyle": "none", "marker": "o", "markerfacecolor": "none", "markersize": 8}
HISTOGRAM_REACH = 6.0  # The samples keep at least a sixth of their panel.


def _values(figure: SweptFigure, places: list[Place], which: str) -> Array:
    """NaN, which leaves a gap, where no row has the figure."""
    return np.array([getattr(figure.cells.get(place), which, math.nan) for place in places])


def _curve_places(across: Optional[Key]) -> list[int]:
    places = across.places() if across else [0]
    if len(places) <= MOST_CURVES:
        return places
    return [places[round(step * (len(places) - 1) / 4)] for step in range(5)]


def _mark_other_failures(axes: Axes, digest: SweepDigest, x: dict[int, float],
                         factor: float) -> None:
    """On the first panel, so that it has every failure, those of curves that are not drawn too."""
    figure, drawn = digest.figures[0], _curve_places(digest.across)
    places = digest.failing_elsewhere() + [place for place in figure.failing
                                           if place[1] not in drawn]
    if places:
        axes.plot([x[along] for along, _ in places], _values(figure, places, "worst") * factor,
                  color=RED, gid="other-failures", **RING)
    if errors := sorted({x[along] for along, _ in digest.places["error"]}):
        axes.plot(errors, np.zeros(len(errors)), "^", color=RED, gid="errors",
                  transform=axes.get_xaxis_transform(), clip_on=False)


def _draw_curves(axes: Axes, figure: SweptFigure, along: Key, digest: SweepDigest) -> None:
    positions = lay_out_key(axes.xaxis, along)
    scale = scale_of(figure)
    extremes = np.array([end for cell in figure.cells.values() for end in (cell.worst, cell.best)]
                        + [limit.level for limit in figure.limits])
    if axes.get_xscale() == "log" and NOISE < np.min(extremes) < np.max(extremes) / 50:
        scale = scale_for(1, figure.unit)
        make_logarithmic(axes.yaxis, extremes, "" if scale.factor != 1 else figure.unit)
    is_sparse = len(positions) <= MOST_MARKED_POINTS
    for curve, colour in zip(_curve_places(digest.across), COLOURS):
        places = [(place, curve) for place in along.places()]
        worst, best, predicted = (_values(figure, places, which) * scale.factor
                                  for which in ("worst", "best", "predicted"))
        # A point between two gaps has no line to show it.
        is_gap = np.pad(np.isnan(worst), 1, constant_values=True)
        axes.plot(positions, worst, "o-" if along.is_number else "o", color=colour,
                  markersize=3 if along.is_number else 6, gid=f"{figure.path}-{curve}",
                  markevery=list((is_gap[:-2] & is_gap[2:]) | is_sparse))
        if not digest.across and np.any(np.abs(worst - best) > 0):  # Several bands would blur.
            if along.is_number:
                axes.fill_between(positions, best, worst, color=colour, alpha=0.15, linewidth=0)
            else:
                axes.vlines(positions, best, worst, color=colour, alpha=0.25, linewidth=6)
        if not np.all(np.isnan(predicted)):
            axes.plot(positions, predicted, "--" if along.is_number else "_", markersize=16,
                      color=colour if digest.across else INK, linewidth=1,
                      gid=f"{figure.path}-{curve}-closed-form")
        fails = np.array([place in figure.failing for place in places])
        failed = np.array([figure.failing.get(place, math.nan) for place in places]) * scale.factor
        cross = {"color": RED, "markersize": 10 if not along.is_number else 6 if is_sparse else 3}
        if np.any(fails):
            axes.plot(positions[fails], failed[fails], "x", gid=f"{figure.path}-{curve}-fails",
                      **cross)
        if np.any(lost := fails & np.isnan(failed)):  # As in a thermal runaway
            axes.plot(positions[lost], np.full(np.sum(lost), float(figure.sign > 0)), "x",
                      transform=axes.get_xaxis_transform(), clip_on=False, **cross)
    if figure is digest.figures[0]:
        _mark_other_failures(axes, digest, dict(zip(along.places(), positions)), scale.factor)
    draw_levels(axes, figure.limits, scale.factor, figure.unit, figure.path)
    if not along.is_number:
        axes.set_xlim(-0.5, len(positions) - 0.5)
    elif positions[0] < positions[-1]:
        # Points that could not be run keep their room on the axis.
        axes.update_datalim([(positions[0], 1), (positions[-1], 1)], updatey=False)
    axes.set_ylabel(scale.label(figure.label))
    keep_flat(axes)


def curves(digest: SweepDigest, figures: list[SweptFigure], along: Key) -> Figure:
    across = digest.across
    entries = [Line2D([], [], color=colour, marker="" if along.is_number else "o",
                      linestyle="-" if along.is_number else "none",
                      label=across.label(place) if across else "measured")
               for place, colour in zip(_curve_places(across), COLOURS)]
    if any(not math.isnan(cell.predicted)
           for figure in figures for cell in figure.cells.values()):
        entries.append(Line2D([], [], color=INK, linestyle="--" if along.is_number else "-",
                              linewidth=1, label="closed form"))
    if any(figure.failing for figure in figures):
        entries.append(Line2D([], [], color=RED, linestyle="none", marker="x",
                              label="this figure fails"))
    if figures[0] is digest.figures[0] and digest.failing_elsewhere():
        entries.append(Line2D([], [], color=RED, label="another check fails", **RING))
    columns = len(entries) if sum(len(each.get_label()) + 8 for each in entries) < 125 else 4
    lines = math.ceil(len(entries) / columns) + bool(across)
    chart, panels = panels_for(len(figures), 2.6, legend_inches=0.1 + 0.2 * lines)
    for axes, figure in zip(panels, figures):
        _draw_curves(axes, figure, along, digest)
    chart.legend(handles=entries, loc="lower center", ncol=columns,
                 title=across.name if across else None)
    return chart


def _cell_edges(axis: Axis, key: Key) -> Array:
    places = key.places()
    if not key.is_number or len({key.position(place) for place in places}) <= MOST_NAMED_TICKS:
        return np.append(name_ticks(axis, key) - 0.5, len(places) - 0.5)
    middles = lay_out_key(axis, key)
    scale = axis.get_transform()
    padded = np.pad(scale.transform(middles), 1, mode="reflect", reflect_type="odd")
    return np.array(scale.inverted().transform((padded[:-1] + padded[1:]) / 2))


def _colour_range(values: Array) -> Normalize:
    low, middle, high = map(float, np.nanpercentile(values, (0, 50, 100)))
    if 0 < 1e-6 * high < low and middle < high / 10:  # A resonance would wash out everything else.
        return LogNorm(low, high)
    margin = (0.05 * abs(high) or 1) if high - low <= 1e-7 * abs(high) else 0
    return Normalize(low - margin if low else 0, high + margin)


def _mark_failures(axes: Axes, x: Array, y: Array, fails: NDArray[np.bool_]) -> None:
    """An outline round the failing cells, and as many crosses in them as stay legible."""
    style = {"color": OUTLINE, "linewidth": 1, "rasterized": True}
    row, edge = np.nonzero(np.diff(fails, axis=1, prepend=False, append=False))
    axes.vlines(x[edge], y[row], y[row + 1], **style)
    edge, column = np.nonzero(np.diff(fails, axis=0, prepend=False, append=False))
    axes.hlines(y[edge], x[column], x[column + 1], **style)
    row, column = np.nonzero(fails)
    row_step, column_step = (math.ceil(size / MOST_CROSSES_A_SIDE) for size in fails.shape)
    is_crossed = (row % row_step == 0) & (column % column_step == 0)
    row, column = row[is_crossed], column[is_crossed]
    axes.plot((x[column] + x[column + 1]) / 2, (y[row] + y[row + 1]) / 2, "x", markersize=3.5,
              **style)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))


def _limits_in_words(figure: SweptFigure) -> str:
    words = " and ".join(limit.words(figure.unit) for limit in figure.limits)
    return words and f"must be {words}"


def heat_maps(digest: SweepDigest, figures: list[SweptFigure], along: Key, across: Key) -> Figure:
    chart, panels = panels_for(len(figures), 3.0)
    rows, columns = across.places(), along.places()
    places = [(column, row) for row in rows for column in columns]
    for axes, figure in zip(panels, figures):
        fails = np.reshape([place in figure.failing for place in places], (len(rows), len(columns)))
        scale = scale_of(figure)
        values = _values(figure, places, "worst").reshape(fails.shape) * scale.factor
        x, y = _cell_edges(axes.xaxis, along), _cell_edges(axes.yaxis, across)
        axes.grid(False)
        axes.set_facecolor("#d5d9de")
        norm = _colour_range(values)
        # As an image, a map of thousands of cells stays small.
        mesh = axes.pcolormesh(x, y, values, cmap="YlGnBu" if figure.sign > 0 else "YlGnBu_r",
                               norm=norm, rasterized=True)
        bar = axes.inset_axes((1.02, 0, 0.04 / len(axes.get_subplotspec().colspan), 1))
        is_logarithmic = isinstance(norm, LogNorm)
        chart.colorbar(mesh, cax=bar, label=scale.label(figure.label),
                       format="%g" if is_logarithmic else None)
        for limit in figure.limits:
            if norm.vmin <= limit.level * scale.factor <= norm.vmax:
                bar.axhline(limit.level * scale.factor, color=OUTLINE, linewidth=2)
        axes.set_title(_limits_in_words(figure), color=RED if figure.failing else GREY)
        if figure.failing:
            _mark_failures(axes, x, y, fails)
        if figure is digest.figures[0] and (others := set(digest.failing_elsewhere())):
            row, column = np.nonzero(np.reshape([place in others for place in places], fails.shape))
            ring: dict[str, object] = {**RING}
            ring["markersize"] = min(6, 120 / max(fails.shape))
            axes.plot((x[column] + x[column + 1]) / 2, (y[row] + y[row + 1]) / 2, color=OUTLINE,
                      rasterized=True, **ring)
    return chart


def histograms(sampled: list[tuple[SweptFigure, Samples]]) -> Figure:
    chart, panels = panels_for(len(sampled), 2.6)
    for axes, (figure, samples) in zip(panels, sampled):
        histogram = samples.histogram
        histogram.coarsen(max(10, 1.5 * math.sqrt(histogram.samples)))
        size = max(abs(histogram.low), abs(histogram.high))
        scale = scale_for(size if size > NOISE else 0, figure.unit)
        mean = histogram.total / histogram.samples
        failures = sum(histogram.failures.values())
        reach = HISTOGRAM_REACH
        if histogram.high - histogram.low <= max(1e-7 * size, NOISE):
            title = f"always {engineering(mean if size > NOISE else 0, figure.unit)}"
            middle = mean * scale.factor
            margin = 0.05 * abs(middle) if size > NOISE else 1
            axes.bar(middle, histogram.samples, width=margin / 10, color=RED if failures else BLUE)
            axes.update_datalim([(middle - margin, 0), (middle + margin, 0)])
            reach = math.inf
        else:
            low, middle_text, high = (engineering(value, figure.unit)
                                      for value in (histogram.low, mean, histogram.high))
            title = f"{low} to {high}, mean {middle_text}"
            width = histogram.width * scale.factor
            for counts, colour in ((histogram.counts, BLUE), (histogram.failures, RED)):
                axes.bar([place * width for place in counts], list(counts.values()), width=width,
                         align="edge", color=colour, edgecolor="white", linewidth=0.4)
        draw_uprights(axes, figure.limits, scale.factor, figure.path, reach)
        axes.autoscale_view()
        if figure.limits or failures:
            title += "\n" + "; ".join(filter(None, [
                _limits_in_words(figure), f"{failures} of {histogram.samples} fail"]))
        where = textwrap.wrap(f"at {samples.where}", 56, max_lines=2) if samples.where else []
        axes.set_title("\n".join([title, *where]), color=GREY)
        axes.set_xlabel(scale.label(figure.label))
        axes.set_ylabel("Samples (count)")
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.grid(False, axis="x")
    return chart
