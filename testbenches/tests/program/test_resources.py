"""Memory must not grow with the size of the work. A sanitizer's would, so it leaves these out."""

import subprocess

from harness import DRIVE, FAULTS, PROGRAM, REFERENCE, ProgramTest, sets


class Memory(ProgramTest):
    def megabytes(self, *arguments):
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", PROGRAM, *arguments],
                       cwd=self.folder, check=True, capture_output=True)
        return int((self.folder / "peak").read_text()) / 1024

    def assert_flat(self, small, large):
        self.assertLess(large, small + 3)
        self.assertLess(large, 50)

    def test_over_a_long_run(self):
        self.assert_flat(*(self.megabytes("run", DRIVE, *sets(f"run.duration={seconds}"))
                           for seconds in (0.1, 30)))

    def test_over_a_long_trace_even_with_no_gate_edges(self):
        for scenario, duty in ((DRIVE, 0.6), (REFERENCE / "ideal-slow-chopper.toml", 1)):
            self.assert_flat(*(self.megabytes("run", scenario, "--vcd", "/dev/null", *sets(
                f"run.duration={seconds}", f"drive.duty={duty}", "pwm.frequency=20k"))
                for seconds in (0.1, 3)))

    def test_over_a_steady_state_of_a_slow_output(self):
        self.assert_flat(*(self.megabytes("run", FAULTS / "three-phase.toml", *sets(
            f"drive.frequency={hertz}", "capacitor.rated_ripple=9")) for hertz in (1, 0.1)))

    def test_over_a_large_sweep(self):
        self.assert_flat(*(self.megabytes("sweep", REFERENCE / "ideal-edge.toml", "--vary",
                                          f"drive.duty=0:1:{points}", "--out", "/dev/null")
                           for points in (1000, 100_000)))
