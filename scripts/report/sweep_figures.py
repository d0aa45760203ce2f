"""The figures that a sweep's charts can show, and what is kept of each."""

import math
import re
from dataclasses import dataclass, field
from typing import Optional

from histogram import Histogram
from inputs import parts_of
from limit_lines import Limit
from request import Json

Place = tuple[int, int]

NOISE = 1e-9
LONGEST_LIFE = 15 * 8766 * 3600  # Makers give no more.
MAIN_FIGURE = "measured.capacitor_current.rms"
CLOSED_FORM_FAILURE = "from its closed form"
# These are drawn with or without a limit.
FIGURES = {MAIN_FIGURE: "Capacitor current, RMS",
           "measured.capacitor_current.peak_to_peak": "Capacitor current, p-p",
           "measured.load_current.peak_to_peak": "Load current, p-p",
           "measured.load_current.thd": "Load current, THD",
           "measured.speed.mean": "Speed",
           "measured.link_voltage.peak_to_peak": "Link voltage, p-p",
           "stress.ripple_ratio": "Share of rated ripple",
           "stress.estimated_life": "Life, up to 15 years",
           "stress.junction_temperature": "Junction, estimated",
           "power.efficiency": "Efficiency, estimated",
           "stress.overshoot": "Overshoot, estimated"}
OF_A_PART = {"capacitors": ("current.rms",),
             "axes": ("load_current.rms", "speed.mean", "stress.junction_temperature")}
LABELS = {**{path.removeprefix("measured."): label for path, label in FIGURES.items()},
          "current.rms": "Current, RMS", "load_current.rms": "Load current, RMS",
          "stress.voltage_ratio": "Share of rated voltage",
          "stress.core_temperature": "Core, estimated",
          "deviation.worst": "Deviation from the closed form"}
PART_OF_A_PATH = re.compile(r"(capacitors|axes)\.([^.]+)\.(.+)")


@dataclass
class Extremes:
    """One figure over some rows."""

    worst: float
    best: float
    predicted: float  # At the worst row; NaN with no closed form


@dataclass
class Samples:
    """One figure over the Monte Carlo samples of one grid point."""

    grid_point: int
    where: str
    histogram: Histogram


@dataclass
class SweptFigure:
    path: str
    label: str
    unit: str
    column: int
    predicted_column: Optional[int]
    range_column: Optional[int]  # Holds 0 where this figure's formula is outside its range
    sign: int  # −1 if less is worse
    is_usual: bool  # Drawn even with no limit
    limits: list[Limit]
    checks: tuple[str, ...]  # How the failures that belong to it begin
    failing: dict[Place, float] = field(default_factory=dict)  # NaN for a failure with no value
    cells: dict[Place, Extremes] = field(default_factory=dict)
    worst_samples: Optional[Samples] = None
    _samples: Optional[Samples] = None
    _worst_sample: float = -math.inf

    def _is_in_range(self, row: list[str]) -> bool:
        return self.range_column is None or row[self.range_column] != "0"

    def value_in(self, row: list[str]) -> float:
        """NaN if there is none to show."""
        value = float(row[self.column] or "nan")
        if self.unit != "h":
            return value
        return min(value, LONGEST_LIFE) if self._is_in_range(row) else math.nan

    def is_among(self, failures: list[str]) -> bool:
        if self.path == "deviation.worst" and any(CLOSED_FORM_FAILURE in each for each in failures):
            return True
        return any(each.startswith(self.checks) and CLOSED_FORM_FAILURE not in each
                   for each in failures)

    def add_failure(self, value: float, place: Place) -> None:
        earlier = self.failing.get(place, math.nan)
        if math.isnan(earlier) or self.sign * value > self.sign * earlier:
            self.failing[place] = value

    def size(self) -> float:
        return max(max(abs(cell.worst), abs(cell.best)) for cell in self.cells.values())

    def add(self, value: float, place: Place, row: list[str]) -> None:
        cell = self.cells.get(place)
        if cell is None or self.sign * value > self.sign * cell.worst:
            predicted = row[self.predicted_column] if self.predicted_column else ""
            predicted = predicted if self._is_in_range(row) else ""
            self.cells[place] = Extremes(value, cell.best if cell else value,
                                         float(predicted or "nan"))
        elif self.sign * value < self.sign * cell.best:
            cell.best = value

    def add_sample(self, value: float, fails: bool, grid_point: int, where: str) -> None:
        # A grid point's samples come together, so only these and the worst so far are kept.
        if self._samples is None or self._samples.grid_point != grid_point:
            self._samples = Samples(grid_point, where, Histogram(value))
        self._samples.histogram.add(value, fails)
        if self.sign * value > self._worst_sample:
            self._worst_sample, self.worst_samples = self.sign * value, self._samples

    def is_worth_drawing(self) -> bool:
        """An ideal link's ripple, for one, is zero throughout."""
        return bool(self.cells) and bool(self.path == MAIN_FIGURE or self.limits or self.failing
                                         or (self.is_usual and self.size() > NOISE))


def _label(path: str) -> str:
    if found := PART_OF_A_PATH.fullmatch(path):
        name = found[2] if len(found[2]) <= 24 else found[2][:23] + "…"
        return f"{'Axis' if found[1] == 'axes' else 'Bank'} {name}\n{_label(found[3])}"
    short = path.removeprefix("measured.")
    return LABELS.get(short, short)


def _figure(path: str, label: str, columns: dict[str, int], unit: str, watches: list[Json],
            is_usual: bool) -> SweptFigure:
    """`watches` are its entries among the worst points: one for each side that matters."""
    is_life = path.endswith("stress.estimated_life")
    is_plain = re.search(r"(^|\.)pwm\.|in_range$", path)  # Any other bare number is a share.
    twin = re.sub(r"^(capacitors\.[^.]+)\.current", r"\1.predicted",
                  re.sub(r"^measured\.", "predicted.", path))
    range_name = (path.replace("estimated_life", "life_in_range") if is_life
                  else "deviation.in_range" if path.startswith("measured.") else "")
    bounded = [watch for watch in watches if watch["bound"] is not None]
    less_is_worse = is_life or {each["is_least"] for each in bounded or watches} == {True}
    return SweptFigure(
        path, label, "h" if is_life else unit or ("" if is_plain else "%"), columns[path],
        columns.get(twin) if twin != path else None, columns.get(range_name),
        -1 if less_is_worse else 1, is_usual,
        [Limit(each["bound"], not each["is_least"], not each["holds"]) for each in bounded],
        tuple(f"{check} " for watch in watches for check in watch["checks"]))


def candidates(header: list[str], request: Json) -> list[SweptFigure]:
    """Every figure that may be worth a chart, the main one first."""
    columns = {name: column for column, name in enumerate(header)
               if column >= len(request["keys"])}
    of_parts = [found for name in columns if (found := PART_OF_A_PATH.fullmatch(name))
                and found[3] in OF_A_PART[found[1]]]
    has_banks = sum(found[1] == "capacitors" for found in of_parts) > 1
    losses = {f"power.{part.section}_loss": f"{part.title}'s power" for part in parts_of(request)}
    usual = [*FIGURES, *losses,
             *(found[0] for found in of_parts if has_banks or found[1] == "axes")]
    return [_figure(path, losses.get(path, _label(path)), columns, request["units"][path],
                    [watch for watch in request["worst"] if watch["path"] == path], path in usual)
            for path in dict.fromkeys(usual + [watch["path"] for watch in request["worst"]])
            if path in columns]
