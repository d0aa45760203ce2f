"""Motors and axes through the commands, and against ngspice."""

from harness import SCENARIOS, sets
from ngspice import BOARD, NgspiceTest
from test_report import ReportTest

TWO_AXES = SCENARIOS / "two-axes.toml"


class Commands(NgspiceTest):
    def test_size_answers_the_braking_question(self):
        done = self.pwmstage("size", SCENARIOS / "braking-energy.toml",
                             "--find", "capacitor.capacitance=56mF:470mF")
        self.assertRegex(done.stdout, r"^capacitor.capacitance = 150 mF\n")
        self.assertIn("120 mF fails", done.stdout)

    def test_a_sweep_finds_the_best_interleave(self):
        done = self.pwmstage("sweep", TWO_AXES, "--vary", "axis.right.pwm.phase=0deg:180deg:9",
                             "--out", "phase.csv", status=1)
        self.assertRegex(done.stdout, r"Lowest +capacitor_current.rms .* = 90 deg")
        self.assert_near(float(self.rows("phase.csv")[4]["axes.left.torque.mean"]), 0.6, 1e-6)

    def test_an_axis_spreads_a_value_that_it_inherits(self):
        self.pwmstage("sweep", TWO_AXES, "--spread", "axis.left.motor.load_torque=10%",
                      "--samples", 5, "--out", "spread.csv")
        for row in self.rows("spread.csv"):
            torque = float(row["axis.left.motor.load_torque"])
            self.assert_near(torque, 0.6, 0.1)
            self.assert_near(float(row["axes.left.torque.mean"]), torque, 1e-6)
            self.assert_near(float(row["axes.right.torque.mean"]), 0.6, 1e-6)

    def test_eight_axes_fit_the_screen(self):
        axes = sets(*(f"axis.a-rather-long-name-{n}.pwm.phase={n}" for n in range(6)))
        lines = self.pwmstage("run", TWO_AXES, *axes, *sets("run.duration=5ms"),
                              status=1).stdout.splitlines()
        self.assertLessEqual(len(lines), 34)
        self.assertLessEqual(max(map(len, lines)), 80)

    def test_ngspice_agrees(self):
        short = sets("run.duration=5ms", "run.window=5ms")
        mixed = sets("axis.third.bridge.legs=3", "axis.third.drive.scheme=six-step",
                     "axis.third.pwm.frequency=16k", "axis.third.motor.pole_pairs=4",
                     "axis.third.motor.speed=1500rpm")
        for arguments in ([BOARD / "motor-braking.toml", *short],
                          [BOARD / "motor-coasting.toml"],
                          [BOARD / "motor-six-step-start.toml", *short],
                          [TWO_AXES, *short, *mixed, *sets("capacitor.rated_ripple=50")]):
            theirs, ours = self.ngspice(arguments), self.result(*arguments)
            figures = {"capacitor_current_rms": ours["measured"]["capacitor_current"]["rms"]}
            owners = {f"axes_{name}_": axis for name, axis in ours.get("axes", {}).items()}
            for start, owner in (owners or {"": ours["measured"]}).items():
                figures[start + "load_current_rms"] = owner["load_current"]["rms"]
                figures[start + "speed_mean"] = owner["speed"]["mean"]
                figures[start + "torque_mean"] = owner["torque"]["mean"]
            for name, value in figures.items():
                with self.subTest(scenario=arguments[0].name, figure=name):
                    self.assert_near(theirs[name], value, 0.005)


class Reports(ReportTest):
    def test_a_motors_speed_is_drawn_in_rpm(self):
        arguments = [BOARD / "motor-start.toml"]
        speed = self.page("run", *arguments).curve("waveforms-speed")[1]
        self.assert_near(max(speed), self.result(*arguments)["whole_run"]["speed"]["max"] * 9.5493,
                         2e-3)

    def test_each_axis_has_its_own_curves(self):
        arguments = [TWO_AXES, *sets("axis.right.motor.load_torque=0.5")]
        page, axes = self.page("run", *arguments), self.result(*arguments)["axes"]
        for place, axis in enumerate(axes.values()):
            self.assert_near(max(page.curve(f"waveforms-load_current-{place}")[1]),
                             axis["load_current"]["max"], 1e-3)
