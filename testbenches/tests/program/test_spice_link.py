"""Decks with banks, mains, a brake or a clamp, run in ngspice and compared with our own results."""

from harness import SCENARIOS, sets
from ngspice import BOARD, LINK_EXAMPLES, NgspiceTest

HOT_PLUG = SCENARIOS / "hot-plug.toml"


class SpiceLink(NgspiceTest):
    def agree(self, scenario, *assignments, status=0):
        """Holds every figure of the link that applies to half a percent. Returns our result."""
        arguments = [scenario, *sets(*assignments)]
        theirs, ours = self.ngspice(arguments), self.result(*arguments, status=status)
        figures = {f"{signal}_{figure}": ours["measured"][signal][figure] for signal, figure in (
            ("capacitor_current", "rms"), ("link_voltage", "max"), ("link_voltage", "mean"))}
        for name, bank in ours.get("capacitors", {}).items():
            figures[f"capacitors_{name.lower().replace('-', '_')}_current_rms"] = (
                bank["current"]["rms"])
        for loss in {"brake_loss", "clamp_loss"} & ours["power"].keys():
            figures[f"power_{loss}"] = ours["power"][loss]
        for name, value in figures.items():
            with self.subTest(scenario=scenario.name, figure=name):
                self.assert_near(theirs[name], value, 0.005)
        return ours

    def test_each_example_agrees(self):
        for scenario in LINK_EXAMPLES:
            self.agree(scenario)

    def test_the_cure_for_a_hot_plug_agrees_whatever_its_name(self):
        cured = self.agree(HOT_PLUG, "capacitor.1st-Damper.capacitance=100uF",
                           "capacitor.1st-Damper.esr=0.3")
        self.assertLess(cured["stress"]["peak_voltage"], 16)

    def test_a_clamp_and_three_phase_mains_agree_from_their_steady_states(self):
        self.agree(BOARD / "link-clamp.toml", status=1)  # It burns 44 W for ever.
        self.agree(BOARD / "link-three-phase-mains.toml")

    def test_a_diode_beside_an_esl_does_not_stall_ngspice(self):
        self.agree(SCENARIOS / "mains-drive.toml", "capacitor.esl=20nH")
        self.agree(SCENARIOS / "brake-resistor.toml", "capacitor.esl=10nH", "run.duration=5ms",
                   "run.window=5ms")
        self.agree(BOARD / "link-three-phase-mains.toml", "supply.inductance=0")

    def test_the_bridge_clamps_a_link_that_rings_below_zero(self):
        for pins in ("pwm.break=false", "pwm.break=true"):
            ours = self.agree(BOARD / "link-hot-plug.toml", "run.initial_link_voltage=60V",
                              "run.duration=50us", "run.window=50us", "bridge.diode_drop=0.8",
                              "bridge.on_resistance=10m", pins, status=1)
            self.assertTrue(-2 < ours["measured"]["link_voltage"]["min"] < -0.8)
