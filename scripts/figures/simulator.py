"""Runs the program and reads the waveforms that it traces."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Trace = dict[str, Values]  # The columns of `run --csv`, by name


class TraceError(Exception):
    pass


@dataclass(frozen=True)
class Simulator:
    program: Path
    scenarios: Path

    def example(self, name: str, *settings: str) -> Trace:
        """Traces a file of scenarios/. Each setting is a KEY=VALUE for --set."""
        return self.trace((self.scenarios / f"{name}.toml").read_text(encoding="utf-8"), *settings)

    def trace(self, scenario: str, *settings: str) -> Trace:
        with tempfile.TemporaryDirectory() as folder:
            source, table = Path(folder, "figure.toml"), Path(folder, "figure.csv")
            source.write_text(scenario, encoding="utf-8")
            done = subprocess.run([str(self.program.absolute()), "run", str(source),
                                   "--csv", str(table), *(f"--set={each}" for each in settings)],
                                  capture_output=True, text=True)
            if done.returncode != 0:
                raise TraceError(f"the run ended with status {done.returncode}\n"
                                 f"{done.stdout}{done.stderr}")
            heading, *rows = table.read_text(encoding="utf-8").splitlines()
        return dict(zip(heading.split(","), np.loadtxt(rows, delimiter=",").T))


def edges(time: Values, level: Values, rising: bool) -> list[float]:
    """The times at which a logic signal rises, or falls."""
    return [float(each) for each in time[1:][np.diff(level) == (1 if rising else -1)]]
