"""Waveforms as GTKWave draws them with its default settings, against the CSV of the same run."""

import bisect
import re

from harness import DRIVE, FAULTS, SCENARIOS, ProgramTest, sets

INTERPOLATED = 0x10000


def read_as_gtkwave(text):
    """Each signal's times and values. GTKWave drops a change that repeats the value before it."""
    header, changes = text.split("$enddefinitions $end")
    scope, traces, by_code = [], {}, {}
    for words in map(str.split, header.splitlines()):
        if words[:1] == ["$scope"]:
            scope.append(words[2])
        elif words[:1] == ["$upscope"]:
            scope.pop()
        elif words[:1] == ["$var"]:
            by_code[words[3]] = traces[".".join([*scope, words[4]])] = []
    now = 0
    for line in changes.splitlines():
        if line.startswith("#"):
            now = int(line[1:])
        elif line and not line.startswith("$"):
            word, code = line.split() if " " in line else (f"b{line[0]}", line[1:])
            value = float(word[1:]) if word[0] == "r" else None if "x" in word else int(word[1:], 2)
            trace = by_code[code]
            if not trace or trace[-1][1] != value:
                if trace and trace[-1][0] == now:
                    trace.pop()
                trace.append((now, value))
    return traces


def shown_by(save_file):
    """The name of each trace, and whether its points are joined by lines."""
    flags = 0
    for line in save_file.splitlines():
        if line.startswith("@"):
            flags = int(line[1:], 16)
        elif line.startswith("pwmstage."):
            yield re.sub(r"\[.*", "", line), bool(flags & INTERPOLATED)


def drawn_at(trace, time, is_joined):
    place = bisect.bisect_right(trace, time, key=lambda point: point[0])
    (start, first), (end, last) = trace[place - 1], trace[min(place, len(trace) - 1)]
    return first + (last - first) * (time - start) / (end - start) if (
        is_joined and end > start) else first


class Drawn(ProgramTest):
    def shown(self, *arguments):
        self.pwmstage("run", *arguments, "--vcd", "a.vcd", "--csv", "a.csv")
        traces = read_as_gtkwave((self.folder / "a.vcd").read_text())
        return {name: (traces[name], is_joined)
                for name, is_joined in shown_by((self.folder / "a.gtkw").read_text())}

    def test_a_square_wave_is_square(self):
        shown = self.shown(SCENARIOS / "ideal-edge-aligned.toml")
        trace, is_joined = next(shown[name] for name in shown if name.endswith(".load_voltage"))
        drawn = {round(drawn_at(trace, trace[-1][0] * (step + 0.37) / 997, is_joined), 6)
                 for step in range(997)}
        self.assertEqual(len(drawn), 2, drawn)

    def test_every_trace_passes_between_the_rows_of_the_table(self):
        drive = (FAULTS / "slope.toml").read_text().split("[run]")[0]
        stopped = self.write("stopped.toml", drive + """
            [run]
            duration = "400 us"
            [[write]]
            at = "70 us"
            register = "CR1"
            value = 0x20
            [[write]]
            at = "270 us"
            register = "CR1"
            value = 0x21
            """)
        for arguments in ([SCENARIOS / "ideal-edge-aligned.toml"], [FAULTS / "slope.toml"], [DRIVE],
                          [SCENARIOS / "coast.toml"], [stopped],
                          [SCENARIOS / "three-phase-drive.toml", *sets("trace.to=1ms")]):
            shown = self.shown(*arguments)
            rows = self.rows("a.csv")
            times = [float(row["time"]) * 1e12 for row in rows]
            for name, (trace, is_joined) in shown.items():
                values = [float(row[name.split(".")[-1]]) for row in rows]
                with self.subTest(arguments[0].name, trace=name):
                    worst = max(abs(drawn_at(trace, (start + end) / 2, is_joined)
                                    - ((first + last) / 2 if is_joined else first))
                                for start, end, first, last
                                in zip(times, times[1:], values, values[1:]) if end - start > 1e3)
                    self.assertLessEqual(worst, 1e-4 * (max(values) - min(values)) + 1e-9)

    def test_every_axis_has_its_gates_and_its_current(self):
        names = self.shown(FAULTS / "hyphen-axis.toml")
        for axis in ("front_left", "right"):
            own = [name for name in names if axis in name]
            self.assertEqual(sum("gate_" in name for name in own), 4, names.keys())
            self.assertEqual(sum(name.endswith("load_current") for name in own), 1, own)
