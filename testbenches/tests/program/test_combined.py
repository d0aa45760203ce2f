"""Boards that combine features: each steady state is found, and idle parts change nothing."""

import itertools
import json
import math
import random

from harness import ROOT, ProgramTest, leaves, sets

COMBINED = ROOT / "testbenches" / "tests" / "combined"

SMALL_MOTOR = """
    pwm = { frequency = "20 kHz" }
    drive = { scheme = "space-vector" }
    supply = { voltage = "24 V" }
    bridge = { legs = 3, diode_drop = "1 V" }
    load = { resistance = 0.38, inductance = "355 uH", power_factor = 0.9997 }
    motor = { emf_constant = "6.74 V/krpm", pole_pairs = 5 }
    driver = { on_delay = "270 ns", off_delay = "630 ns" }
"""


def seeded_board(seed):
    """Its keys, as --set takes them."""
    draw = random.Random(seed)
    volts, amperes = draw.choice([24, 48]), draw.uniform(3, 20)
    board = {
        "pwm.frequency": 20e3, "pwm.dead_time": draw.choice([2e-7, 8e-7]),
        "supply.voltage": volts, "supply.resistance": draw.uniform(0.01, 0.05),
        "supply.inductance": draw.uniform(1e-6, 1e-5), "bridge.on_resistance": 0.008,
        "bridge.diode_drop": 0.8, "load.resistance": 1.5 / amperes,
        "load.inductance": draw.uniform(1e-3, 3e-3) / amperes,
        "capacitor.bulk.capacitance": 4.7e-4, "capacitor.bulk.esr": draw.uniform(0.02, 0.08),
        "capacitor.bulk.esl": draw.choice([0, 2e-8]), "capacitor.bulk.count": 3,
        "capacitor.bulk.rated_ripple": amperes * draw.uniform(0.05, 0.3),
        "capacitor.bulk.rated_voltage": 1.5 * volts}
    duty = draw.uniform(0.3, 0.8)
    rotor = {"motor.kv": "120 rpm/V", "motor.inertia": 5e-5, "motor.load_torque": 0.05 * amperes}
    three_legs = {"bridge.legs": 3, "motor.pole_pairs": 7}
    board |= [
        {"drive.duty": duty, "load.current": amperes},
        {"drive.duty": duty, "load.current": -amperes, "supply.sinks_current": "false",
         "run.duration": 5e-4},
        {"drive.duty": duty, **rotor},
        {"drive.scheme": "six-step", "drive.duty": duty, **rotor, **three_legs},
        {"drive.scheme": "sine", "drive.modulation": duty, "drive.frequency": 200,
         "bridge.legs": 3, "load.current": amperes, "load.power_factor": 0.9},
        {"drive.scheme": "space-vector", "motor.kv": "120 rpm/V", "load.current": amperes,
         "motor.speed": f"{50 * volts} rpm", "load.power_factor": 0.95, **three_legs}][seed % 6]
    if draw.random() < 0.5:
        board |= {"bridge.thermal_resistance": 20, "bridge.ambient": 40,
                  "bridge.resistance_tempco": "0.6 %/K", "bridge.switching_time": 5e-8}
    return board


class Combined(ProgramTest):
    def figures(self, board):
        process = self.start("run", self.write("a.toml", ""), "--json",
                             *sets(*(f"{key}={value}" for key, value in board.items())))
        output, errors = process.communicate()
        self.assertIn(process.returncode, (0, 1), errors)
        return dict(leaves(json.loads(output)))

    def test_an_idle_part_or_a_split_bank_changes_no_figure_and_no_verdict(self):
        verdicts = set()
        for seed in range(24):
            board = seeded_board(seed)
            plain = self.figures(board)
            verdicts.add(plain["verdict"])
            split = {key.replace("bulk", "other"): value
                     for key, value in board.items() if "bulk" in key}
            for more in ({"clamp.voltage": 200, "clamp.resistance": 0.5},
                         {"brake.resistance": 5, "brake.on_voltage": 200, "brake.off_voltage": 190},
                         split | {"capacitor.bulk.count": 1, "capacitor.other.count": 2}):
                with self.subTest(seed=seed, more=more):
                    found = self.figures(board | more)
                    self.assertEqual(found["verdict"], plain["verdict"])
                    for path, value in plain.items():
                        if isinstance(value, float) and path.startswith(("measured", "power")):
                            self.assertAlmostEqual(found[path], value, msg=path,
                                                   delta=1e-6 * (abs(value) + 1))
        self.assertEqual(verdicts, {"pass", "fail"})

    def test_a_light_load_is_found_though_dead_time_takes_more_than_the_winding(self):
        motor = self.write("a.toml", SMALL_MOTOR)
        for rpm, dead, amperes in itertools.product((240, 1200), (1, 2, 3), (0.1, 0.35, 1)):
            with self.subTest(rpm=rpm, dead=dead, amperes=amperes):
                result = self.result(motor, *sets(
                    f"motor.speed={rpm}rpm", f"pwm.dead_time={dead}us", f"load.current={amperes}"))
                # In phase with the EMF, each phase gives its RMS EMF times its current.
                newton_metres_an_ampere = 3 * 6.74 / math.sqrt(6) / (1000 * math.pi / 30)
                self.assert_near(result["measured"]["torque"]["mean"],
                                 newton_metres_an_ampere * amperes, 0.01)

    def test_a_load_that_is_smaller_than_its_ripple_is_found(self):
        result = self.result(self.write("a.toml", SMALL_MOTOR), *sets(
            "motor.speed=1200rpm", "pwm.dead_time=1us", "load.inductance=50uH",
            "load.current=30mA"))
        current = result["measured"]["load_current"]
        self.assert_near(current["fundamental"], 0.03, 0.01)
        self.assertGreater(current["max"], 0.1)

    def test_a_regenerating_point_is_found(self):
        result = self.result(COMBINED / "regenerating-point.toml")
        self.assert_near(result["run"]["modulation"], 0.26704, 1e-3)

    def test_four_free_motors_settle_where_a_long_transient_does(self):
        result = self.result(COMBINED / "four-six-step-axes.toml", status=1)
        self.assert_near(result["axes"]["m3"]["speed"]["mean"], 241.5 * math.pi / 30, 2e-3)

    def test_a_brake_that_chatters_is_refused_without_advice_that_would_not_help(self):
        done = self.pwmstage("run", COMBINED / "brake-chatter.toml", status=3)
        self.assertIn("brake switches back and forth", done.stderr)
        self.assertNotIn("run.duration", done.stderr)
