"""With no option, an unsound design never passes, and a sound one needs no boilerplate."""

import json
import re
from xml.etree import ElementTree

from harness import DRIVE, FAULTS, PROGRAM, ROOT, SCENARIOS, ProgramTest, sets

DEFAULTS = FAULTS / "defaults"
HAS_IMAGES = any(PROGRAM.parent.rglob("pi-current.elf"))
# What each failure must name. Those that are not listed under SEEN cannot be judged.
SEEN = {
    "band-hides": "link_voltage.max",
    "break-no-bke": "protection.current_limit",
    "clamp-below-supply": "power.clamp_loss",
    "core-200C-unrated": "core_temperature",
    "dead-time-10ns-slow-fet": "dead time",
    "image-overclocked": "252 MHz",
    "limit-does-not-hold": "protection.current_limit",
    "mains-in-step": "worst phase",
    "mains-inrush": "worst phase",
    "no-dead-time": "dead time",
    "tvs-takes-regen": "power.clamp_loss",
    "unrated": "link",
    "window-hides": "stress.ripple_per_part",
}
UNJUDGED = {
    "bank-esl-left-out": "capacitor.polymer.esl",
    "bias-curve-short": "bias",
    "bootstrap-never-charged": "run.duration",
    "dead-time-eats-pulse": "load_current",
    "ends-before-ring": "run.duration",
    "ends-rising": "run.duration",
    "esl-left-out": "capacitor.esl",
    "event-after-end": "run.duration",
    "falling-load": "run.duration",
    "fast-brake": "brake.on_voltage",
    "firmware-typo": "set_point",
    "first-mains-period": "run.duration",
    "hot-plug-ignored": "run.duration",
    "image-adc-unwired": "IN0",
    "junction-current-not-held": "run.duration",
    "junction-no-switching": "bridge.switching_time",
    "junction-no-tempco": "bridge.resistance_tempco",
    "junction-pulse": "junction",
    "last-period-only": "run.window",
    "late-sag": "run.duration",
    "late-step": "run.duration",
    "load-dump-no-leads": "supply.inductance",
    "mains-100hz-ripple": "ripple_multipliers",
    "moe-clear": "MOE",
    "off-delay-left-out": "driver.off_delay",
    "part-of-a-period": "run.duration",
    "step-no-impedance": "supply.resistance",
    "timer-unmodelled": "input capture",
    "tripped-at-start": "run.first_break",
}


def failures(result):
    return [check["message"] for check in result["checks"] if not check["passed"]]


class Defaults(ProgramTest):
    def test_each_unsound_design_fails_for_its_own_reason(self):
        self.assertEqual({each.stem for each in (DEFAULTS / "fail").iterdir()},
                         SEEN.keys() | UNJUDGED.keys())
        for name, cause in {**SEEN, **UNJUDGED}.items():
            if name.startswith("image") and not HAS_IMAGES:
                continue
            with self.subTest(name):
                messages = failures(self.result(DEFAULTS / "fail" / f"{name}.toml", status=1))
                self.assertIn(name in UNJUDGED,
                              ["cannot be judged" in each for each in messages if cause in each],
                              messages)

    def test_a_bare_number_that_is_not_meant_in_si_is_refused_with_both_spellings(self):
        for name, spellings in (("ambient", ("210 C", "210 K")),
                                ("kv", ("100 rpm/V", "100 rad/s/V")),
                                ("percent", ("80 %", "8000 %")),
                                ("ripple", ("2.2 A", "2200 A"))):
            done = self.pwmstage("run", DEFAULTS / "refused" / f"bare-{name}.toml", status=2)
            for spelling in spellings:
                self.assertIn(spelling, done.stderr)

    def test_each_sound_design_passes_with_no_more_than_advice(self):
        advice = {"bank-unrated": {"unrated"}, "motor-stalls": {"motor_stalls"},
                  "pumped-steady": {"pumped_link"}}
        for scenario in (DEFAULTS / "sound").iterdir():
            with self.subTest(scenario.name):
                result = self.result(scenario)
                self.assertEqual(result["verdict"], "pass")
                self.assertEqual(set(result["warning_names"]), advice.get(scenario.stem, set()))

    def test_the_key_that_a_message_asks_for_settles_it(self):
        for name, keys, status in (
                ("tripped-at-start", ["expect.run.first_break.max=1ms"], 0),
                ("esl-left-out", ["capacitor.esl=0"], 0),
                ("junction-no-tempco", ["bridge.resistance_tempco=0"], 0),
                ("junction-no-tempco", ["bridge.resistance_tempco=0.006"], 1),
                ("load-dump-no-leads", ["supply.inductance=0"], 0),
                ("load-dump-no-leads", ["supply.inductance=2uH"], 1),
                ("bank-esl-left-out", ["capacitor.polymer.esl=28nH", "capacitor.ceramic.esl=0"],
                 1),
                ("tvs-takes-regen", ["expect.power.clamp_loss.max=1kW"], 0)):
            with self.subTest(name, keys=keys):
                result = self.result(DEFAULTS / "fail" / f"{name}.toml", *sets(*keys),
                                     status=status)
                self.assertNotIn("cannot be judged", " ".join(failures(result)))

    def test_an_example_that_is_cut_short_or_stripped_cannot_be_judged(self):
        for name, cause, keys in (
                ("pi-current-loop", "run.duration",
                 ["run.duration=0.3ms", "run.window=50us", "capacitor.rated_ripple=3A"]),
                ("brake-resistor", "run.duration",
                 ["run.duration=1.5ms", "run.window=1.5ms", "expect.power.brake_loss.max=50W"]),
                ("register-dump", "CC1NE", ["registers.CCER=0x11", "capacitor.rated_ripple=9A"]),
                ("register-dump", "CC2NE", ["registers.CCER=0x15", "capacitor.rated_ripple=9A"]),
                ("motor-drive", "bridge.switching_time",
                 ["pwm.dead_time=10ns", "capacitor.rated_ripple=9A"])):
            with self.subTest(name, keys=keys):
                result = self.result(SCENARIOS / f"{name}.toml", *sets(*keys), status=1)
                self.assertRegex("\n".join(failures(result)), f"cannot be judged.*{cause}")

    def test_a_bridge_that_is_stopped_on_purpose_has_no_slow_ripple(self):
        stopped = self.write("a.toml", (SCENARIOS / "three-phase-drive.toml").read_text().split(
            "[check]")[0] + '[[event]]\nat = "50 ms"\nset = { "pwm.break" = true }')
        self.pwmstage("run", stopped, *sets("run.duration=80ms", "capacitor.rated_ripple=38A"))

    def test_a_pulse_too_short_to_recharge_the_bootstrap_does_not_pass(self):
        scenario = FAULTS / "bootstrap-short-pulse.toml"  # Its low pulse is 50 ns.
        self.assertIn("driver.min_low_time", failures(self.result(scenario, status=1))[0])
        self.result(scenario, *sets("driver.min_low_time=500ns"), status=1)
        self.result(scenario, *sets("driver.min_low_time=40ns"))

    def test_a_resonance_that_the_leads_may_have_is_no_pass(self):
        result = self.result(FAULTS / "slim-link.toml", *sets(
            "capacitor.rated_ripple=9A", "capacitor.rated_voltage=700V",
            "expect.power.esr_loss.max=0.3W"), status=1)
        self.assertRegex(" ".join(failures(result)), "power.esr_loss cannot be judged.* but 33")

    def test_a_slip_in_a_banks_name_adds_no_bank(self):
        self.pwmstage("run", FAULTS / "bank-typo.toml", status=1)
        done = self.pwmstage("run", FAULTS / "bank-typo.toml",
                             *sets("capacitor.blk.capacitance=470uF"), status=2)
        self.assertIn("bulk", done.stderr)

    def test_swapped_letters_find_the_key(self):
        done = self.pwmstage("run", DRIVE, *sets("capacitor.ers=1m"), status=2)
        self.assertRegex(done.stderr, r"capacitor\.esr\b")


class Sizes(ProgramTest):
    def count(self, scenario, *options):
        return json.loads(self.pwmstage("size", scenario, "--find", "capacitor.count=1:10",
                                        "--json", *options).stdout)["value"]

    def test_a_window_hides_no_overload_from_size(self):
        # 15 A at half duty is 7.5 A of ripple, and a part takes 2.2 A.
        self.assertEqual(self.count(DEFAULTS / "fail" / "window-hides.toml"), 4)

    def test_the_corners_of_a_spread_are_searched(self):
        # 11.2 A at half duty is 5.6 A of ripple, and a part may take only 1.87 A, with the leads'
        # gain on top. The samples alone are met by three.
        self.assertEqual(self.count(FAULTS / "spread-corner.toml", "--spread", "load.current=12%",
                                    "--spread", "capacitor.rated_ripple=15%"), 4)

    def test_what_cannot_be_judged_has_no_size(self):
        self.pwmstage("size", DEFAULTS / "fail" / "tripped-at-start.toml",
                      "--find", "capacitor.count=1:10", status=1)

    def test_a_range_of_like_points_is_refused(self):
        done = self.pwmstage("sweep", DRIVE, "--vary", "load.current=5:5:30", status=2)
        self.assertIn("5:30:6", done.stderr)


class Figures(ProgramTest):
    def test_the_slow_part_of_the_ripple_does_not_depend_on_the_carriers_phase(self):
        plain, shifted = (
            self.result(SCENARIOS / "three-phase-drive.toml", *sets(f"pwm.phase={phase}deg"))
            ["measured"]["capacitor_current"]["low_frequency_rms"] for phase in (0, 90))
        self.assert_near(shifted, plain, 0.05)

    def test_a_share_of_no_ripple_is_absent(self):
        self.assertNotIn("supply_ripple_share",
                         json.dumps(self.result(SCENARIOS / "hot-plug.toml", *sets(
                             "capacitor.damper.capacitance=47uF", "capacitor.damper.esr=1"))))


class Advice(ProgramTest):
    UNRATED = DEFAULTS / "sound" / "bank-unrated.toml"

    def test_a_warning_shows_its_name(self):
        self.assertRegex(self.pwmstage("run", self.UNRATED).stderr, r"warning: .* \[unrated\]\n")

    def test_deny_makes_that_warning_and_no_other_a_failure(self):
        for name, status in (("unrated", 1), ("all", 1), ("low_link", 0)):
            self.pwmstage("run", self.UNRATED, "--deny", name, "--junit", "a.xml", status=status)
            self.assertEqual(ElementTree.parse(self.folder / "a.xml").getroot().get("failures"),
                             str(status))
            self.pwmstage("sweep", self.UNRATED, "--vary", "drive.duty=0.5", "--deny", name,
                          status=status)
            self.pwmstage("size", self.UNRATED, "--find", "load.inductance=100uH:1mH",
                          "--deny", name, status=status)
        self.pwmstage("run", DEFAULTS / "sound" / "sound.toml", "--deny", "all")

    def test_deny_refuses_a_name_that_no_warning_has(self):
        done = self.pwmstage("run", self.UNRATED, "--deny", "unratde", status=2)
        self.assertIn("unrated", done.stderr)

    def test_the_manual_has_every_name(self):
        names = self.pwmstage("run", DRIVE, "--deny", "?", status=2).stderr.split("one of ")[1]
        rows = re.findall(r"^\| (`.*?`) \|", (ROOT / "docs" / "warnings.md").read_text(), re.M)
        self.assertEqual(set(re.findall(r"\w+", names)), set(re.findall(r"\w+", " ".join(rows))))
