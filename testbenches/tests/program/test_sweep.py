"""Sweeps, their shards, and taking one up again after a kill."""

import os
import signal
import statistics
import time

from harness import DRIVE, PROGRAM, REFERENCE, SANITIZED, SCENARIOS, ProgramTest, sets

IDEAL = REFERENCE / "ideal-ramp-20-80.toml"  # V·T/L is 1 A.
MOTORING = REFERENCE / "dead-motoring.toml"
RMS = "measured.capacitor_current.rms"
GRID = [MOTORING, "--vary", "drive.duty=-0.9:0.9:7", "--vary", "pwm.frequency=10k:40k:3:log"]


class SweepTest(ProgramTest):
    def sweep(self, *arguments, status=0):
        self.summary = self.pwmstage("sweep", *arguments, "--out", "a.csv", status=status).stdout
        return self.rows("a.csv")

    def text(self, name):
        return (self.folder / name).read_text()


class Landmarks(SweepTest):
    def test_the_ramp_is_greatest_at_six_tenths(self):
        self.sweep(IDEAL, "--vary", "drive.duty=0:1:51")
        self.assertRegex(self.summary, r"capacitor_current.rms +26.83 mA at drive.duty = 0.6\n")

    def test_ramp_meets_pulse_at_an_eighteenth_or_a_ninth(self):
        rows = self.sweep(IDEAL, "--vary", "pwm.alignment=center,edge", "--vary",
                          "load.current=0:0.5:91", *sets(f"drive.duty={2 / 3}"))
        meetings = [(row["pwm.alignment"], round(1 / float(row["load.current"]))) for row in rows
                    if abs(float(row["measured.capacitor_current.ramp_rms"])
                           - float(row["measured.capacitor_current.pulse_rms"])) < 1e-8]
        self.assertEqual(meetings, [("center", 18), ("edge", 9)])

    def test_three_phase_ripple_peaks_at_a_modulation_of_0_61(self):
        rows = self.sweep(SCENARIOS / "dead-time-distortion.toml", "--vary",
                          "drive.modulation=0.5:0.7:21", *sets(
                              "pwm.dead_time=0", "load.current=10A", "drive.frequency=100",
                              "load.inductance=5mH", "expect.load_current.harmonic_5.min=0"))
        worst = max(rows, key=lambda row: float(row[RMS]))
        self.assertEqual(worst["drive.modulation"], "0.61")
        self.assert_near(float(worst[RMS]), 6.5, 0.002)


class Rows(SweepTest):
    def test_each_equals_what_run_gives(self):
        firmware = [SCENARIOS / "pi-current-loop.toml", "--vary", "firmware.parameters.kp=2,2.1",
                    "--vary", "firmware.latency=0,1us"]
        for study in (GRID, firmware):
            for row in self.sweep(*study):
                keys = list(row)[:2]
                result = self.result(study[0], *sets(*(f"{key}={row[key]}" for key in keys)))
                self.assertEqual(row["verdict"], result["verdict"])
                for signal_name, figures in result["measured"].items():
                    for name in figures.keys() - {"harmonics"}:
                        cell = row[f"measured.{signal_name}.{name}"]
                        self.assertEqual(float(cell), figures[name])

    def test_grids_lists_and_log_ranges_come_in_one_order_whatever_the_jobs(self):
        texts = [self.pwmstage("sweep", *GRID, "--jobs", jobs).stdout for jobs in (1, 2, 7)]
        self.assertEqual(len(set(texts)), 1)
        self.assertEqual([line.split(",")[:2] for line in texts[0].splitlines()[:5]],
                         [["drive.duty", "pwm.frequency"], ["-0.9", "10000"], ["-0.9", "20000"],
                          ["-0.9", "40000"], ["-0.6", "10000"]])

    def test_a_point_that_fails_is_a_row_with_its_reason(self):
        rows = self.sweep(DRIVE, "--vary", "pwm.dead_time=1ms,0.5us", "--vary", "load.current=-9,9",
                          *sets("supply.sinks_current=false"), status=1)
        self.assertEqual([row["verdict"] for row in rows], ["error", "error", "error", "pass"])
        self.assertIn("longest dead time", rows[0]["reason"])
        self.assertIn("cannot sink", rows[2]["reason"])
        self.assertEqual(rows[2][RMS], "")

    def test_firmware_that_crashes_costs_only_its_own_point(self):
        library = next(PROGRAM.parent.rglob("misbehaving.so"))
        rows = self.sweep(SCENARIOS / "dead-time-compensation.toml", "--jobs", 1, "--vary",
                          "firmware.parameters.fault=3,7,0", *sets(f"firmware.library={library}"),
                          status=1)
        self.assertIn("crashed", rows[0]["reason"])
        self.assertIn("exited early", rows[1]["reason"])
        self.assertNotEqual(rows[2][RMS], "")

    def test_the_worst_point_of_each_limit_is_named(self):
        self.sweep(SCENARIOS / "capacitor-bank.toml", "--vary", "load.current=5,20,10", status=1)
        self.assertRegex(self.summary, r"ripple_ratio .*PAST .* of 1\) at load.current = 20 A")
        self.assertRegex(self.summary, r"voltage_ratio .*within")

    def test_a_points_own_warnings_are_in_its_row_and_the_summary(self):
        rows = self.sweep(MOTORING, "--vary", "capacitor.capacitance=1mF,1uF")
        self.assertEqual(["[low_link]" in row["warnings"] for row in rows], [False, True])
        self.assertIn("1 with warnings", self.summary)

    def test_monte_carlo_is_seeded_and_even(self):
        def draws(seed):
            rows = self.sweep(MOTORING, "--spread", "capacitor.capacitance=20%", "--spread",
                              "capacitor.esr=50%", "--samples", 2000, "--seed", seed)
            return [[float(row[key]) for row in rows]
                    for key in ("capacitor.capacitance", "capacitor.esr")]

        farads, ohms = draws(5)
        self.assertEqual(draws(5), [farads, ohms])
        self.assertNotEqual(draws(6)[0], farads)
        self.assertTrue(800e-6 <= min(farads) < 802e-6 and 1198e-6 < max(farads) <= 1200e-6)
        self.assert_near(statistics.stdev(farads), 200e-6 / 3 ** 0.5, 0.05)
        self.assertLess(abs(statistics.correlation(farads, ohms)), 0.08)

    def test_text_is_never_a_formula(self):
        rows = self.sweep(MOTORING, "--vary", 'name==1+1;a,"b')
        self.assertEqual([row["name"] for row in rows], ["'=1+1", 'a,"b'])

    def test_mistakes_are_refused_before_anything_is_written(self):
        for words, options in (("ambiguous", ["--vary", "load.inductance=1,5mH"]),
                               ("FROM:TO:COUNT", ["--vary", "drive.duty=0:1"]),
                               ("zero", ["--vary", "drive.duty=0:1:3:log"]),
                               ("is a capacitance", ["--vary", "load.inductance=1uF,2uF"]),
                               ("percentage", ["--vary", "drive.duty=30,70"]),
                               ("limit", ["--vary", "drive.duty=0:1:1e5", "--vary",
                                          "load.current=0:1:1e5"]),
                               ("no value to spread", ["--spread", "load.current=5%"]),
                               ("exclude", ["--vary", "load.current=1,2", "--vary",
                                            "load.back_emf=1,2"]),
                               ("--spread", ["--samples", "5"]),
                               ("K/N", ["--shard", "0/2"])):
            done = self.pwmstage("sweep", MOTORING, *options, "--out", "a.csv", status=2)
            self.assertIn(words, done.stderr)
        self.assertEqual(self.files(), [])


class Resume(SweepTest):
    SLOW = [MOTORING, "--vary", "drive.duty=0.1:0.9:150",
            *sets(f"run.duration={0.02 if SANITIZED else 0.2}s")]

    def stop_midway(self, watched, how, *options):
        path = self.folder / watched
        before = path.read_text().count("\n") if path.exists() else 0
        process = self.start("sweep", *self.SLOW, "--out", "a.csv", *options)
        while process.poll() is None and not (path.exists()
                                              and path.read_text().count("\n") > before + 3):
            time.sleep(0.002)
        os.killpg(process.pid, how)
        message = process.communicate()[1]
        self.assertLess(path.read_text().count("\n"), 151)
        return message

    def test_after_a_kill_and_ctrl_c_nothing_is_lost_or_doubled(self):
        whole = self.pwmstage("sweep", *self.SLOW, "--out", "whole.csv").stdout
        self.stop_midway("a.csv", signal.SIGKILL)
        self.write("a.csv", self.text("a.csv")[:-40])  # As if the kill had come in mid-row
        self.assertIn("--resume", self.stop_midway("a.csv", signal.SIGINT, "--resume"))
        for _ in range(2):
            self.sweep(*self.SLOW, "--resume")
            self.assertTrue(self.text("a.csv") == self.text("whole.csv"))
            self.assertEqual(self.summary, whole)

    def test_an_existing_file_stays_until_the_sweep_is_done(self):
        self.sweep(*GRID)
        old = self.text("a.csv")
        self.stop_midway("a.csv.partial", signal.SIGINT)
        self.assertEqual(self.text("a.csv"), old)
        self.assertEqual(len(self.sweep(*self.SLOW, "--resume")), 150)
        self.assertEqual(self.files(), ["a.csv"])

    def test_two_sweeps_never_write_one_file(self):
        self.sweep(*GRID)
        first = self.start("sweep", *self.SLOW, *sets("run.duration=9s"), "--out", "a.csv")
        partial = self.folder / "a.csv.partial"
        while first.poll() is None and not (partial.exists() and partial.stat().st_size):
            time.sleep(0.002)
        self.assertIn("another sweep",
                      self.pwmstage("sweep", *GRID, "--out", "a.csv", status=2).stderr)

    def test_refuses_a_file_from_a_different_study(self):
        self.sweep(*GRID)
        before = self.text("a.csv")
        for other in ([*GRID, *sets("capacitor.esr=16m")], GRID[:3], [*GRID, "--shard", "1/2"]):
            done = self.pwmstage("sweep", *other, "--out", "a.csv", "--resume", status=2)
            self.assertIn("different study", done.stderr)
        self.assertEqual(self.text("a.csv"), before)

    def test_refuses_a_file_made_with_an_earlier_build_of_any_of_its_firmware(self):
        built = next(PROGRAM.parent.rglob("misbehaving.so")).read_bytes()
        one, two = self.folder / "one.so", self.folder / "two.so"
        for rebuilt, options in ((one, sets(f"firmware.library={one}")),
                                 (one, ["--vary", f"firmware.library={one},{two}"]),
                                 (two, ["--vary", f"firmware.library={one},{two}"])):
            one.write_bytes(built)
            two.write_bytes(built)
            study = [MOTORING, *sets("run.duration=1ms"), "--vary", "capacitor.esr=1m", *options]
            self.sweep(*study)
            self.sweep(*study, "--resume")
            rebuilt.write_bytes(built + b"\0")
            done = self.pwmstage("sweep", *study, "--out", "a.csv", "--resume", status=2)
            self.assertIn("different study", done.stderr)


class Shards(SweepTest):
    def shard(self, name, part, *options):
        self.pwmstage("sweep", *GRID, *options, "--shard", part, "--out", name)
        return name

    def test_merge_in_any_order_to_the_whole_sweep(self):
        self.sweep(*GRID)
        for count in (4, 25):  # The second has more shards than points.
            names = [self.shard(f"{k}of{count}.csv", f"{k}/{count}") for k in range(count, 0, -1)]
            self.pwmstage("merge", *names, "--out", "merged.csv")
            self.assertTrue(self.text("merged.csv") == self.text("a.csv"))

    def test_merge_names_what_is_missing_repeated_foreign_or_unfinished(self):
        self.shard("one.csv", "1/4")
        self.write("again.csv", self.text("one.csv"))
        self.shard("other.csv", "2/4", *sets("capacitor.esr=16m"))
        self.write("short.csv", self.text(self.shard("short.csv", "4/4"))[:-40])
        done = self.pwmstage("merge", "other.csv", "one.csv", "again.csv", "short.csv", DRIVE,
                             "--out", "merged.csv", status=2)
        for words in ("other.csv: shard 2/4 is foreign", "again.csv: shard 1/4 is repeated",
                      "shard 3/4 is missing", "short.csv: shard 4/4 is unfinished",
                      "motor-drive.toml: this is foreign"):
            self.assertIn(words, done.stderr)
        self.assertNotIn("merged.csv", self.files())
