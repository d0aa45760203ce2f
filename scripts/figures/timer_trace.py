"""Traces the timer alone, clock by clock, from a few register values."""

from dataclasses import dataclass
from typing import Sequence

import numpy as np

from simulator import Simulator, Trace, TraceError, Values, edges

# CR1
CEN, DIR, CENTER = 0x01, 0x10, 0x20
# CR2
TRGO_IS_UPDATE, TRGO_IS_OC4REF, OIS1N = 0x20, 0x70, 0x200
# A channel's byte of CCMR1 or CCMR2
PWM1, PWM2, PRELOAD = 0x60, 0x70, 0x08
# CCER
CC1E, CC1P, CC1NE, CC1NP = 1, 2, 4, 8
# BDTR, whose low byte is DTG
OSSI, BKE, AOE, MOE = 0x400, 0x1000, 0x4000, 0x8000

RUNNING = {"CR1": CEN, "CR2": TRGO_IS_UPDATE, "CCMR1": PWM1 | PRELOAD, "CCER": CC1E | CC1NE,
           "BDTR": MOE}
# A clock is a microsecond. The power stage is there because a scenario needs one.
STAGE = """
pwm.clock = "1 MHz"
supply.voltage = "12 V"
load.inductance = "1 mH"
"""


@dataclass(frozen=True)
class TimerTrace:
    time: Values  # In clocks, from the picture's clock 0
    columns: Trace
    clocks: int

    def __getitem__(self, name: str) -> Values:
        return self.columns[name]

    def edges(self, name: str, rising: bool) -> list[float]:
        return [at for at in edges(self.time, self[name], rising) if 0 <= at < self.clocks]

    def counts(self) -> list[int]:
        """CNT on each clock."""
        counts = dict(zip(self.time, self["counter"]))
        if any(clock not in counts for clock in range(self.clocks)):
            raise TraceError("the trace does not have a point on every clock")
        return [round(counts[clock]) for clock in range(self.clocks)]


def trace_timer(simulator: Simulator, registers: dict[str, int], clocks: int, lead: int = 0,
                writes: Sequence[tuple[int, str, int]] = (),
                fault: tuple[float, float] | None = None, keys: str = "") -> TimerTrace:
    """The timer runs for `lead` clocks before the picture's clock 0, from which all times count.

    A write is a clock, a register and a value. `fault` is when a break begins and ends, and `keys`
    has more lines for the scenario.
    """
    lines = [STAGE, keys, f'run.duration = "{lead + clocks + 1} us"', "[registers]"]
    lines += [f"{name} = {value}" for name, value in {**RUNNING, **registers}.items()]
    # The trace has a point at each write, so one that only clears flags gives it every count.
    for clock, name, value in [*writes, *((clock, "SR", 0) for clock in range(clocks))]:
        lines += ["[[write]]", f"at = {lead + clock}", f'register = "{name}"', f"value = {value}"]
    for at, level in zip(fault or (), ("true", "false")):
        lines += ["[[event]]", f'at = "{lead + at} us"', f'set = {{ "pwm.break" = {level} }}']
    columns = simulator.trace("\n".join(lines))
    return TimerTrace(np.round(columns["time"] * 1e6 - lead, 6), columns, clocks)
