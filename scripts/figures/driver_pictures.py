"""The waveforms of docs/gate-driver.md."""

import numpy as np

from canvas import label, width
from drawing import GREEN, GREY, INK, ORANGE, PURPLE, RED
from simulator import Simulator, Values, edges
from timing_diagram import Diagram

CHOPPER = """
pwm = { frequency = "40 kHz", alignment = "edge", dead_time = "250 ns" }
drive = { scheme = "sign-magnitude", duty = 0.9 }
supply.voltage = "24 V"
load = { resistance = "6 Ohm", inductance = "400 uH" }
protection = { current_limit = "1 A", blanking = "1.5 us" }
run = { duration = "200 us", window = "100 us" }
"""


def _current(diagram: Diagram, time: Values, current: Values, limit: float, name: str,
             size: float) -> float:
    """A row with the load's current from zero up, and its limit."""
    foot = diagram.row("Load current", size)
    scale = size / np.max(current[time <= diagram.end])
    diagram.axes.plot(time, foot + scale * current, color=INK)
    for level, words, colour in ((limit, f"limit, {name}", RED), (0, "0", GREY)):
        diagram.axes.axhline(foot + scale * level, color=colour, linestyle="--", linewidth=0.9)
        label(diagram.axes, diagram.end, foot + scale * level, words, "right", colour)
    return foot


def delays(simulator: Simulator) -> str:
    trace = simulator.example("motor-drive", "driver.on_delay=120ns", "driver.off_delay=350ns")
    time = 1e9 * (trace["time"] - edges(trace["time"], trace["pin_a_high"], False)[0])
    opens, rises, closes = (next(at for at in edges(time, trace[name], rising) if at > 0)
                            for name, rising in (("gate_a_high", False), ("pin_a_low", True),
                                                 ("gate_a_low", True)))
    diagram = Diagram(900, -150, "Time (ns)")
    diagram.heading("At the timer's pins")
    high = diagram.logic("OC1", time, trace["pin_a_high"])
    low = diagram.logic("OC1N", time, trace["pin_a_low"])
    diagram.shade(0, rises, low, high + 1)
    width(diagram.axes, 0, rises, diagram.space(0.5), f"dead time, {rises:.0f} ns", "below")
    diagram.space(0.5)
    diagram.heading("At the switches (high is closed)")
    y = diagram.space(1.4)
    width(diagram.axes, 0, opens, y, f"off_delay, {opens:.0f} ns")
    width(diagram.axes, rises, closes, y, f"on_delay, {closes - rises:.0f} ns")
    high = diagram.logic("High switch", time, trace["gate_a_high"], PURPLE)
    low = diagram.logic("Low switch", time, trace["gate_a_low"], PURPLE)
    diagram.shade(opens, closes, low, high + 1)
    width(diagram.axes, opens, closes, diagram.space(0.5),
          f"real dead time, {closes - opens:.0f} ns", "below")
    diagram.space(0.7)
    return diagram.svg()


def decay(simulator: Simulator) -> str:
    diagram = Diagram(100, unit="Time (µs)")
    diagram.axes.set_xticks(range(0, 101, 25))
    for action, title in (("slow-decay", "Slow decay: the low switches close"),
                          ("fast-decay", "Fast decay: all switches open")):
        trace = simulator.trace(CHOPPER, f"protection.action={action}", "trace.to=100us")
        time = 1e6 * trace["time"]
        if diagram.foot == 0:
            diagram.logic("OC1REF", time, trace["reference_a"], GREEN)
        diagram.heading(title)
        _current(diagram, time, trace["load_current"], 1, "1 A", 3.2)
        diagram.logic("Leg A, high switch", time, trace["gate_a_high"], PURPLE)
        diagram.logic("Leg A, low switch", time, trace["gate_a_low"], PURPLE)
    return diagram.svg()


def blanking(simulator: Simulator) -> str:
    trace = simulator.example("blanking-floor", "trace.to=110us")
    time = 1e6 * trace["time"]
    diagram = Diagram(110, unit="Time (µs)")
    diagram.axes.set_xticks(range(0, 101, 25))
    top = diagram.space(1.2)
    _current(diagram, time, trace["load_current"], 0.1, "100 mA", 6)
    foot = diagram.logic("Leg A, high switch", time, trace["gate_a_high"], PURPLE)
    for closes in edges(time, trace["gate_a_high"], True):
        diagram.shade(closes, closes + 1.5, foot, top)
    label(diagram.axes, 51, top, "blanking, 1.5 µs", "above", ORANGE)
    return diagram.svg()


def draw(simulator: Simulator) -> dict[str, str]:
    return {"driver-delays": delays(simulator), "driver-decay": decay(simulator),
            "driver-blanking": blanking(simulator)}
