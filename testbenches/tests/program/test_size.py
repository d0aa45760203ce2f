"""The size command."""

import json

from harness import DRIVE, REFERENCE, SCENARIOS, ProgramTest, sets


class Size(ProgramTest):
    def size(self, *arguments, status=0):
        return json.loads(self.pwmstage("size", *arguments, "--json", status=status).stdout)

    def test_a_half_duty_chopper_needs_four_parts(self):
        answer = self.size(REFERENCE / "link-drive.toml", "--find", "capacitor.count=1:10",
                           "--vary", "drive.duty=0.1:0.9:9",
                           *sets("capacitor.rated_ripple=1.5A", "load.current=10A"))
        self.assertEqual(answer["value"], 4)
        self.assertEqual(answer["rejected"]["value"], 3)
        self.assertEqual(answer["rejected"]["limit"], "stress.ripple_per_part")
        self.assertEqual(answer["rejected"]["point"], {"drive.duty": 0.5})

    def test_an_inductance_comes_from_the_e12_series(self):
        # The ripple is d(1 − d)·V·T/(2L), which needs 1.25 mH at half duty.
        answer = self.size(REFERENCE / "ideal-motoring.toml", "--find", "load.inductance=10u:1H",
                           "--vary", "drive.duty=0.25,0.5",
                           *sets("expect.load_current.peak_to_peak.max=0.1A"))
        self.assertEqual((answer["rejected"]["value"], answer["value"]), (1.2e-3, 1.5e-3))

    def test_finds_a_small_value_below_a_resonance_and_says_so(self):
        study = [REFERENCE / "link-resonant.toml", *sets("expect.capacitor_current.rms.max=2A")]
        self.pwmstage("sweep", *study, "--vary", "capacitor.capacitance=1.2u,1.5u,1.8u,10u,100u",
                      "--out", "a.csv", status=1)
        self.assertEqual([row["verdict"] for row in self.rows("a.csv")],
                         ["fail", "fail", "pass", "fail", "pass"])
        answer = self.size(*study, "--find", "capacitor.capacitance=1.2uF:100uF")
        self.assertEqual(answer["value"], 1.8e-6)
        self.assertLessEqual(answer["larger_failure"]["value"], 10e-6)

    def test_a_tolerance_asks_for_more(self):
        study = [DRIVE, "--find", "capacitor.capacitance=10uF:10mF",
                 *sets("capacitor.esr=0", "expect.link_voltage.peak_to_peak.max=0.15V")]
        spread = ["--spread", "capacitor.capacitance=30%", "--samples", 50]
        self.assertGreater(self.size(*study, *spread)["value"], self.size(*study)["value"])

    def test_works_under_sine_modulation(self):
        # Kolar and Round give 28 A.
        answer = self.size(SCENARIOS / "three-phase-drive.toml", "--find", "capacitor.count=1:6",
                           *sets("capacitor.rated_ripple=10A"))
        self.assertEqual(answer["value"], 3)

    def test_says_when_nothing_will_do(self):
        done = self.pwmstage("size", DRIVE, "--find", "capacitor.count=1:3",
                             *sets("capacitor.rated_voltage=35V"), status=1)
        self.assertRegex(done.stdout, r"Nothing in range will do(.|\n)*stress.peak_voltage")

    def test_a_link_that_falls_below_zero_does_not_hold(self):
        answer = self.size(REFERENCE / "dead-motoring.toml", "--find",
                           "capacitor.capacitance=100nF:1mF",
                           *sets("capacitor.rated_ripple=1kA"))
        self.assertIn("outside the model", answer["rejected"]["message"])

    def test_refuses_what_cannot_be_sized(self):
        for find, words in (("capacitor.count=1:3", "nothing to size by"),
                            ("drive.duty=0:1", "only a count"), ("capacitor.count=3", "FROM:TO"),
                            ("capacitor.count=3:1", "no value"),
                            ("expect.pwm.arr.max=0:1e12", "only a count")):
            self.assertIn(words, self.pwmstage("size", DRIVE, "--find", find, status=2).stderr)
