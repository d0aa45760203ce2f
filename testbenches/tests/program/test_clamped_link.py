"""A simple link that is driven below zero is run again on a network, and the user sees one run."""

import shutil

from harness import FAULTS, PROGRAM, SCENARIOS, ProgramTest, sets

DIP = [FAULTS / "dip.toml", *sets("run.duration=10ms", "bridge.diode_drop=0.7")]
STARVED = sets("supply.inductance=5mH", "capacitor.capacitance=5uF")
# An initial voltage, even the default one, puts a run on the network from its start.
ON_A_NETWORK = sets("run.initial_link_voltage=48V")


class ClampedLink(ProgramTest):
    def assert_same_trace(self, *scenario):
        """The second attempt has no kernel, and the run that it is compared with does."""
        for name, extra in (("again.csv", []), ("once.csv", ON_A_NETWORK)):
            self.start("run", *scenario, *extra, "--csv", name).wait()
        self.assertLess(min(float(row["link_voltage"]) for row in self.rows("again.csv")), -0.5)
        self.assertTrue(self.rows("again.csv") == self.rows("once.csv"))

    def test_a_file_holds_the_second_attempt_alone(self):
        self.assert_same_trace(*DIP)

    def test_the_second_attempt_traces_firmware_and_breaks(self):
        self.assert_same_trace(SCENARIOS / "over-current-trip.toml", *STARVED,
                               *sets("protection.current_limit=8A"))

    def test_firmware_starts_afresh(self):
        shutil.copy(next(PROGRAM.parent.rglob("careless.so")), self.folder)
        shutil.copy(FAULTS / "firmware.toml", self.folder)
        self.assert_same_trace("firmware.toml", "--trust-firmware", *STARVED,
                               *sets("load.back_emf=-20"))

    def test_a_stream_gets_the_right_attempt_alone(self):
        self.start("run", *DIP, "--csv", "a.csv").wait()
        streamed, _ = self.start("run", *DIP, "--csv", "/dev/stdout").communicate()
        self.assertTrue(streamed.startswith((self.folder / "a.csv").read_text()))

    def test_a_sweep_clamps_only_the_points_that_need_it(self):
        self.start("sweep", *DIP, "--vary", "capacitor.capacitance=100uF,10mF",
                   "--out", "a.csv").wait()
        small, large = (float(row["whole_run.link_voltage.min"]) for row in self.rows("a.csv"))
        self.assertAlmostEqual(small, -0.7, delta=1e-6)
        self.assertGreater(large, 0)
