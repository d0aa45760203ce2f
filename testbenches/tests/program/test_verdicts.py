"""What the screen, sweeps and `size` say of designs that invite a wrong answer."""

import json
import random
import re

from harness import DRIVE, FAULTS, SCENARIOS, ProgramTest, plain_build_only, sets

BANK = FAULTS / "bank.toml"
HOIST = SCENARIOS / "hoist.toml"


class Screen(ProgramTest):
    def screen(self, scenario, *assignments, status=0):
        return self.pwmstage("run", scenario, "--explain", *sets(*assignments),
                             status=status).stdout

    @plain_build_only
    def test_no_shipped_scenario_warns(self):
        self.assertEqual(self.pwmstage("run", SCENARIOS).stderr, "")

    @plain_build_only
    def test_what_a_scenario_suggests_passes_unless_it_says_that_it_fails(self):
        tried = 0
        for scenario in sorted(SCENARIOS.glob("*.toml")):
            opening = " ".join(re.findall(r"^# (.*)", scenario.read_text(), re.MULTILINE))
            if keys := re.findall(r"--set (\S+=[\w.-]*\w)", opening):
                with self.subTest(scenario.name):
                    self.pwmstage("run", scenario, *sets(*keys), status=int("fails" in opening))
                    tried += 1
        self.assertGreater(tried, 5)

    def test_a_transient_shows_its_extremes_and_when_they_came(self):
        self.assertRegex(self.screen(FAULTS / "plug-in.toml"),
                         r"whole run.*\n +Link voltage +20.87 V at 15.1\d us +1.000 mV at 0 s")

    def test_a_formula_outside_its_range_shows_the_reason_and_no_number(self):
        text = self.screen(FAULTS / "heater.toml", status=1)
        self.assertIn("L/R", text)
        self.assertNotRegex(text, r"predicted +deviation|closed form +\d|\d{3}\.\d A")
        result = self.result(FAULTS / "heater.toml", status=1)
        self.assertGreater(result["predicted"]["load_current"]["peak_to_peak"], 900)
        self.assertIn("load_current.peak_to_peak", result["out_of_range"]["figures"])
        self.pwmstage("run", FAULTS / "heater.toml", "--report", "a.html", status=1)
        page = (self.folder / "a.html").read_text()
        self.assertIn("L/R", page)
        self.assertNotIn("<th>Predicted</th>", page)

    def test_life_stays_in_its_formulas_range(self):
        self.assertIn("life over 15 years", self.screen(BANK, "capacitor.ambient=25C"))
        self.assertIn("life outside the formula's range",
                      self.screen(BANK, "capacitor.count=1", status=1))

    def test_the_parts_are_the_bridges_and_the_given_mean_is_no_prediction(self):
        self.assertRegex(self.screen(DRIVE), r"Bridge ripple +ramp part(.|\n)*mean +10.00 A\n")

    def test_a_pass_says_when_no_part_was_checked(self):
        self.assertIn("no rating or limit is set", self.screen(DRIVE))
        self.assertNotIn("no rating", self.screen(DRIVE, "capacitor.rated_voltage=63V"))

    def test_one_failure_is_never_left_off_the_screen(self):
        limits = [f"expect.link_voltage.{name}.max=1mV"
                  for name in ("mean", "max", "min", "rms", "peak_to_peak")]
        for count in range(2, len(limits) + 1):
            for scenario in (DRIVE, HOIST):
                self.assertNotIn("and 1 more", self.screen(scenario, *limits[:count], status=1))

    def test_a_window_inside_a_brakes_cycle_says_so(self):
        def lowering(duration):
            return self.screen(HOIST, "motor.load_torque=-1.8", f"run.duration={duration}",
                               status=1)

        brake_on, brake_off = lowering("100ms"), lowering("100.2ms")
        self.assertIn("* bulk: in a window shorter than the brake's cycle", brake_on)
        self.assertIn("* ceramic: over the whole run", brake_on)
        self.assertIn("Brake   0 W on average in the window", brake_off)


class Studies(ProgramTest):
    def size(self, *arguments):
        return json.loads(self.pwmstage("size", *arguments, "--json").stdout)

    def test_leads_that_are_left_out_need_the_same_bank(self):
        answer = self.size(FAULTS / "no-leads.toml", "--find", "capacitor.count=1:12")
        self.assertEqual(answer["value"], 4)
        self.assertIn("whole ripple", answer["tightest"]["message"])

    def test_a_link_must_stay_above_zero_before_the_window_too(self):
        answer = self.size(FAULTS / "dip.toml", "--find", "capacitor.capacitance=10uF:10mF")
        self.assertEqual(answer["value"], 680e-6)
        self.assertIn("outside the model", answer["rejected"]["message"])

    def test_what_size_returns_passes_run_and_leaving_out_a_value_never_gives_less(self):
        draw = random.Random(1)
        without_leads = self.write("a.toml", BANK.read_text().replace('inductance = "5 uH"', ""))
        for _ in range(8):
            keys = [f"load.current={draw.uniform(3, 25)}",
                    f"capacitor.capacitance={10 ** draw.uniform(-4.7, -3.3)}",
                    *draw.choice([[], ["run.duration=30ms"]])]
            duties = [round(draw.uniform(0.2, 0.8), 2) for _ in range(3)]
            study = [*sets(*keys), "--find", "capacitor.count=1:200",
                     "--vary", "drive.duty=" + ",".join(map(str, duties))]
            count = self.size(BANK, *study)["value"]
            for duty in duties:
                self.pwmstage("run", BANK, *sets(*keys, f"capacitor.count={count}",
                                                 f"drive.duty={duty}"))
            self.assertGreaterEqual(self.size(without_leads, *study)["value"], count)

    def test_size_finds_the_corner_that_few_samples_miss(self):
        answer = self.size(BANK, "--find", "capacitor.count=1:12", "--spread", "load.current=20%",
                           "--samples", 1, "--seed", 2)
        self.assertEqual(answer["value"], 5)  # 18 A is 9 A of ripple, and a part takes 2.1 A.

    def test_a_range_that_would_drop_a_part_of_itself_is_refused(self):
        for option, words in (("drive.duty=0:0.1:1", "0:1:11"),
                              ("pwm.frequency=10k:5k:40k", "10k:40k:7"),
                              ("pwm.frequency=10:40kHz:4", "10 kHz:40 kHz"),
                              ("pwm.frequency=10kHz:40:4", "10 kHz:40 kHz"),
                              ("pwm.frequency=40:10kHz:2", "taken as 40 Hz"),
                              ("pwm.frequency=10;20kHz", "taken as 10 Hz"),
                              ("capacitor.count=1:1:10", "1:10:10")):
            self.assertIn(words, self.pwmstage("sweep", BANK, "--vary", option, status=2).stderr)
        self.assertIn("100 uF:470 uF", self.pwmstage(
            "size", BANK, "--find", "capacitor.capacitance=100:470uF", status=2).stderr)

    def test_a_sweep_with_points_that_did_not_run_is_incomplete(self):
        done = self.pwmstage("sweep", FAULTS / "gear-motor.toml", "--vary", "drive.duty=-1:1:21",
                             "--out", "a.csv", "--report", "a.html", status=1)
        self.assertIn("Incomplete: 10 of", done.stdout)
        self.assertNotIn("within the limit", done.stdout)
        page = (self.folder / "a.html").read_text()
        self.assertIn("<strong>incomplete</strong>", page)
        self.assertNotIn("meets", page)

    def test_a_sweeps_values_line_up_whatever_their_names(self):
        done = self.pwmstage("sweep", HOIST, "--vary", "drive.duty=0.4,0.5", "--out", "a.csv")
        starts = re.findall(r"^(?:Highest|Lowest) .*?(?= \(| at )", done.stdout, re.MULTILINE)
        self.assertGreater(len(starts), 10)
        self.assertEqual(len(set(map(len, starts))), 1, done.stdout)

    def test_a_sweep_lists_what_fails_first(self):
        done = self.pwmstage("sweep", HOIST, "--vary", "pwm.frequency=10k,60k", "--out", "a.csv",
                             status=1)
        rows = re.findall(r"^(?:Highest|Lowest) .*", done.stdout, re.MULTILINE)
        self.assertEqual(["PAST" in row for row in rows[:3]], [True, True, False])

    def test_a_sweep_never_says_within_of_a_limit_that_fails(self):
        done = self.pwmstage("sweep", FAULTS / "no-leads.toml", "--vary", "capacitor.count=1,4",
                             "--out", "a.csv", status=1)
        self.assertRegex(done.stdout, r"link_voltage.peak_to_peak .*FAILS")

    def test_a_warning_that_only_some_points_have_is_in_their_rows(self):
        self.pwmstage("sweep", BANK, "--vary", "pwm.frequency=1MHz,20kHz", "--out", "a.csv",
                      status=1)
        self.assertEqual(["[pwm_timing]" in row["warnings"] for row in self.rows("a.csv")],
                         [True, False])

    def test_a_varied_key_replaces_a_wrong_one_and_counts_are_decimal(self):
        wrong = self.write("a.toml", BANK.read_text().replace("duty = 0.5", "duty = 50"))
        done = self.pwmstage("sweep", wrong, "--vary", "drive.duty=0.5", "--spread",
                             "capacitor.esr=1%", "--samples", "010", "--dry-run")
        self.assertEqual(done.stdout, "10 points to run\n")
