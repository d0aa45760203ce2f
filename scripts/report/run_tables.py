"""A run's figures, as rows of text."""

from dataclasses import dataclass
from typing import Optional

from quantities import brief, counted, deviation, engineering
from request import Json, number_at

Pair = tuple[str, str]

LABELS = {"rms": "RMS", "ripple_rms": "ripple RMS", "ramp_rms": "ramp part, RMS",
          "pulse_rms": "pulse part, RMS", "low_frequency_rms": "low-frequency part, RMS",
          "switching_rms": "switching part, RMS", "max": "maximum", "min": "minimum",
          "peak_to_peak": "peak to peak", "mean": "mean", "fundamental": "fundamental, RMS",
          "thd": "THD"}
STRESSES = {"stress.ripple_per_part": "Ripple current in each part, RMS",
            "stress.unweighted_ripple": "The same, before it is weighted by frequency",
            "stress.worst_second_ripple": "Ripple in the worst second",
            "stress.ripple_ratio": "Share of rated ripple",
            "stress.peak_voltage": "Peak voltage",
            "stress.overshoot": "Spike of an edge (an estimate)",
            "stress.voltage_ratio": "Peak voltage, as a share of rated",
            "stress.esr_loss_per_part": "ESR loss in each part",
            "stress.core_temperature": "Core temperature (an estimate)",
            "stress.estimated_life": "Life (an estimate)",
            "stress.supply_ripple_share": "Share of the ripple in the supply leads"}
OF_AN_AXIS = {"pwm.output_frequency": "Output frequency", "run.back_emf": "Back-EMF",
              "run.modulation": "Modulation found", "run.first_break": "First break",
              "run.first_chop": "First chop"}
OF_A_DRIVER = {"real_dead_time": "Dead time at the switches",
               "longest_on_time": "Longest time on one bootstrap charge"}
BANK_FIGURES = {"current.rms": "Current, RMS", "predicted.rms": "Predicted",
                "stress.unweighted_ripple": "In each part, unweighted",
                "stress.ripple_per_part": "In each part", "stress.ripple_ratio": "Of rated ripple",
                "stress.peak_voltage": "Peak voltage", "stress.voltage_ratio": "Of rated voltage",
                "stress.esr_loss_per_part": "Loss in each part",
                "stress.core_temperature": "Core (an estimate)",
                "stress.estimated_life": "Life (an estimate)"}


@dataclass(frozen=True)
class Row:
    label: str
    measured: str
    predicted: str
    deviation: str


class RunTables:
    def __init__(self, request: Json) -> None:
        self._request = request
        self._result = request["result"]
        self._units = request["units"]
        self._axes: Json = self._result.get("axes", {})

    def is_predicted(self, figure: str) -> bool:
        """The closed forms take the mean load current as given, so it is no prediction."""
        return (figure != "load_current.mean" and self._value(f"deviation.{figure}") is not None
                and figure not in self._result.get("out_of_range", {}).get("figures", []))

    def has_predictions(self) -> bool:
        return any(row.predicted for rows in self.figures().values() for row in rows)

    def failed_assumptions(self) -> list[str]:
        return list(self._result.get("out_of_range", {}).get("reasons", []))

    def _value(self, path: str) -> Optional[float]:
        return number_at(self._result, path)

    def shown(self, path: str) -> str:
        value = self._value(path)
        if value is None:
            return ""
        is_life = path in self._request["lives"]
        if is_life and not self._request["lives"][path][0].isdigit():
            return str(self._request["lives"][path])
        unit = "h" if is_life else self._units[path] or "%"
        # Rounding noise would read as a figure.
        size = self._value("power.source" if unit == "W" else "measured.load_current.rms") or 0
        noise = max(1e-9 * abs(size) if unit in ("A", "W") else 0, 1e-11)
        return engineering(0 if abs(value) < noise else value, unit)

    def pairs(self, labels: dict[str, str]) -> list[Pair]:
        return [(label, self.shown(path)) for path, label in labels.items() if self.shown(path)]

    def stress(self) -> list[Pair]:
        basis = self._result["stress"].get("ripple_basis")
        return self.pairs(STRESSES) + ([("Ripple is judged", basis)] if basis else [])

    def grid(self, kind: str, names: dict[str, str], headings: dict[str, str]) -> list[list[str]]:
        """A row of headings, and one for each named path. Empty columns are left out."""
        columns = [[heading, *(self.shown(f"{start}.{path}") for start in names)]
                   for path, heading in headings.items()]
        filled = [column for column in columns if any(column[1:])]
        return [list(row) for row in zip([kind, *names.values()], *filled)] if names else []

    def banks(self) -> list[list[str]]:
        return self.grid("Bank", {f"capacitors.{name}": name
                                  for name in self._result.get("capacitors", {})}, BANK_FIGURES)

    def whole_run(self) -> list[tuple[str, str, str]]:
        """Each waveform's greatest and least value, with their times."""
        def reached(path: str) -> str:
            return f"{self.shown(path)} at {self.shown(path + '_at')}"

        owners = [("", "", self._result),
                  *((f" of {name}", f"axes.{name}.", axis) for name, axis in self._axes.items())]
        return [(signal.replace("_", " ").capitalize() + of,
                 reached(f"{start}whole_run.{signal}.max"),
                 reached(f"{start}whole_run.{signal}.min"))
                for of, start, owner in owners
                for signal, extremes in owner.get("whole_run", {}).items()
                if isinstance(extremes, dict)]

    def timers(self) -> dict[str, list[Pair]]:
        """Each one's rows, by its heading."""
        if not self._axes:
            return {"Timer, as realised": self._timer(self._result)}
        return {f"Timer of {name}": self._timer(axis) for name, axis in self._axes.items()}

    def cpu(self) -> dict[str, list[Pair]]:
        """Likewise, under a firmware image."""
        cpu = self._result.get("cpu")
        if cpu is None:
            return {}
        return {"CPU, approximately": [
            ("Clock", brief(cpu["clock"], "Hz")),
            ("Load", f"{cpu['load']:.1%} awake, {cpu['handler_load']:.1%} in handlers"),
            *((name, f"{counted(each['runs'], 'run')}, the longest "
               + engineering(each["longest"], "s")) for name, each in cpu["handlers"].items())]}

    @staticmethod
    def _timer(axis: Json) -> list[Pair]:
        if "clock" not in axis.get("pwm", {}):
            return [("Gates", "from a file"),
                    *((name.replace("_", " ").capitalize(), brief(seconds, "s"))
                      for name, seconds in axis.get("gates", {}).items())]
        pwm, driver = axis["pwm"], axis.get("driver", {})
        period = "stopped"
        if "realised_frequency" in pwm:
            period = (f"{brief(pwm['realised_frequency'], 'Hz')}, {pwm['alignment']}-aligned, "
                      + counted(pwm["period_clocks"], "clock"))
        registers = ("psc", "arr", "rcr", "ckd", "dtg")
        return [
            ("Clock", brief(pwm["clock"], "Hz")), ("PWM", period),
            ("Dead time", f"{brief(pwm['realised_dead_time'], 's')}, "
             + counted(pwm["dead_time_clocks"], "clock")),
            *((label, brief(driver[name], "s")) for name, label in OF_A_DRIVER.items()
              if name in driver),
            ("Registers", ", ".join(f"{name.upper()}\u00a0{pwm[name]}" for name in registers)),
            *((f"Duty of leg {leg.upper()}",
               f"{brief(pwm[f'duty_{leg}'], '')}, CCR{channel} {pwm.get(f'ccr{channel}', 0)}")
              for channel, leg in enumerate("abc", 1) if f"duty_{leg}" in pwm)]

    def conditions(self) -> list[Pair]:
        run = self._result["run"]
        start = round(run["window_start"], 12)
        rows = [("Run", "periodic steady state"),
                ("Measured over", brief(run["window_length"], "s"))]
        if "spread" in run:
            rows[0] = ("Run", "steady state that does not repeat, averaged; RMS currents may be "
                       f"off by {100 * run['spread']:.2g} %")
        if not run["steady_state"]:
            rows = [("Run", "transient" if self._request["has_a_motor"] else "from rest"),
                    ("Measured from",
                     f"{brief(start, 's')} to {brief(start + run['window_length'], 's')}")]
        if self._axes:
            return rows + self.pairs({f"axes.{name}.{path}": f"{label} of {name}"
                                      for name in self._axes
                                      for path, label in OF_AN_AXIS.items()})
        emf = self.shown("run.back_emf")
        if "output_frequency" in self._result.get("pwm", {}):
            rows.append(("Output frequency", brief(self._result["pwm"]["output_frequency"], "Hz")))
        if "emf_angle" in run:
            emf += f" RMS at {self.shown('run.emf_angle')}"
        return [*rows, ("Back-EMF", emf), *self.pairs({"run.modulation": "Modulation found",
                                                       "run.first_break": "First break",
                                                       "run.first_chop": "First chop"})]

    def _row(self, signal: str, leaf: str) -> Row:
        measured = self.shown(f"measured.{signal}.{leaf}")
        if not self.is_predicted(f"{signal}.{leaf}"):
            return Row(LABELS[leaf], measured, "", "")
        return Row(LABELS[leaf], measured, self.shown(f"predicted.{signal}.{leaf}"),
                   deviation(self._result["deviation"][signal][leaf]))

    @staticmethod
    def _load_groups(measured: Json) -> list[tuple[str, str, str]]:
        """The heading, the signal and the figures of each, for one axis."""
        is_sine = "fundamental" in measured["load_current"]
        load = "rms fundamental thd max" if is_sine else "mean ripple_rms max min peak_to_peak"
        loads = [("Load current", "load_current", load)]
        voltage = "Load voltage"
        if "phase_c_current" in measured:
            loads = [(f"Phase {leg.upper()} current", f"phase_{leg}_current", load)
                     for leg in "abc"]
            voltage = "Phase A voltage"
        shaft = [(signal.capitalize(), signal, "mean max min")
                 for signal in ("speed", "torque") if signal in measured]
        return [*loads, (voltage, "load_voltage", "fundamental" if is_sine else "mean"), *shaft]

    def figures(self) -> dict[str, list[Row]]:
        measured = self._result["measured"]
        is_sine = "low_frequency_rms" in measured["capacitor_current"]
        parts = "low_frequency_rms switching_rms" if is_sine else ""
        has_bridge_parts = not is_sine and "ramp_rms" in measured["capacitor_current"]
        bridge = [("Bridge ripple", "capacitor_current", "ramp_rms pulse_rms")] * has_bridge_parts
        loads = ([("All bridges' current", "bridge_current", "mean ripple_rms")] if self._axes
                 else self._load_groups(measured))
        groups = [("Capacitor current", "capacitor_current", f"rms {parts} max min peak_to_peak"),
                  *bridge, *loads,
                  ("Link voltage", "link_voltage", "mean max ripple_rms peak_to_peak"),
                  ("Supply current", "supply_current", "mean ripple_rms")]
        rows = {heading: [self._row(signal, leaf) for leaf in leaves.split()
                          if leaf in measured[signal]] for heading, signal, leaves in groups}
        for name, axis in self._axes.items():
            for heading, signal, leaves in self._load_groups(axis):
                rows[f"{heading} of {name}"] = [
                    Row(LABELS[leaf], self.shown(f"axes.{name}.{signal}.{leaf}"), "", "")
                    for leaf in leaves.split() if leaf in axis[signal]]
        return rows

    def account(self) -> list[Pair]:
        """From the closed form to the measurement, an effect at a time."""
        explanation = self._result.get("explain", {})
        if "closed_form" not in explanation or not self._request["can_be_explained"]:
            return []
        noise = max(1e-7 * self._result["measured"]["capacitor_current"]["rms"], 1e-11)

        def change(value: float) -> str:
            return ("+" if value > noise else "") + engineering(value * (abs(value) > noise), "A")

        rows = [("Closed form", engineering(explanation["closed_form"], "A")),
                *((step["effect"].capitalize(), change(step["change"]))
                  for step in explanation["contributions"]),
                ("Measured", self.shown("measured.capacitor_current.rms"))]
        if "duty_rounding" in explanation:
            rows.append(("Rounding the duties changed both figures by",
                         change(explanation["duty_rounding"])))
        return rows

    def checks(self) -> list[tuple[bool, str]]:
        """Whether each holds, and what it says. Closed forms that hold share one row."""
        checks = self._result["checks"]
        agreeing = [each for each in checks if each["passed"] and each["kind"] == "closed_form"]
        rows = sorted(((each["passed"], each["message"]) for each in checks
                       if each not in agreeing), key=lambda row: bool(row[0]))
        if agreeing:
            furthest = max(agreeing, key=lambda each: float(each["value"]))
            rows.append((True, f"{counted(len(agreeing), 'figure')} within "
                         f"{brief(furthest['max'], '%')} of the closed form; the furthest is "
                         f"{furthest['name']}, at {deviation(furthest['value']).lstrip('+')}"))
        return rows
