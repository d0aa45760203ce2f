"""Finds the checks that are levels of a waveform, and the moment that matters most."""

import math
import re
from dataclasses import dataclass
from typing import Iterator, Optional

from inputs import Inputs
from limit_lines import Limit
from request import Json, number_at
from waveforms import View

# By the axis's name ("" for the link or the only one) and the waveform's column
Limits = dict[tuple[str, str], list[Limit]]

EXTREME = re.compile(r"(?:axes\.([^.]+)\.)?(measured\.|whole_run\.)?(\w+)\.(max|min)")
OF_A_BANK = re.compile(r"capacitors\.([^.]+)\.current\.(max|min)")
VOLTAGE = re.compile(r"(?:capacitors\.([^.]+)\.)?stress\.(peak_voltage|voltage_ratio)")
MOMENTS = {"link_max": "the link voltage is greatest", "link_min": "the link voltage is least",
           "load_peak": "a load current is greatest",
           "capacitor_peak": "the capacitor current is greatest"}
# The first pattern that a check's name holds gives its moment.
MOMENT_OF_CHECK = {r"link_voltage\.min": "link_min",
                   r"link_voltage|peak_voltage|voltage_ratio|^whole_run.*_energy": "link_max",
                   r"(load|phase_.)_current|torque|junction": "load_peak",
                   r"capacitor|ripple_|supply_current|_life|core_temp": "capacitor_peak"}


def _limit_checks(result: Json) -> list[Json]:
    return [check for check in result["checks"] if check["kind"] in ("rating", "expect")]


def _rated_volts(inputs: Inputs, bank: Optional[str]) -> float:
    """Of a bank's whole string, or with none named, of the weakest. Infinite if not rated."""
    return min((math.prod(values[key].number or 1
                          for key in ("capacitor.rated_voltage", "capacitor.series"))
                for name, values in inputs.banks.items()
                if "capacitor.rated_voltage" in values and (not bank or bank == (name or "main"))),
               default=math.inf)


def _levels(check: Json, inputs: Inputs) -> Iterator[tuple[tuple[str, str], Limit]]:
    name, factor, remark = check["name"], 1.0, ""
    has_window = "run.window" in inputs.shared
    if found := VOLTAGE.fullmatch(name):
        waveform, extreme = ("", "link_voltage"), "max"
        factor = _rated_volts(inputs, found[1]) if found[2] == "voltage_ratio" else 1
        if check["kind"] == "rating":
            remark = f"(rating of {found[1][:24]})" if found[1] else "(rating)"
    elif found := OF_A_BANK.fullmatch(name):
        waveform = (found[1], "current") if len(inputs.banks) > 1 else ("", "capacitor_current")
        extreme = found[2]
    elif found := EXTREME.fullmatch(name):
        column = re.sub(r"phase_._current", "load_current", found[3])  # Phases share a panel.
        waveform, extreme = (found[1] or "", column), found[4]
        remark = "in the window" if has_window and found[2] != "whole_run." else ""
        remark = f"in phase {found[3][6].upper()} {remark}" if column != found[3] else remark
    else:
        return
    value = check.get("value")
    is_under = value is not None and value < check.get("min", -math.inf)
    for side in ("min", "max"):
        if side in check and math.isfinite(factor):
            fails = not check["passed"] and (is_under == (side == "min") or "max" not in check)
            of = "" if side == extreme else f"for the {'peak' if extreme == 'max' else 'trough'} "
            yield waveform, Limit(check[side] * factor, side == "max", fails,
                                  (of + remark).strip(), is_named_left=extreme == "min")


def waveform_limits(result: Json, inputs: Inputs) -> Limits:
    """Of several like limits on one waveform, the tightest. A bank's are under (name, current)."""
    tightest: dict[tuple[tuple[str, str], bool, bool], Limit] = {}
    for check in _limit_checks(result):
        for waveform, limit in _levels(check, inputs):
            kind = (waveform, limit.is_upper, limit.is_named_left)
            tightest[kind] = min(tightest.get(kind, limit), limit, key=lambda each: (
                not each.fails, each.level if each.is_upper else -each.level))
    limits: Limits = {}
    for (waveform, _, _), limit in tightest.items():
        limits.setdefault(waveform, []).append(limit)
    return limits


@dataclass(frozen=True)
class Moment:
    close_up: str  # Its name in the trace
    reason: str


def _excess(check: Json) -> float:
    """How far past its limit, as a share of it."""
    if check.get("value") is None:
        return math.inf
    return max((float(sign * (check["value"] - check[side]) / (abs(check[side]) or 1))
                for side, sign in (("min", -1), ("max", 1)) if side in check), default=math.inf)


def _most_telling(result: Json, whole: View) -> str:
    volts = whole.high["link_voltage"]
    start, high, low = volts[0], max(volts), min(whole.low["link_voltage"])
    if high > 1.05 * start:
        return "link_max"
    if low < 0.9 * start:
        return "link_min"
    has_current = any(number_at(owner, f"whole_run.load_current.{side}")
                      for owner in result.get("axes", {"": result}).values()
                      for side in ("min", "max"))
    return "load_peak" if has_current else "capacitor_peak"


def worst_moment(result: Json, whole: View) -> Moment:
    """That of the failing or tightest check that has one."""
    for check in sorted(_limit_checks(result), key=lambda each: (each["passed"], -_excess(each))):
        name = check["name"]
        figure = re.sub(r"^(axes|capacitors)\.[^.]+", r"\1", name)  # Without the part's name
        for pattern, close_up in MOMENT_OF_CHECK.items():
            if re.search(pattern, figure):
                standing = ("has the least to spare of the checks on the link and the currents"
                            if check["passed"] else "fails")
                return Moment(close_up, f"{MOMENTS[close_up]}, since {name} {standing}")
    close_up = _most_telling(result, whole)
    return Moment(close_up, MOMENTS[close_up])
