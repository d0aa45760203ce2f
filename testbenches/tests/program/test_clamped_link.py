"""The bridge's diodes clamp a link that is driven below zero."""

from harness import FAULTS, ProgramTest, sets

DIP = [FAULTS / "dip.toml", *sets("run.duration=10ms", "bridge.diode_drop=0.7")]


class ClampedLink(ProgramTest):
    def test_both_timer_modes_trace_it_alike(self):
        for mode in ("event", "clocked"):
            self.start("run", *DIP, "--timer", mode, "--csv", f"{mode}.csv").wait()
        self.assertLess(min(float(row["link_voltage"]) for row in self.rows("event.csv")), -0.5)
        self.assertTrue(self.rows("event.csv") == self.rows("clocked.csv"))

    def test_a_sweep_clamps_only_the_points_that_need_it(self):
        self.start("sweep", *DIP, "--vary", "capacitor.capacitance=100uF,10mF",
                   "--out", "a.csv").wait()
        small, large = (float(row["whole_run.link_voltage.min"]) for row in self.rows("a.csv"))
        self.assertAlmostEqual(small, -0.7, delta=1e-6)
        self.assertGreater(large, 0)
