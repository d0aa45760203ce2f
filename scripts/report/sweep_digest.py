"""Reads a sweep's CSV once, and keeps only what its charts can show."""

import csv
import math
import os
from typing import Optional

from request import Json
from sweep_figures import MAIN_FIGURE, Place, candidates
from sweep_keys import Key, cell_text, choose_axes, describe, read_keys

MOST_LISTED_POINTS = 5


class SweepDigest:
    def __init__(self, request: Json) -> None:
        self.rows = 0
        self.points = 0  # In the whole study, of which this may be a shard
        self.shard = ""
        self.keys: list[Key] = []
        self.along: Optional[Key] = None
        self.across: Optional[Key] = None
        self.verdicts = dict.fromkeys(("pass", "fail", "unchecked", "error"), 0)
        self.listed: dict[str, list[tuple[str, str]]] = {"fail": [], "error": []}
        self.places: dict[str, set[Place]] = {"fail": set(), "error": set()}
        self._samples = 0  # At each grid point; 0 without a spread
        self._grid_point = (-1, "")
        csv.field_size_limit(1 << 30)
        with open(os.fsdecode(bytes(request["csv"])), newline="", encoding="utf-8",
                  errors="replace") as file:
            reader = csv.reader(file)
            header = next(reader)
            self.figures = candidates(header, request)
            for row in reader:
                if len(row) != len(header):
                    raise ValueError(f"line {reader.line_num} of the sweep's CSV has {len(row)} "
                                     f"cells, not {len(header)}")
                if self.rows == 0:
                    self._lay_out(request["keys"], row[-1])
                self._add(row)
        self.figures = sorted(
            (figure for figure in self.figures if figure.is_worth_drawing()),
            key=lambda figure: (figure.path != MAIN_FIGURE, not figure.failing, not figure.limits))

    def failing_elsewhere(self) -> list[Place]:
        """Where a point fails, and the first figure does not show it."""
        return sorted(self.places["fail"] - set(self.figures[0].failing))

    def _lay_out(self, descriptions: list[Json], tag: str) -> None:
        _, _, points, *shard = tag.split(":")
        self.points, self.shard = int(points), "".join(shard)
        self.keys = read_keys(descriptions, self.points)
        self.along, self.across = choose_axes(self.keys)
        if any(key.is_spread for key in self.keys):
            self._samples = self.points // math.prod(key.size or 1 for key in self.keys)

    def _add(self, row: list[str]) -> None:
        verdict, reason, point = row[-5], row[-4], int(row[-2]) - 1
        places = {key: key.place(point, row) for key in self.keys if not key.is_spread}
        place = (places[self.along] if self.along else 0, places[self.across] if self.across else 0)
        self.rows += 1
        self.verdicts[verdict] += 1
        failures = cell_text(reason).split("; ") if verdict == "fail" else []
        if verdict in self.places:
            self.places[verdict].add(place)
        if verdict in self.listed and len(self.listed[verdict]) < MOST_LISTED_POINTS:
            self.listed[verdict].append((describe(self.keys, row), cell_text(reason)))
        if self._samples and point // self._samples != self._grid_point[0]:
            self._grid_point = (point // self._samples,
                                describe([key for key in self.keys if key.size > 1], row))
        for figure in self.figures:
            value = figure.value_in(row)
            if fails := bool(failures) and figure.is_among(failures):
                figure.add_failure(value, place)
            if math.isfinite(value):
                figure.add(value, place, row)
                if self._samples:
                    is_red = fails or (verdict == "fail" and figure.path == MAIN_FIGURE)
                    figure.add_sample(value, is_red, *self._grid_point)
