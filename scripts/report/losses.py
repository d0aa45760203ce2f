"""Where a run's power goes: the tables, and their chart."""

from typing import Optional

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drawing import BLUE, GREEN, GREY, ORANGE, Chart, legend_above, new_figure
from inputs import Inputs
from quantities import engineering, scale_for
from request import Json, number_at
from run_tables import Pair, RunTables

STAGE_LOSSES = {"lead_loss": "Supply leads", "esr_loss": "Capacitors' ESR",
                "conduction_loss": "Switches, conducting", "diode_loss": "Diodes",
                "switching_loss": "Switching (an estimate)"}
COLOURS = {"conduction_loss": BLUE, "diode_loss": GREEN, "switching_loss": ORANGE}
FLOWS = {"power.source": "From the source",
         "power.load_resistance_loss": "Lost in the load's resistance",
         "power.stored": "Into stored energy", "power.back_emf": "Into the back-EMF",
         "power.friction_loss": "Of that, lost to friction",
         "power.kinetic": "Of that, into the rotor's inertia",
         "power.shaft": "Of that, to the load",
         "power.efficiency": "Efficiency of the stage (an estimate)"}
OF_A_SWITCH = {"conduction_loss": "Conducting", "diode_loss": "Diode",
               "switching_loss": "Switching"}
OF_AN_AXIS = {"power.conduction_loss": "Switches, conducting", "power.diode_loss": "Diodes",
              "power.switching_loss": "Switching (an estimate)",
              "power.load_resistance_loss": "Load's resistance", "power.back_emf": "Back-EMF",
              "stress.junction_temperature": "Hottest junction (an estimate)",
              "run.on_resistance": "Warm on-resistance (an estimate)"}
HEAT = {"stress.junction_temperature": "Hottest junction",
        "run.on_resistance": "Warm on-resistance"}
NOISE = 1e-9  # Watts


class Losses:
    def __init__(self, result: Json, tables: RunTables, inputs: Inputs) -> None:
        self._result, self._tables = result, tables
        self._parts = inputs.parts
        self._titles = STAGE_LOSSES | {f"{part.section}_loss": part.title for part in self._parts}
        self._stage = {key: max(float(result["power"][key]), 0.0) for key in self._titles
                       if key in result["power"]}
        self._total: float = sum(self._stage.values())
        self._bridges = {f"axes.{name}.": f"{name} " for name in result.get("axes", {})} or {"": ""}
        self._switches = {
            f"{start}switches.{leg}_{side}": f"{owner}{leg.upper()} {side}"
            for start, owner in self._bridges.items() for leg in "abc" for side in ("high", "low")
            if number_at(result, f"{start}switches.{leg}_{side}.conduction_loss") is not None}
        self._judged = tuple(f"axes.{name}." if name else "switches."
                             for name, values in inputs.axes.items()
                             if "bridge.thermal_resistance" in values)

    def _junction(self, switch: str) -> str:
        """One that is judged lacks a temperature only in a thermal runaway."""
        return (self._tables.shown(f"{switch}.junction_temperature")
                or ("runs away" if switch.startswith(self._judged) else ""))

    def stage(self) -> list[Pair]:
        return [*self._tables.pairs({f"power.{key}": self._titles[key] for key in self._stage}),
                ("All the stage's losses", engineering(self._total * (self._total > NOISE), "W"))]

    def flows(self) -> list[Pair]:
        return self._tables.pairs(FLOWS | {
            f"whole_run.{part.section}_energy": f"{part.title}'s energy, over the whole run"
            for part in self._parts})

    def axes(self) -> list[list[str]]:
        return self._tables.grid("Axis", {f"axes.{name}": name
                                          for name in self._result.get("axes", {})}, OF_AN_AXIS)

    def switches(self) -> list[list[str]]:
        rows = self._tables.grid("Switch", self._switches, OF_A_SWITCH)
        junctions = ["Junction", *map(self._junction, self._switches)]
        return [[*row, cell] for row, cell in zip(rows, junctions)] if self._judged else rows

    def heat(self) -> list[Pair]:
        owners = self._result.get("axes", {"": self._result})
        return self._tables.pairs(HEAT) + [
            ("Heat is judged" + (f", in {name}" if name else ""), basis)
            for name, owner in owners.items()
            if (basis := owner.get("stress", {}).get("junction_basis"))]

    def stage_chart(self) -> Optional[Chart]:
        if self._total <= NOISE:
            return None
        watts = {key: value for key, value in sorted(self._stage.items(), key=lambda each: -each[1])
                 if value > 1e-9 * self._total}
        figure, axes = _bar_figure("Lost in", [self._titles[key] for key in watts], 0.26)
        scale = scale_for(max(watts.values()), "W")
        for place, (key, value) in enumerate(watts.items()):
            bar = axes.barh(place, value * scale.factor, 0.62, color=COLOURS.get(key, GREY),
                            gid=key)
            axes.bar_label(bar, [f"{engineering(value, 'W')}, {100 * value / self._total:.1f} %"],
                           padding=4)
        axes.set_xlim(0, 1.22 * max(watts.values()) * scale.factor)
        axes.set_xlabel(scale.label("Mean loss"))
        caption = "The stage's losses over the window. The load's own are not among them."
        if "switching_loss" in self._stage:
            caption += (" The switching loss is estimated from data-sheet figures, and comes on "
                        "top of the power from the source.")
        return Chart("losses", "", caption, figure)

    def switch_chart(self) -> Optional[Chart]:
        watts = {key: [number_at(self._result, f"{path}.{key}") or 0 for path in self._switches]
                 for key in COLOURS}
        most = max(map(sum, zip(*watts.values())), default=0)
        if most <= NOISE:
            return None
        names = [name if len(name) <= 30 else f"{name[:22]}…{name[-7:]}"
                 for name in self._switches.values()]
        figure, axes = _bar_figure("Switch", names, 0.26 if len(names) <= 12 else 0.16)
        scale, ends = scale_for(most, "W"), [0.0] * len(names)
        for key, values in watts.items():
            widths = [value * scale.factor for value in values]
            bars = axes.barh(range(len(names)), widths, 0.62, ends, color=COLOURS[key],
                             label=OF_A_SWITCH[key].lower())
            ends = [end + width for end, width in zip(ends, widths)]
        axes.bar_label(bars, list(map(self._junction, self._switches)), padding=4)
        axes.set_xlim(0, 1.12 * most * scale.factor)
        axes.set_xlabel(scale.label("Mean loss"))
        legend_above(axes)
        return Chart("switches", "", "Each switch with its diode, and any estimate of its "
                     "junction's temperature.", figure)


def _bar_figure(kind: str, names: list[str], row_inches: float) -> tuple[Figure, Axes]:
    figure = new_figure(0.75 + row_inches * len(names))
    axes = figure.subplots()
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.set_ylabel(kind)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    return figure, axes
