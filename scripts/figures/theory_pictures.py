"""The waveforms of docs/theory.md, with the symbols of its formulas marked on them."""

import numpy as np
from matplotlib.axes import Axes

from canvas import height, label, sheet, svg, width
from drawing import BLUE, GREEN, GREY, INK, ORANGE, PURPLE
from simulator import Simulator, Trace, Values, edges

PERIOD = 50e-6  # Of the page's example
THREE_PHASE = """
pwm.frequency = "1.8 kHz"
drive = { scheme = "sine", modulation = 0.8, frequency = "50 Hz" }
supply.voltage = "400 V"
bridge.legs = 3
load = { resistance = "1 Ohm", inductance = "20 mH", current = "10 A", power_factor = 0.8 }
trace.to = "20 ms"
"""


def _example(simulator: Simulator, *settings: str) -> tuple[Values, Trace]:
    """Two periods of the page's example, and their time in periods."""
    trace = simulator.example("ideal-edge-aligned", f"trace.to={2 * PERIOD}", *settings)
    return trace["time"] / PERIOD, trace


def _mean(time: Values, values: Values) -> float:
    return float(np.sum(np.diff(time) * (values[1:] + values[:-1]) / 2) / (time[-1] - time[0]))


def _level(axes: Axes, y: float, words: str = "") -> None:
    axes.axhline(y, color=GREY, linestyle="--", linewidth=0.8)
    label(axes, axes.get_xlim()[1], y, words, "right")


def _two_periods(axes: Axes) -> None:
    axes.set_xlim(0, 2)
    axes.set_xticks([0, 1, 2], ["0", "T", "2T"])


def load_ripple(simulator: Simulator) -> str:
    figure = sheet(4.6)
    panels = figure.subplots(4, 3, sharex=True, sharey="row", height_ratios=[1, 1, 1.4, 2.6])
    for (leg_a, leg_b, state, load), title, setting in zip(
            panels.T, ("Edge-aligned", "Center-aligned", "Bipolar"),
            ("pwm.alignment=edge", "pwm.alignment=center", "drive.scheme=bipolar")):
        time, trace = _example(simulator, setting)
        _two_periods(load)
        leg_a.set_title(title)
        for axes, leg in ((leg_a, "a"), (leg_b, "b")):
            high = trace[f"gate_{leg}_high"]
            axes.plot(time, high, color=BLUE)
            axes.set(ylim=(-0.15, 2.2), ylabel=f"Leg {leg.upper()}" * (axes in panels[:, 0]))
            axes.set_yticks([0, 1], ["low", "high"])
            rise = edges(time, high, True)[0]
            width(axes, rise, next(at for at in edges(time, high, False) if at > rise), 1.3,
                  f"D{leg}·T")
        state.plot(time, trace["gate_a_high"] - trace["gate_b_high"], color=GREEN)
        state.set(ylim=(-1.25, 1.25), yticks=[-1, 0, 1])
        current = trace["load_current"]
        load.plot(time, current, color=INK)
        mean, peak = _mean(time, current), int(np.argmax(current * (0.5 < time) * (time < 1.2)))
        _level(load, mean, "mean, I" if load is panels[3, -1] else "")
        height(load, time[peak], mean, current[peak], "")
        label(load, time[peak], current[peak], f"I_pk = {current[peak] - mean:.2f} A", "above")
        load.set_ylim(0.8, 1.24)
    panels[2, 0].set_ylabel("s")
    panels[3, 0].set_ylabel("Load current i_L (A)")
    figure.align_ylabels()
    return svg(figure)


def capacitor_current(simulator: Simulator) -> str:
    time, trace = _example(simulator)
    state = trace["gate_a_high"] - trace["gate_b_high"]
    mean = _mean(time, trace["load_current"])
    supply = _mean(time, trace["supply_current"])
    figure = sheet(6.0)
    panels = figure.subplots(4, sharex=True, height_ratios=[1.2, 1.2, 0.8, 1.3])
    _two_periods(panels[0])
    for axes, title, values, colour in zip(
            panels,
            ("The bridge draws s·i_L", "Pulse part: s·I − I_S", "Ramp part: s·(i_L − I)",
             "Capacitor current: i_C = pulse + ramp"),
            (state * trace["load_current"], state * mean - supply,
             state * (trace["load_current"] - mean), trace["capacitor_current"]),
            (INK, BLUE, ORANGE, PURPLE)):
        axes.plot(time, values, color=colour)
        axes.set(title=title, ylabel="A")
        axes.margins(y=0.15)
    bridge, pulse, ramp, total = panels
    start, end = edges(time, state, True)[0], edges(time, state, False)[0]
    _level(bridge, mean, "I")
    _level(bridge, supply, "I_S = D·I")
    width(bridge, start, end, 0.1, "d·T")
    _level(pulse, mean - supply, "I − I_S")
    _level(pulse, -supply, "−I_S")
    peak = float(np.max(trace["load_current"])) - mean
    _level(ramp, peak, "I_pk")
    _level(ramp, -peak, "−I_pk")
    ramp.set_ylim(-0.3, 0.3)
    _level(total, float(np.max(trace["capacitor_current"])), "I + I_pk − I_S")
    _level(total, float(np.min(trace["capacitor_current"])), "−I_S")
    figure.align_ylabels()
    return svg(figure)


def link_ripple(simulator: Simulator) -> str:
    # The load's inductance leaves no ramp, and the supply's keeps the ripple in the capacitor.
    esr = 0.05
    time, trace = _example(simulator, "load.inductance=1H", "supply.inductance=10mH",
                           "capacitor.capacitance=100uF", f"capacitor.esr={esr}")
    ripple = 1e3 * (trace["link_voltage"] - _mean(time, trace["link_voltage"]))
    inner = ripple + 1e3 * esr * trace["capacitor_current"]
    figure = sheet(4.0)
    current, voltage = figure.subplots(2, sharex=True, height_ratios=[1, 2.4])
    _two_periods(voltage)
    current.plot(time, trace["capacitor_current"], color=PURPLE)
    current.set(title="Capacitor current i_C", ylabel="A", ylim=(-0.75, 0.55))
    voltage.plot(time, ripple, color=INK, label="at the terminals")
    voltage.plot(time, inner, color=ORANGE, linestyle="--", label="across C alone")
    voltage.set(title="Link voltage, less its mean", ylabel="mV")
    voltage.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, borderpad=0.1)
    step = int(np.argmin(np.diff(np.where(time < 1, ripple, 0))))
    top, under, bottom = ripple[step], ripple[step + 1], float(np.min(ripple))
    voltage.hlines([top, under, bottom], [time[step], time[step], 0.8], 2.06, color=GREY,
                   linestyle=":", linewidth=0.8, clip_on=False)
    height(voltage, 2.04, under, top, "|I|·ESR")
    height(voltage, 2.04, bottom, under, "|I|·d(1 − d)·T/C")
    figure.align_ylabels()
    return svg(figure)


def three_phase(simulator: Simulator) -> str:
    trace = simulator.trace(THREE_PHASE)
    angle = 360 * 50 * trace["time"]
    turn = np.radians(angle)
    current = trace["load_current"]
    rms = np.sqrt(_mean(angle, current ** 2))

    def lag(values: Values) -> float:
        """Of the fundamental behind a sine, in degrees."""
        return float(np.degrees(np.arctan2(-_mean(angle, values * np.cos(turn)),
                                           _mean(angle, values * np.sin(turn)))))

    figure = sheet(4.6)
    phases, capacitor = figure.subplots(2, sharex=True)
    phases.set(xlim=(0, 360), xticks=range(0, 361, 60), ylabel="Current / I", ylim=(-1.7, 1.7),
               title="Phase currents")
    for name in ("phase_b_current", "phase_c_current"):
        phases.plot(angle, trace[name] / rms, color=GREY, linewidth=0.7, alpha=0.6,
                    label="phases B and C" if "_b_" in name else None)
    phases.plot(angle, current / rms, color=INK, label="phase A")
    voltage_lag = lag(trace["load_voltage"])
    phases.plot(angle, np.sin(turn - np.radians(voltage_lag)), color=BLUE, linestyle="--",
                label="voltage of A (not to scale)")
    width(phases, 180 + voltage_lag, 180 + lag(current), 0, "φ")
    _level(phases, np.sqrt(2), "√2·I")
    phases.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, borderpad=0.1)
    share = trace["capacitor_current"] / rms
    capacitor.plot(angle, share, color=PURPLE, linewidth=0.8)
    capacitor.set(title="Capacitor current i_C", ylabel="Current / I",
                  xlabel="Angle of the output (degrees)")
    share_rms = np.sqrt(_mean(angle, share ** 2))
    _level(capacitor, share_rms, f"RMS, {share_rms:.2f}·I")
    figure.align_ylabels()
    return svg(figure)


def draw(simulator: Simulator) -> dict[str, str]:
    return {"theory-load-ripple": load_ripple(simulator),
            "theory-capacitor-current": capacitor_current(simulator),
            "theory-link-ripple": link_ripple(simulator),
            "theory-three-phase": three_phase(simulator)}
