"""Charts against time."""

import re
from dataclasses import dataclass
from typing import Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drawing import BLUE, BROWN, COLOURS, GREEN, GREY, INK, ORANGE, PURPLE, SKY
from drawing import Array, bank_style, folded, keep_flat, legend_above, new_figure
from inputs import Part
from limit_lines import Limit, draw_levels
from quantities import Scale, engineering, scale_for
from ripple_parts import RippleParts, rms
from waveform_limits import Limits
from waveforms import Span, View

Signal = tuple[str, str, dict[str, str]]  # A label, a unit, and each column's colour

HEIGHTS = {"Load current": 1.25, "Capacitor current": 1.4}
NOISE = 1e-9  # Amperes or volts
PHASES = {"load_current": "phase A", "phase_b_current": "phase B", "phase_c_current": "phase C"}
LEGENDS = {**PHASES, "supply_current": "rectifier", "line_a_current": "line A"}
MOST_PANELS = 8  # Of several axes, on one sheet
LIMIT_REACH = 5  # A waveform keeps at least a fifth of its panel.


@dataclass(frozen=True)
class Marks:
    """What is drawn over the waveforms."""

    limits: Limits
    window: Optional[Span]
    moment: Optional[float]  # Of the close-up


def _draw(axes: Axes, time: Array, low: Array, high: Optional[Array], **style: object) -> None:
    if high is None:
        axes.plot(time, low, **style)
    else:
        # The outline keeps a band of no height, and a peak one slice wide, in sight.
        outline = np.concatenate([time, time[::-1]]), np.concatenate([high, low[::-1]])
        band, = axes.fill(*outline, linewidth=0.9, joinstyle="round", **style)
        band.set_facecolor((*band.get_edgecolor()[:3], 0.3))


def _draw_gates(axes: Axes, view: View, time: Array, gates: list[str]) -> None:
    levels = [-1.5 * place for place in range(len(gates))]
    for place, (gate, level) in enumerate(zip(gates, levels)):
        _draw(axes, time, view.low[gate] + level,
              view.high[gate] + level if view.is_envelope else None,
              color=COLOURS[place // 2], gid=gate)
        if not view.is_envelope:
            # Without shading, a gate that is always on would look like one that is always off.
            steps = np.diff(view.low[gate]) != 0
            corners = np.append(True, steps) | np.append(steps, True)
            axes.fill_between(time[corners], level, view.low[gate][corners] + level,
                              color=COLOURS[place // 2], alpha=0.15, linewidth=0)
    names = [f"{leg.upper()} {side}" for _, leg, side in (gate.split("_") for gate in gates)]
    axes.set_yticks([level + 0.5 for level in levels], names)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.set_ylim(levels[-1] - 0.4, 1.3)
    axes.set_ylabel("Gates")


def _draw_signals(axes: Axes, view: View, time: Array, label: str, unit: str,
                  colours: dict[str, str], id_suffix: str = "",
                  limits: Sequence[Limit] = ()) -> None:
    size = max(float(np.max(np.abs(side[name])))
               for name in colours for side in (view.low, view.high))
    size = size if size > NOISE else max((abs(limit.level) for limit in limits), default=0)
    scale = scale_for(size, unit) if size > NOISE else Scale(0, unit)
    for name, colour in colours.items():
        _draw(axes, time, view.low[name] * scale.factor,
              view.high[name] * scale.factor if view.is_envelope else None,
              color=colour, gid=name + id_suffix,
              label=LEGENDS[name] if len(colours) > 1 else None)
    axes.set_ylabel(f"{label}\n({scale.symbol})")
    axes.margins(y=0.08)
    draw_levels(axes, limits, scale.factor, unit, list(colours)[0] + id_suffix, LIMIT_REACH)
    keep_flat(axes)


def _set_time_axis(axes: Axes, time: Array, scale: Scale) -> None:
    axes.set_xlim(time[0], time[-1])
    axes.set_xlabel(scale.label("Time"))


def _mark_window(panels: list[Axes], start: float, end: float) -> None:
    for axes in panels:
        # The edge shows a window that is too short to have any width here.
        axes.axvspan(start, end, facecolor="#fdf7e1", edgecolor="#d8b74a", linewidth=0.8, zorder=0,
                     clip_on=False, label="measurement window" if axes is panels[0] else None)


def _mark_moment(panels: list[Axes], time: float) -> None:
    for axes in panels:
        is_first = axes is panels[0]
        axes.axvline(time, color=GREY, linewidth=1, linestyle=":", zorder=3, clip_on=False,
                     gid="moment" if is_first else None,
                     label="moment of the close-up" if is_first else None)


def _link_signals(view: View, shows_supply: bool, parts: list[Part]) -> list[Signal]:
    mains = {"line_a_current": SKY} if "line_a_current" in view.low else {}
    supply = [("Supply current", "A", {**mains, "supply_current": INK})]
    return (supply if mains or shows_supply else []) + [
        (f"{part.title} current", "A", {f"{part.section}_current": BROWN})
        for part in parts if f"{part.section}_current" in view.low]


def _load_currents(view: View) -> dict[str, str]:
    return dict(zip(PHASES, COLOURS)) if "phase_c_current" in view.low else {"load_current": GREEN}


def _motor_signals(view: View) -> list[Signal]:
    return ([("Speed", "rad/s", {"speed": INK}), ("Torque", "N m", {"torque": BROWN})]
            if "speed" in view.low else [])


def _stacked(view: View, gates: list[str], signals: list[tuple[str, Signal]], marks: Marks,
             axis_names: list[str]) -> Figure:
    """Each signal comes with the name of its axis, if it has one."""
    heights = ([0.24 * len(gates)] if gates else []) + [
        HEIGHTS.get(label, 1.1) for _, (label, _, _) in signals]
    figure = new_figure(sum(heights) + 1.0)
    panels = list(figure.subplots(len(heights), sharex=True, height_ratios=heights))
    scale = scale_for(view.end, "s")
    time = view.time * scale.factor
    if gates:
        _draw_gates(panels[0], view, time, gates)
    for axes, (name, (label, unit, colours)) in zip(panels[-len(signals):], signals):
        limits = [limit for column in colours for limit in marks.limits.get((name, column), [])]
        _draw_signals(axes, view.of_axis(name), time, label, unit, colours,
                      f"-{axis_names.index(name)}" if name else "", limits)
        if len(colours) > 1:
            legend_above(axes)
    window = marks.window
    if window and window[0] < view.end and window[1] > view.start and not view.lies_in(window):
        _mark_window(panels, max(window[0], view.start) * scale.factor,
                     min(window[1], view.end) * scale.factor)
    if marks.moment is not None:
        _mark_moment(panels, marks.moment * scale.factor)
    if panels[0].get_legend_handles_labels()[0]:
        legend_above(panels[0])
    _set_time_axis(panels[-1], time, scale)
    figure.align_ylabels()
    return figure


def stacked_waveforms(view: View, marks: Marks, shows_supply: bool,
                      axes: list[str], parts: list[Part]) -> list[Figure]:
    """With named `axes`, it has each one's load current and speed, and no gates."""
    shows_supply = shows_supply or ("", "supply_current") in marks.limits
    link = [("Capacitor current", "A", {"capacitor_current": ORANGE}),
            ("Link voltage", "V", {"link_voltage": PURPLE}),
            *_link_signals(view, shows_supply, parts)]
    if axes:
        rows = []
        for name in axes:
            own = view.of_axis(name)
            for label, unit, colours in [("Current", "A", _load_currents(own)),
                                         *_motor_signals(own)]:
                if label != "Torque" or (name, "torque") in marks.limits:
                    heading = folded(f"{label} of {name}", 16)
                    rows.append((name, (heading, unit, colours)))
        link.insert(0, ("All bridges", "A", {"bridge_current": BLUE}))
        shared = [("", signal) for signal in link]
        sheets = [rows + shared] if len(rows + shared) <= MOST_PANELS else [shared] + [
            rows[first:first + MOST_PANELS] for first in range(0, len(rows), MOST_PANELS)]
        return [_stacked(view, [], sheet, marks, axes) for sheet in sheets]
    gates = [name for name in view.low if name.startswith("gate_")]
    if view.is_envelope and all(np.all(view.low[gate] < view.high[gate]) for gate in gates):
        gates = []  # Gates that never rest would be solid bars.
    signals = [("Phase A voltage" if "phase_c_current" in view.low else "Load voltage", "V",
                {"load_voltage": BLUE}),
               ("Load current", "A", _load_currents(view)), *_motor_signals(view), *link]
    return [_stacked(view, gates, [("", signal) for signal in signals], marks, [])]


def bank_currents(views: list[View], names: list[str], limits: Limits) -> Figure:
    """A row for each bank, and a column for each view."""
    columns = [name for name in views[0].low if re.fullmatch("capacitor_.+_current", name)]
    figure = new_figure(0.5 + len(names) * (1.2 if len(names) <= 6 else 0.75))
    panels = figure.subplots(len(names), len(views), sharex="col", squeeze=False)
    for side, view in enumerate(views):
        scale = scale_for(view.end, "s")
        time = view.time * scale.factor
        for place, (name, column) in enumerate(zip(names, columns)):
            axes = panels[place, side]
            _draw_signals(axes, view, time, "" if side else folded(name, 10), "A",
                          {column: bank_style(place)["color"]}, f"-{side}" if side else "",
                          limits.get((name, "current"), []))
        _set_time_axis(panels[-1, side], time, scale)
    figure.align_ylabels()
    return figure


def ramp_and_pulse(parts: RippleParts) -> Figure:
    figure = new_figure(4.2)
    panels = figure.subplots(3, sharex=True)
    scale = scale_for(float(parts.time[-1]), "s")
    time = parts.time * scale.factor
    curves = {"ramp": parts.ramp, "pulse": parts.pulse, "sum": parts.ramp + parts.pulse}
    view = View(parts.time, curves, curves)
    for axes, (name, values), colour in zip(panels, curves.items(), (GREEN, BLUE, INK)):
        _draw_signals(axes, view, time, name.capitalize(), "A", {name: colour})
        size = rms(parts.time, values)
        axes.set_title(f"{engineering(size if size > NOISE else 0, 'A')} RMS", loc="right",
                       color=GREY, pad=3)
    _set_time_axis(panels[-1], time, scale)
    figure.align_ylabels()
    return figure
