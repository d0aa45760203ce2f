"""A histogram of values whose range is not known beforehand."""

import math

MOST_BINS = 60


class Histogram:
    """Bins start narrow and merge in pairs, so counts stay exact in a fixed amount of memory."""

    def __init__(self, first: float) -> None:
        self.width = max(abs(first) * 1e-9, 1e-12)
        self.counts: dict[int, int] = {}  # Bin n starts at n·width.
        self.low = self.high = first
        self.samples = 0
        self.total = 0.0

    def add(self, value: float) -> None:
        if not self.low <= value <= self.high:
            self.low, self.high = min(self.low, value), max(self.high, value)
            self.coarsen(MOST_BINS)
        place = math.floor(value / self.width)
        self.counts[place] = self.counts.get(place, 0) + 1
        self.samples += 1
        self.total += value

    def coarsen(self, most_bins: float) -> None:
        while self.high - self.low > most_bins * self.width:
            self.width *= 2
            merged: dict[int, int] = {}
            for place, count in self.counts.items():
                merged[place // 2] = merged.get(place // 2, 0) + count
            self.counts = merged
