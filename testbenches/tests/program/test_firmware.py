"""Careless firmware, in runs and in sweeps."""

import shutil
import subprocess

from harness import FAULTS, PROGRAM, ProgramTest, sets

TRUSTED = ["firmware.toml", "--trust-firmware"]


class Firmware(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copy(next(PROGRAM.parent.rglob("careless.so")), self.folder)
        shutil.copy(FAULTS / "firmware.toml", self.folder)

    def complaint(self, fault, status=0):
        return self.pwmstage("run", *TRUSTED, "--vcd", "a.vcd",
                             *sets(f"firmware.parameters.fault={fault}"), status=status).stderr

    def test_no_point_sees_anothers_state(self):
        mean = self.result(*TRUSTED)["measured"]["load_current"]["mean"]
        like_points = [*TRUSTED, "--vary", "firmware.parameters.unused=1:4:4", "--jobs", 1]
        self.pwmstage("sweep", *like_points, "--out", "a.csv")
        self.assertEqual([float(row["measured.load_current.mean"]) for row in self.rows("a.csv")],
                         [mean] * 4)
        self.pwmstage("size", *like_points, "--find", "capacitor.count=1:1",
                      *sets(f"expect.load_current.mean.about={mean}"))

    def test_a_hook_that_sleeps_for_ever_or_throws_is_stopped(self):
        self.assertIn("did not return", self.complaint(1, status=3))
        self.assertIn("threw: no sensor", self.complaint(5, status=3))

    def test_a_hook_that_writes_for_ever_is_stopped_in_little_memory(self):
        done = subprocess.run(["/usr/bin/time", "-f", "%M", PROGRAM, "run", *TRUSTED,
                               "--vcd", "a.vcd", *sets("firmware.parameters.fault=2")],
                              cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 3)
        self.assertLess(int(done.stderr.split()[-1]), 200_000)

    def test_slips_are_warned_of_and_nothing_else(self):
        self.assertEqual(self.complaint(0), "")
        self.assertIn("MMS", self.complaint(3))
        self.assertRegex(self.complaint(4), "CCMR1.*above 15")

    def test_no_library_of_a_sweep_is_overwritten(self):
        shutil.copy(self.folder / "careless.so", self.folder / "other.so")
        for name in ("careless.so", "other.so"):
            done = self.pwmstage("sweep", "firmware.toml", "--out", name, "--vary",
                                 "firmware.library=careless.so,other.so", status=2)
            self.assertIn("overwrite", done.stderr)


class Trust(ProgramTest):
    FALLBACK = "firmware-fallback.toml"

    def setUp(self):
        super().setUp()
        shutil.copy(FAULTS / self.FALLBACK, self.folder)

    def build_a_library_that_leaves_a_mark(self, name):
        self.write("mark.c", '#include <stdio.h>\n__attribute__((constructor)) static void mark() '
                             '{ fclose(fopen("mark", "w")); }\n')
        subprocess.run(["cc", "-shared", "-fPIC", "mark.c", "-o", name], cwd=self.folder,
                       check=True)

    def test_no_command_runs_a_scenarios_library_unasked(self):
        self.build_a_library_that_leaves_a_mark("pi-current.so")
        for command in (["run", "."], ["run", self.FALLBACK], ["spice", self.FALLBACK],
                        ["sweep", self.FALLBACK, "--vary", "capacitor.count=1,2"],
                        ["size", self.FALLBACK, "--find", "capacitor.count=1:2"],
                        ["choose", self.FALLBACK, "--parts", FAULTS / "parts.csv"]):
            with self.subTest(command):
                done = self.pwmstage(*command, status=2)
                self.assertRegex(done.stdout + done.stderr, "--trust-firmware|no firmware")
                self.assertNotIn("mark", self.files())

    def test_the_command_line_can_ask_in_either_way(self):
        self.build_a_library_that_leaves_a_mark("pi-current.so")
        for options in (["--trust-firmware"], sets("firmware.library=./pi-current.so")):
            self.start("run", self.FALLBACK, *options).wait()
            (self.folder / "mark").unlink()

    def test_an_example_says_that_it_is_one(self):
        self.assertRegex(self.pwmstage("run", self.FALLBACK).stdout, "pi-current.so is the example")

    def test_an_example_never_stands_in_for_the_users_own(self):
        self.pwmstage("run", self.FALLBACK, "--trust-firmware", status=2)
        self.write("pi-current.c", "")
        self.assertIn("build it", self.pwmstage("run", self.FALLBACK, status=2).stderr)
