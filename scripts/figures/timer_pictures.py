"""The timing diagrams of docs/timer-registers.md and docs/timer-timing.md."""

import numpy as np

from canvas import label, width
from drawing import GREEN, RED
from simulator import Simulator
from timer_trace import (AOE, BKE, CC1E, CC1NE, CC1NP, CC1P, CEN, CENTER, DIR, MOE, OIS1N, OSSI,
                         PRELOAD, PWM1, PWM2, TRGO_IS_OC4REF, TRGO_IS_UPDATE, TimerTrace,
                         trace_timer)
from timing_diagram import Diagram


def _updates(diagram: Diagram, trace: TimerTrace, name: str = "Update event") -> None:
    diagram.events(name, trace.edges("trigger", True))


def _reference(diagram: Diagram, trace: TimerTrace) -> float:
    return diagram.logic("OC1REF", trace.time, trace["reference_a"], GREEN)


def _outputs(diagram: Diagram, trace: TimerTrace, column: str = "gate") -> tuple[float, float]:
    return (diagram.logic("OC1", trace.time, trace[f"{column}_a_high"]),
            diagram.logic("OC1N", trace.time, trace[f"{column}_a_low"]))


def counting(simulator: Simulator) -> str:
    diagram = Diagram.of_clocks(21)
    for title, control, start, period, formulas in (
            ("Edge-aligned, counting up", 0, 0, 6, ("ARR + 1", "CCR1")),
            ("Edge-aligned, counting down", DIR, 5, 6, ("ARR + 1", "CCR1 + 1")),
            ("Center-aligned", CENTER, 0, 10, ("2·ARR", "2·CCR1"))):
        trace = trace_timer(simulator, {"CR1": CEN | control, "CNT": start, "ARR": 5, "CCR1": 2},
                            diagram.clocks, lead=period)
        diagram.heading(title)
        diagram.counter(trace.counts(), 2)
        _updates(diagram, trace)
        _reference(diagram, trace)
        rise, next_rise = trace.edges("reference_a", True)[:2]
        fall = next(at for at in trace.edges("reference_a", False) if at > rise)
        y = diagram.space(0.6)
        width(diagram.axes, rise, fall, y, f"active: {formulas[1]} = {fall - rise:g}", "right")
        y = diagram.space(0.9)
        width(diagram.axes, rise, next_rise, y, f"period: {formulas[0]} = {next_rise - rise:g}",
              "left" if rise > 6 else "right")
        diagram.space(0.3)
    return diagram.svg()


def outputs(simulator: Simulator) -> str:
    diagram = Diagram.of_clocks(20)
    for title, enables, keys in (
            ("CC1E and CC1NE: complementary, with dead time", CC1E | CC1NE, ""),
            ("The same with CC1P and CC1NP: active low", CC1E | CC1NE | CC1P | CC1NP,
             'driver = { high_input = "active-low", low_input = "active-low" }'),
            ("CC1NE alone: OC1N follows OC1REF, with no dead time", CC1NE, "")):
        trace = trace_timer(simulator, {"ARR": 9, "CCR1": 5, "CCER": enables, "BDTR": MOE | 1},
                            diagram.clocks, lead=8, keys=keys)
        if diagram.foot == 0:
            _reference(diagram, trace)
        diagram.heading(title)
        _outputs(diagram, trace, "pin" if keys else "gate")
    return diagram.svg()


def example(simulator: Simulator) -> str:
    trace = trace_timer(simulator, {"CR1": CEN | CENTER, "ARR": 4, "CCR1": 2, "BDTR": MOE | 1},
                        17, lead=8)
    diagram = Diagram.of_clocks(trace.clocks)
    diagram.counter(trace.counts(), 2)
    _updates(diagram, trace)
    _reference(diagram, trace)
    high, low = _outputs(diagram, trace)
    for off, on in (("gate_a_high", "gate_a_low"), ("gate_a_low", "gate_a_high")):
        for start, end in zip(trace.edges(off, False), trace.edges(on, True)):
            diagram.shade(start, end, low, high + 1)
    width(diagram.axes, trace.edges("gate_a_high", False)[0], trace.edges("gate_a_low", True)[0],
          diagram.space(0.6), "dead time", "right")
    return diagram.svg()


def start(simulator: Simulator) -> str:
    written = 2
    trace = trace_timer(simulator, {"CR1": 0, "ARR": 5, "CCR1": 0}, 12,
                        writes=[(written, "CR1", CEN)])
    diagram = Diagram.of_clocks(trace.clocks)
    diagram.callout(written, "CEN = 1 is written")
    diagram.logic("CEN", np.array([0, written, trace.clocks]), np.array([0, 1, 1]))
    diagram.register("CNT", trace.counts())
    return diagram.svg()


def preload(simulator: Simulator) -> str:
    old, new, written = 2, 6, 12
    held, direct = (trace_timer(simulator, {"ARR": 7, "CCR1": old, "CCMR1": mode}, 25, lead=8,
                                writes=[(written, "CCR1", new)]) for mode in (PWM1 | PRELOAD, PWM1))
    diagram = Diagram.of_clocks(held.clocks)
    diagram.counter(held.counts())
    _updates(diagram, held)
    update = next(at for at in held.edges("trigger", True) if at > written)
    for title, trace, loaded in (("With preload (OC1PE = 1)", held, update),
                                 ("Without preload (OC1PE = 0)", direct, written)):
        diagram.callout(written, f"CCR1 = {new} is written")
        diagram.space(-1.3)
        diagram.heading(title)
        diagram.register("Active CCR1", [old if at < loaded else new for at in range(held.clocks)])
        foot = _reference(diagram, trace)
    label(diagram.axes, (written + 8 + new) / 2, foot, "a second pulse", "below", RED)
    diagram.space(0.6)
    return diagram.svg()


def repetition(simulator: Simulator) -> str:
    diagram = Diagram.of_clocks(25)
    for count in range(4):
        trace = trace_timer(simulator, {"CR1": CEN | CENTER, "ARR": 3, "CCR1": 1}, diagram.clocks,
                            lead=2, writes=[(0, "RCR", count), (0, "EGR", 1)])
        if count == 0:
            diagram.counter(trace.counts())
        _updates(diagram, trace, f"Updates, RCR = {count}")
    return diagram.svg()


def dead_time(simulator: Simulator) -> str:
    trace = trace_timer(simulator, {"ARR": 11, "CCR1": 6, "BDTR": MOE | 2}, 26, lead=10,
                        writes=[(4, "CCR1", 2)])
    diagram = Diagram.of_clocks(trace.clocks)
    rises, falls = trace.edges("reference_a", True), trace.edges("reference_a", False)
    diagram.callout((rises[1] + falls[1]) / 2, "This pulse is no longer than the dead time")
    _reference(diagram, trace)
    high, low = _outputs(diagram, trace)
    y = diagram.space(0.5)
    low_rises = trace.edges("gate_a_low", True)
    for begin, end in zip([rises[0], *falls], [trace.edges("gate_a_high", True)[0], *low_rises]):
        diagram.shade(begin, end, low, high + 1)
        width(diagram.axes, begin, end, y, "dead time", "below")
    label(diagram.axes, rises[1] + 1, high + 0.1, "no pulse", "above", RED)
    diagram.space(0.7)
    return diagram.svg()


def break_input(simulator: Simulator) -> str:
    fault = (4.5, 13.5)
    trace = trace_timer(simulator, {"ARR": 9, "CCR1": 6, "CR2": TRGO_IS_UPDATE | OIS1N,
                                    "BDTR": MOE | AOE | BKE | OSSI | 2}, 30, lead=10, fault=fault)
    restart = next(at for at in trace.edges("trigger", True) if at > fault[1])
    diagram = Diagram.of_clocks(trace.clocks)
    _updates(diagram, trace)
    _reference(diagram, trace)
    diagram.logic("Break", trace.time, trace["break_active"], RED)
    # MOE is not traced. The outputs, which are, show it.
    foot = diagram.logic("MOE", np.array([0, fault[0], restart, trace.clocks]),
                         np.array([1, 0, 1, 1]))
    label(diagram.axes, restart, foot + 0.55, "AOE sets MOE at this update", "left")
    high, low = _outputs(diagram, trace)
    idle = next(at for at in trace.edges("gate_a_low", True) if at > fault[0])
    y = diagram.space(0.5)
    for begin, end in ((np.ceil(fault[0]), idle),
                       (restart, trace.edges("gate_a_high", True)[-1])):
        diagram.shade(begin, end, low, high + 1)
        width(diagram.axes, begin, end, y, "dead time", "below")
    width(diagram.axes, idle, restart, y, "idle levels", "below")
    diagram.space(0.7)
    return diagram.svg()


def slave(simulator: Simulator) -> str:
    """A scenario cannot link two timers, so the slave's rows are not traced.

    Their latencies are those that testbenches/tests/timer/slave_modes_test.cpp pins.
    """
    master = trace_timer(simulator, {"ARR": 399, "CCR4": 99, "CCMR2": PWM2 << 8,
                                     "CR2": TRGO_IS_OC4REF}, 9, lead=96)
    rise = round(master.edges("trigger", True)[0])
    clocks = range(-rise, master.clocks - rise)
    diagram = Diagram.of_clocks(master.clocks, [
        f"n {'+' if clock > 0 else '−'} {abs(clock)}" if clock else "n" for clock in clocks])
    diagram.heading("Master")
    diagram.register("CNT", master.counts())
    diagram.logic("TRGO", master.time, master["trigger"], GREEN)
    diagram.heading("Slave in reset mode")
    diagram.register("CNT", [clock - 1 if clock >= 1 else 250 + clock for clock in clocks])
    diagram.events("Update event", [rise + 1])
    diagram.heading("Slave in trigger mode")
    diagram.logic("CEN", np.array([0, rise + 1, master.clocks]), np.array([0, 1, 1]))
    diagram.register("CNT", [max(clock - 1, 0) for clock in clocks])
    return diagram.svg()


def draw(simulator: Simulator) -> dict[str, str]:
    return {name: picture(simulator) for name, picture in {
        "timer-counting": counting, "timer-outputs": outputs, "timer-example": example,
        "timer-start": start, "timer-preload": preload, "timer-repetition": repetition,
        "timer-dead-time": dead_time, "timer-break": break_input, "timer-slave": slave}.items()}
