"""Exported decks, run in ngspice and compared with our own results."""

import re

from harness import DRIVE, FAULTS, REFERENCE, SCENARIOS, sets
from ngspice import LINK_EXAMPLES, NgspiceTest

THREE_PHASE = (SCENARIOS / "three-phase-drive.toml").read_text().split("[check]")[0]


class SpiceTest(NgspiceTest):
    def compare(self, arguments, share, names=("capacitor_current_rms",)):
        theirs = self.ngspice(arguments)
        ours = self.result(*arguments)["measured"]
        for name in names:
            signal, figure = name.rsplit("_", 1)
            self.assert_near(theirs[name], ours[signal][figure], share)


class EveryScenario(SpiceTest):
    def test_every_shipped_scenario_agrees_or_is_refused_by_name(self):
        compared = 0
        for scenario in [*SCENARIOS.glob("*.toml"), *REFERENCE.glob("*.toml")]:
            with self.subTest(scenario.name):
                if part := re.search(r"^\[\[?(event|firmware|protection)", scenario.read_text(),
                                     re.MULTILINE):
                    self.assertIn(part[1], self.pwmstage("spice", scenario, status=2).stderr)
                elif scenario not in LINK_EXAMPLES:  # Those have a stricter test.
                    self.compare([scenario], 0.01)
                    compared += 1
        self.assertGreaterEqual(compared, 35)


class Decks(SpiceTest):
    def test_three_phases_on_a_real_link_agree_to_half_a_percent_at_light_load_too(self):
        for current in ("50A", "1A"):
            self.compare([self.write("a.toml", THREE_PHASE), *sets(f"load.current={current}")],
                         0.005, ("capacitor_current_rms", "load_current_rms", "link_voltage_max"))

    def test_uncontrolled_rectification_agrees(self):
        open_bridge = self.write("open.toml", THREE_PHASE)
        self.compare([open_bridge, *sets("pwm.break=true", "load.back_emf=180V")], 0.005,
                     ("capacitor_current_rms", "supply_current_mean"))

    def test_an_inverter_on_a_supply_that_cannot_sink_runs_and_agrees(self):
        self.compare([FAULTS / "inverter.toml", *sets(
            "capacitor.rated_ripple=9A", "expect.link_voltage.peak_to_peak.max=99V")], 0.005)

    def test_the_step_resolves_a_link_with_no_inductance(self):
        self.compare([REFERENCE / "dead-motoring.toml", *sets(
            "capacitor.capacitance=10uF", "capacitor.esr=1m", "supply.resistance=5m",
            "supply.inductance=0")], 0.01)

    def test_a_gate_that_closes_twice_in_a_cycle_is_refused(self):
        toggling = self.write("a.toml", DRIVE.read_text() + """
            [[write]]
            register = "CCMR1"
            value = 0x6838""")
        done = self.pwmstage("spice", toggling, *sets("pwm.alignment=edge"), status=2)
        self.assertIn("toggle", done.stderr)

    def test_a_name_stays_a_comment(self):
        deck = self.pwmstage("spice", DRIVE, *sets("name=x\n.control\nshell true\r.endc")).stdout
        self.assertEqual([line[:2] for line in deck.splitlines() if ".control" in line], ["* "])
