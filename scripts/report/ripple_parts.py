"""Splits the current that an H-bridge draws into its ramp and its pulse."""

from dataclasses import dataclass

import numpy as np

from drawing import Array
from waveforms import View


@dataclass(frozen=True)
class RippleParts:
    time: Array
    ramp: Array
    pulse: Array


def _mean(time: Array, values: Array) -> float:
    return float(np.sum(np.diff(time) * (values[:-1] + values[1:]) / 2) / (time[-1] - time[0]))


def rms(time: Array, values: Array) -> float:
    """Exact for straight lines between the points."""
    left, right = values[:-1], values[1:]
    squares = (left * left + left * right + right * right) / 3
    return float(np.sqrt(np.sum(np.diff(time) * squares) / (time[-1] - time[0])))


def _polarity(view: View) -> Array:
    """sA − sB between each row and the next."""
    current = view.low["load_current"]
    flow = (current[:-1] + current[1:]) / 2
    is_still = np.abs(flow) <= 1e-9 * np.max(np.abs(current))
    polarity = np.zeros_like(flow)
    is_blocked = np.zeros_like(is_still)
    for leg, sign in (("a", 1), ("b", -1)):
        high, low = (view.low[f"gate_{leg}_{side}"][:-1] > 0.5 for side in ("high", "low"))
        is_open = ~high & ~low
        # Current that flows into an open leg leaves by its upper diode.
        polarity += sign * np.where(is_open, sign * flow < 0, high)
        is_blocked |= is_open & is_still
    return np.where(is_blocked, 0.0, polarity)


def split(view: View) -> RippleParts:
    # Each stretch gets both of its ends, so that the polarity can step between two.
    time = np.repeat(view.time, 2)[1:-1]
    current = np.repeat(view.low["load_current"], 2)[1:-1]
    polarity = np.repeat(_polarity(view), 2)
    mean = _mean(time, current)
    ramp, pulse = polarity * (current - mean), polarity * mean
    return RippleParts(time, ramp - _mean(time, ramp), pulse - _mean(time, pulse))
