"""Named banks, mains, a brake and a clamp: on the screen, in JSON, in sweeps and in `size`."""

import json
import random

from harness import FAULTS, SCENARIOS, ProgramTest, sets

MIXED = FAULTS / "mixed-banks.toml"
BANK = FAULTS / "bank.toml"
BRAKING = ["supply.sinks_current=false", "load.back_emf=29", "load.resistance=1",
           "brake.resistance=10", "brake.on_voltage=52", "brake.off_voltage=51",
           "clamp.voltage=60", "clamp.resistance=1"]


class Screen(ProgramTest):
    def page(self, *arguments, status=0):
        text = self.pwmstage("run", *arguments, status=status).stdout
        self.assertLessEqual(len(text.splitlines()), 34, text)
        self.assertLessEqual(max(map(len, text.splitlines())), 80, text)
        return text

    def test_each_of_a_few_banks_has_a_line(self):
        self.assertRegex(self.page(MIXED), r"bulk +\d\.\d+ A +1\.\d+ A +\d\d % +7\d % +\d+ h\n"
                                           r" +ceramic .* 9\d %\n")

    def test_sixteen_failing_banks_a_brake_and_a_clamp_fit_a_page(self):
        keys = [f"capacitor.a-bank-with-a-very-long-name-{bank}.{key}" for bank in range(15)
                for key in ("capacitance=10u", f"esr={bank + 5}m",
                            f"rated_ripple={1 if bank == 7 else 5}m")]
        text = self.page(BANK, *sets(*keys, *BRAKING, "run.duration=5ms"), status=1)
        self.assertRegex(text, r"Banks.*\n.*name-7 ")
        self.assertRegex(text, r"and 1\d more banks with less stress")
        self.assertRegex(text, r"Brake .*W.*J over the whole run\nClamp +0 W")

    def test_a_single_bank_is_never_left_out(self):
        for extra in range(4, 8):
            keys = [f"capacitor.c{bank}.{key}" for bank in range(extra) for key in (
                "capacitance=1u", "esr=5m", "rated_ripple=5", "rated_voltage=50")]
            self.assertNotIn("and 1 more", self.page(MIXED, *sets(*keys)))

    def test_a_brake_that_burns_everything_is_not_called_an_efficiency(self):
        text = self.page(SCENARIOS / "hoist.toml", *sets("motor.load_torque=-1.8"))
        self.assertIn("no power is recovered", text)
        self.assertNotIn("efficiency", text)

    def test_the_banks_shown_are_those_nearest_their_ripple_ratings(self):
        keys = [f"capacitor.c{bank}.{key}" for bank in range(9) for key in (
            "capacitance=1u", "esr=5m", "rated_ripple=5", "rated_voltage=50")]
        self.assertRegex(self.page(MIXED, *sets(*keys)), r"Banks.*\n +bulk ")

    def test_a_failed_search_keeps_the_warning_that_explains_it(self):
        done = self.pwmstage("run", MIXED, *sets("brake.resistance=0.1", "brake.on_voltage=47",
                                                 "brake.off_voltage=46.9"), status=3)
        self.assertIn("brake.on_voltage", done.stderr)

    def test_an_average_says_that_it_is_one(self):
        self.assertRegex(self.page(MIXED, *sets(*BRAKING, "capacitor.ceramic.rated_voltage=63")),
                         r"does not repeat: averaged over .*s, good to about .* %")
        run = self.result(MIXED, *sets(*BRAKING), status=1)["run"]
        self.assertLess(run["spread"], 0.05)
        self.assertIn("does not repeat", run["averaged"])


class Figures(ProgramTest):
    def test_a_name_stays_as_it_was_spelt(self):
        result = self.result(BANK, *sets("capacitor.harmonic_1.capacitance=1u",
                                         "capacitor.C-2.capacitance=1u", "capacitor.c_2.esr=0.1",
                                         "capacitor.harmonic_1.esr=0.1", "capacitor.esl=0"))
        self.assertEqual(list(result["capacitors"]), ["main", "harmonic_1", "C-2"])
        self.assertIn("capacitors.main.stress.ripple_per_part",
                      [check["name"] for check in result["checks"]])

    def test_a_sweep_has_columns_only_for_the_parts_that_it_has(self):
        done = self.pwmstage("sweep", MIXED, "--vary", "capacitor.bulk.count=2,4", "--spread",
                             "capacitor.ceramic.esr=1%", "--samples", 1, "--out", "a.csv", status=1)
        self.assertRegex(done.stdout, r"capacitors.bulk.stress.ripple_ratio .*PAST.*count = 2")
        self.assertRegex(done.stdout, r"capacitors.ceramic.stress.ripple_ratio .*within")
        row = self.rows("a.csv")[1]
        self.assert_near(float(row["capacitors.bulk.current.rms"]),
                         self.result(MIXED)["capacitors"]["bulk"]["current"]["rms"], 1e-3)
        self.assertNotIn("power.brake_loss", row)
        header = self.pwmstage("sweep", BANK).stdout.splitlines()[0]
        self.assertNotRegex(header, "capacitors|brake|clamp|spread|mains")

    def test_a_curve_and_a_bank_are_in_the_fingerprint(self):
        tags = {self.pwmstage("sweep", MIXED, *sets(key)).stdout.split(",")[-1] for key in (
            "capacitor.ceramic.bias=[[0,1],[50,0.5]]", "capacitor.ceramic.bias=[[0,1],[50,0.6]]",
            "capacitor.ceramic.bias=[[0,1],[60,0.6]]", "capacitor.ceramic.count=11", "name=a")}
        self.assertEqual(len(tags), 5)

    def test_curves_can_be_varied(self):
        self.pwmstage("sweep", MIXED, "--out", "a.csv", "--vary",
                      'capacitor.ceramic.bias=[["0 V", "100 %"]],[["0 V", "50 %"]]')
        whole, half = (float(row["capacitors.ceramic.current.rms"]) for row in self.rows("a.csv"))
        halved = self.result(MIXED, *sets("capacitor.ceramic.capacitance=2.35u"))
        self.assert_near(half, halved["capacitors"]["ceramic"]["current"]["rms"], 1e-6)
        self.assertNotEqual(whole, half)


class Studies(ProgramTest):
    def size(self, *arguments):
        return json.loads(self.pwmstage("size", *arguments, "--json").stdout)

    def test_a_slip_in_a_banks_name_is_refused(self):
        for option in (("sweep", "--vary", "capacitor.bluk.capacitance=1m,2m"),
                       ("sweep", "--vary", "capacitor.capacitance=1m,2m"),
                       ("sweep", "--spread", "capacitor.bluk.esr=10%"),
                       ("size", "--find", "capacitor.bluk.capacitance=1u:1m")):
            self.assertIn("has bulk and ceramic",
                          self.pwmstage(option[0], MIXED, *option[1:], status=2).stderr)

    def test_what_size_returns_for_a_bank_passes_run_and_less_does_not(self):
        draw = random.Random(2)
        for key, span in [("bulk.count", "1:40"), ("ceramic.capacitance", "1u:1m")] * 2:
            keys = sets(f"load.current={draw.uniform(19, 24)}",
                        f"drive.duty={draw.uniform(0.4, 0.6)}", "capacitor.ceramic.rated_ripple=3")
            answer = self.size(MIXED, *keys, "--find", f"capacitor.{key}={span}")
            for trial, status in ((answer, 0), (answer["rejected"], 1)):
                self.pwmstage("run", MIXED, *keys, *sets(f"capacitor.{key}={trial['value']}"),
                              status=status)

    def test_size_rejects_a_candidate_that_makes_no_scenario(self):
        self.assertEqual(self.size(BANK, "--find", "bridge.legs=2:3")["value"], 2)
        answer = self.size(FAULTS / "inverter.toml", *sets("drive.scheme=space-vector",
                                                           "capacitor.count=100"),
                           "--find", "bridge.legs=2:3")
        self.assertEqual(answer["value"], 3)
        self.assertIn("needs bridge.legs = 3", answer["rejected"]["message"])
        self.pwmstage("size", BANK, *sets("supply.phases=3"), "--find", "capacitor.count=1:9",
                      status=2)

    def test_a_rating_that_cannot_be_judged_is_not_said_to_hold(self):
        done = self.pwmstage("sweep", BANK, *sets("capacitor.count=3"),
                             "--vary", "run.duration=20us,40us", "--out", "a.csv", status=1)
        self.assertRegex(done.stdout, r"stress.ripple_ratio .*FAILS all the same")

    def test_a_parts_rating_is_judged_beside_another_part(self):
        scenario = SCENARIOS / "brake-resistor.toml"
        shared = sets("load.back_emf=38V", "clamp.voltage=50", "clamp.resistance=2",
                      "expect.power.clamp_loss.max=1k")
        watts = self.result(scenario, *shared, *sets("run.duration=1", "run.window=0.9"))
        watts = watts["power"]["brake_loss"]
        self.assertGreater(watts, 50)
        self.pwmstage("sweep", scenario, *shared, "--out", "a.csv",
                      "--vary", f"brake.rated_power={0.9 * watts},{1.1 * watts}", status=1)
        self.assertEqual([row["verdict"] for row in self.rows("a.csv")], ["fail", "pass"])
        done = self.pwmstage("sweep", scenario, *sets("brake.rated_power=10W"), "--vary",
                             "load.back_emf=37,38", "--out", "b.csv", status=1)
        self.assertRegex(done.stdout, "power.brake_loss .*PAST the limit of 10 W")

    def test_nor_is_any_named_banks(self):
        done = self.pwmstage("sweep", MIXED, *sets("capacitor.bulk.rated_ripple=0.5",
                                                   "capacitor.ceramic.rated_ripple=0.1"),
                             "--vary", "run.duration=20us,40us", "--out", "a.csv", status=1)
        for bank in ("bulk", "ceramic"):
            self.assertRegex(done.stdout, rf"{bank}.stress.ripple_ratio .*FAILS all the same")
