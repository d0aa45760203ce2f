"""Waveform files, and what happens to any output when things go wrong."""

import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

from harness import DRIVE, PROGRAM, SCENARIOS, ProgramTest, sets

NAMES = {"gate_a_high", "gate_a_low", "gate_b_high", "gate_b_low", "counter", "load_voltage",
         "load_current", "capacitor_current", "supply_current", "link_voltage"}
OLD = "$version pwmstage $end\n$comment precious $end\n"


class Waveforms(ProgramTest):
    def test_gtkwave_reads_the_vcd_and_the_save_file_names_what_is_in_it(self):
        self.pwmstage("run", DRIVE, "--vcd", "a.vcd")
        subprocess.run(["vcd2fst", "a.vcd", "a.fst"], cwd=self.folder, check=True,
                       capture_output=True)
        text = subprocess.check_output(["fst2vcd", "a.fst"], cwd=self.folder, text=True)
        self.assertLessEqual(NAMES, set(re.findall(r"\$var \S+ \d+ \S+ (\w+)", text)))
        self.assertEqual(re.findall(r"^#(\d+)", text, re.MULTILINE)[-1], "200000000")
        shown = re.findall(r"^pwmstage\.\w+\.(\w+)", (self.folder / "a.gtkw").read_text(), re.M)
        self.assertEqual(set(shown), NAMES)
        self.assertNotIn("/", (self.folder / "a.gtkw").read_text())
        self.assertTrue(all(name.startswith("gate_") for name in shown[:4]))

    def test_both_timer_modes_write_the_same_files(self):
        for scenario in ("motor-drive", "over-current-trip"):
            for mode in ("event", "clocked"):
                self.pwmstage("run", SCENARIOS / f"{scenario}.toml", "--timer", mode,
                              "--vcd", f"{mode}.vcd")
            self.assertTrue((self.folder / "event.vcd").read_bytes()
                            == (self.folder / "clocked.vcd").read_bytes(), scenario)

    def test_csv_has_every_phase(self):
        self.pwmstage("run", SCENARIOS / "odrive.toml", "--csv", "a.csv", *sets("trace.to=1ms"))
        rows = self.rows("a.csv")
        self.assertLessEqual(NAMES | {"time", "gate_c_low"}, rows[0].keys())
        phases = ("load_current", "phase_b_current", "phase_c_current")
        self.assertGreater(max(abs(float(row["phase_c_current"])) for row in rows), 10)
        self.assertLess(max(abs(sum(float(row[p]) for p in phases)) for row in rows), 1e-9)


class Trouble(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("old.vcd", OLD)

    def assert_nothing_changed(self):
        self.assertEqual(self.files(), ["old.vcd"])
        self.assertEqual((self.folder / "old.vcd").read_text(), OLD)

    def test_a_full_disk(self):
        def allow_little():
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

        done = self.pwmstage("run", DRIVE, "--vcd", "old.vcd", status=3, preexec_fn=allow_little)
        self.assertIn("cannot write old.vcd: File too large", done.stderr)
        done = self.pwmstage("run", DRIVE, "--vcd", "old.vcd", "--csv", "/dev/full", status=3)
        self.assertIn("No space left on device", done.stderr)
        self.assert_nothing_changed()

    def test_an_unwritable_path(self):
        for path in ("absent/a.csv", "."):
            done = self.pwmstage("run", DRIVE, "--vcd", "old.vcd", "--csv", path, status=2)
            self.assertIn(f"cannot write {path}", done.stderr)
        self.assert_nothing_changed()

    def test_a_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run([PROGRAM, "run", DRIVE, "--vcd", "old.vcd"], cwd=self.folder,
                              stdout=writer, stderr=subprocess.PIPE, text=True)
        os.close(writer)
        self.assertEqual(done.returncode, 3)
        self.assertIn("cannot write standard output: Broken pipe", done.stderr)
        self.assert_nothing_changed()

    def stop_while_tracing(self, how):
        """Returns the status and the message."""
        process = self.start("run", DRIVE, "--vcd", "old.vcd",
                             *sets("run.duration=1000s", "trace.to=0.1s"))
        counts = Path(f"/proc/{process.pid}/io")
        while process.poll() is None and int(re.search(r"wchar: (\d+)",
                                                       counts.read_text())[1]) < 1e5:
            time.sleep(0.01)
        os.killpg(process.pid, how)
        message = process.communicate()[1]
        self.assert_nothing_changed()
        return process.returncode, message

    def test_ctrl_c_kills_it_as_a_shell_loop_needs(self):
        status, message = self.stop_while_tracing(signal.SIGINT)
        self.assertEqual(status, -signal.SIGINT)
        self.assertIn("interrupted", message)

    def test_a_termination_request_and_a_kill(self):
        self.assertEqual(self.stop_while_tracing(signal.SIGTERM)[0], 3)
        self.assertEqual(self.stop_while_tracing(signal.SIGKILL)[0], -signal.SIGKILL)

    def test_a_trace_past_the_limit_is_refused_with_its_size(self):
        done = self.pwmstage("run", DRIVE, "--vcd", "old.vcd", *sets("run.duration=1h"), status=2)
        self.assertRegex(done.stderr, r"would be about \d+\.\d GB.*trace\.from")
        self.assert_nothing_changed()

    def test_firmware_that_exits(self):
        library = next(PROGRAM.parent.rglob("misbehaving.so"))
        done = self.pwmstage("run", SCENARIOS / "dead-time-compensation.toml", "--vcd", "old.vcd",
                             *sets(f"firmware.library={library}", "firmware.parameters.fault=8"),
                             status=3)
        self.assertIn("called exit()", done.stderr)
        self.assert_nothing_changed()

    def test_standard_output_as_a_file_is_added_to(self):
        with open(self.folder / "old.vcd", "a") as log:
            subprocess.run([PROGRAM, "run", DRIVE, "--junit", "/dev/stdout"], stdout=log,
                           check=True)
        self.assertRegex((self.folder / "old.vcd").read_text(),
                         r"precious(.|\n)*Verdict pass(.|\n)*</testsuites>")

    def test_an_output_never_overwrites_its_scenario_or_another_output(self):
        scenario = self.write("a.gtkw", DRIVE.read_text())
        (self.folder / "link").symlink_to("a.gtkw")
        for arguments in (["run", scenario, "--csv", "./a.gtkw"],
                          ["run", scenario, "--vcd", "a.vcd"],
                          ["run", scenario, "--junit", "link"],
                          ["sweep", scenario, "--out", "link"],
                          ["run", scenario, "--csv", "b", "--vcd", "b"]):
            self.assertRegex(self.pwmstage(*arguments, status=2).stderr, "overwrite|both")
        self.assertEqual(scenario.read_text(), DRIVE.read_text())
