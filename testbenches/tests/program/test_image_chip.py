"""The chip round a firmware image: its clocks, pins, timers, ADCs and sensors."""

import json
import math

from harness import SCENARIOS, sets
from images import EXAMPLES, ImageTest, printed, variables, wired

CODES_A_VOLT = 4096 / 3.3


def rises(rows, column):
    return [float(row["time"]) for earlier, row in zip(rows, rows[1:])
            if float(row[column]) > float(earlier[column])]


class Bridges(ImageTest):
    def run_with(self, *options, more=wired(0, "shunt_a", 0.1, 1), status=0):
        return self.result(self.scenario("bridges", more), *options, status=status)

    def test_the_pll_sets_the_timers_clock(self):
        for options, clock in (([], 168e6), (variables(uses_the_pll=0), 16e6),
                               (sets("firmware.crystal=4MHz"), 84e6)):
            result = self.run_with(*options, *sets("run.duration=20ms"))
            self.assertEqual((result["cpu"]["clock"], result["pwm"]["clock"]), (clock, clock))
            self.assert_near(result["pwm"]["realised_frequency"], clock / 8400, 1e-12)
            self.assert_near(result["measured"]["load_current"]["mean"], 12, 1e-6)
        self.assertIn("is firmware.crystal = 4 MHz the board's?", " ".join(result["warnings"]))

    def test_dead_time_costs_its_volt_seconds(self):
        result = self.run_with(*variables(dead_time=84))
        self.assert_near(result["measured"]["load_current"]["mean"], 24 * (0.5 - 2 * 0.01), 1e-5)

    def test_the_drivers_delays_act_on_an_images_pins(self):
        result = self.run_with(*variables(dead_time=84), *sets("driver.on_delay=250ns"),
                               "--csv", "a.csv")
        self.assert_near(result["measured"]["load_current"]["mean"], 24 * (0.5 - 2 * 0.015), 1e-5)
        rows = self.rows("a.csv")
        delay = rises(rows, "gate_a_high")[-1] - rises(rows, "pin_a_high")[-1]
        self.assert_near(delay, 250e-9, 1e-4)
        self.run_with(*sets("driver.off_delay=10ns"), status=1)

    def test_a_pin_reaches_its_gate_only_when_gpio_gives_it_to_the_timer(self):
        result = self.run_with(*variables(connects_pins="false"))
        self.assertEqual(result["measured"]["load_current"]["rms"], 0)
        self.assertIn("TIM1_CH1N is enabled, but reaches no gate: GPIO must give PB13 or PE8 or "
                      "PA7 alternate function 1", result["warnings"])
        result = self.run_with(*sets("firmware.gate_pins=PE8 PE9 PE10 PE11"))
        self.assertEqual(result["measured"]["load_current"]["rms"], 0)

    def test_a_plain_output_on_a_timers_pin_drives_its_gate(self):
        result = self.run_with(*variables(connects_pins=0, pin_trick=1))
        self.assert_near(result["measured"]["load_current"]["mean"], 0.75 * 24, 1e-5)
        self.assertIn("PB14, a plain output, is taken to drive", " ".join(result["warnings"]))
        shorted = self.run_with(*variables(pin_trick=2), status=1)
        self.assertEqual(shorted["checks"][0]["kind"], "shoot_through")

    def test_a_bridge_that_is_not_all_driven_passes_no_rating(self):
        rated = sets("capacitor.capacitance=1mF", "capacitor.esr=0.02", "supply.inductance=10uH",
                     "capacitor.rated_ripple=9A", "supply.resistance=0.05")
        self.assertEqual(self.run_with(*rated)["verdict"], "pass")
        for slip in ({"connects_pins": 0}, {"pin_trick": 3}, {"compare_a": 0, "compare_b": 0}):
            failed = self.run_with(*rated, *variables(**slip), status=1)["checks"][-1]
            self.assertIn("cannot be judged", failed["message"])

    def test_a_break_pin_that_is_pulled_active_is_warned_of(self):
        warnings = self.run_with(*variables(pin_trick=4))["warnings"]
        self.assertIn("TIM1_BKIN on PB12", " ".join(warnings))

    def test_a_break_handler_runs_for_as_long_as_the_break_lasts(self):
        events = "".join(f'[[event]]\nat = {at}\nset = {{ "pwm.break" = {level} }}\n'
                         for at, level in ((1e-3, "true"), (1.5e-3, "false")))
        result = self.run_with(*variables(handles_the_break=1), more=events)
        self.assertGreater(result["cpu"]["handlers"]["TIM1_BRK_TIM9"]["runs"], 2000)
        self.assert_near(result["measured"]["load_current"]["mean"], 12, 1e-4)

    def test_rcc_resets_the_timer(self):
        result = self.run_with(*variables(resets_the_timer=1))
        self.assertEqual(result["pwm"]["arr"], 0xFFFF)
        self.assertLess(result["measured"]["load_current"]["rms"], 1e-6)

    def test_a_low_side_shunt_reads_zero_at_the_wrong_moment(self):
        # Leg A is low round the count's peak, and high round its valley.
        for count, amperes in ((4199, 12), (1, 0)):
            result = self.run_with(*variables(sample_at=count), *sets("firmware.watch=sample"))
            self.assertAlmostEqual(result["cpu"]["variables"]["sample"],
                                   (1 + 0.1 * amperes) * CODES_A_VOLT, delta=2 if amperes else 0.5)

    def test_two_timers_lock_a_quarter_period_apart(self):
        axes = wired(0, "load_current", 0.1) + 'axis = "b"\n[axis.a]\n[axis.b]\n'
        result = self.run_with(*variables(locks_tim8=1), "--csv", "a.csv", more=axes)
        rows = self.rows("a.csv")
        first, second = (rises(rows, f"axis_{axis}_gate_a_high")[-1] for axis in "ab")
        self.assertAlmostEqual((second - first) % 50e-6, 12.5e-6, delta=2e-12)
        # Their pulses fill each other's gaps, which leaves only the loads' own ramps of 0.3 A.
        self.assert_near(result["measured"]["capacitor_current"]["rms"], 0.3 / math.sqrt(12), 0.01)

    def test_a_second_axis_with_a_drive_is_not_the_images(self):
        result = self.run_with(more="[axis.a]\n[axis.b]\npwm.frequency = 20e3\ndrive.duty = 0.25\n")
        for axis, amperes in (("a", 12), ("b", 6)):
            self.assert_near(result["axes"][axis]["load_current"]["mean"], amperes, 1e-5)


class Peripherals(ImageTest):
    def run_with(self, *options):
        inputs = "".join(wired(number, "link_voltage", 0.5 * number / 24) for number in (1, 2, 3))
        done = self.pwmstage("run", self.scenario("peripherals", inputs), "--json", *options)
        return done.stderr, json.loads(done.stdout)

    def test_each_keeps_the_manuals_time_and_gives_its_values(self):
        text, result = self.run_with()
        found = printed(text)
        half, whole = round(0.5 * CODES_A_VOLT), round(CODES_A_VOLT)
        # A poll sees a flag up to a lap of its loop late. An ADC clock is eight of the CPU's.
        for name, cycles in (("ten_wraps", 10_000), ("hundred_microseconds", 16_800),
                             ("conversion", 8 * (2 + 56 + 12)),
                             ("ten_characters", 10 * 10 * 84 * 2)):
            self.assertIn(found.pop(name) - cycles, range(20), name)
        self.assertEqual(found, {
            "hundred_instructions": 100, "sys_tick": 1000, "sys_tick_by_8": 8000, "tim2": 140_000,
            "code": half, "flag_after_reading": 0,
            "first_injected": whole << 3, "second_injected": (half - 2000 << 3) % 65536,
            "scanned": 12_06_18, "halves_and_wholes": 5_05, "wholes_without_dds": 1,
            "three_at_once": 18_12_06, "their_wholes": 5,
            "ccm_and_i2c": 77_42, "programmed": 1234, "erased": 0xFFFF_FFFF, "pins": 0b110,
            "ten": 12345, "?[2Jend": 1})
        self.assertEqual([each for each in result["warnings"] if "not modelled" in each],
                         ["I2C1 is not modelled: its registers only store what is written",
                          "the firmware read I2C1, which is not modelled"])

    def test_an_instruction_takes_the_clocks_that_it_is_given(self):
        text, _ = self.run_with(*sets("firmware.clocks_per_instruction=1.5"))
        self.assertEqual(printed(text)["hundred_instructions"], 150)


class Sensors(ImageTest):
    def test_halls_and_the_encoder_follow_the_rotor(self):
        for rpm in (1000, -1000):
            scenario = self.scenario(
                "sensors", 'watch = "halls commutations sector_time position"\n'
                'encoder_lines = 1000\n[bridge]\nlegs = 3\n'
                f'[motor]\nkv = "200 rpm/V"\npole_pairs = 5\nspeed = "{rpm} rpm"')
            seen = self.result(scenario, "--csv", "a.csv")["cpu"]["variables"]
            # A sector takes 2 ms and the first edge comes at 1 ms, so the last is at 7 ms.
            self.assertEqual(seen["commutations"], 4)
            self.assertAlmostEqual(seen["sector_time"], 2000, delta=1)
            self.assertAlmostEqual(seen["position"], rpm / 60 * 7e-3 * 4000 % 4000, delta=1)
            last = self.rows("a.csv")[-1]
            self.assertEqual(seen["halls"],
                             sum(int(last[f"hall_{x}"]) << bit for bit, x in enumerate("abc")))


class Twins(ImageTest):
    def compare(self, name, twin, figures, *options):
        ours, theirs = (self.result(scenario, *options)
                        for scenario in (EXAMPLES / f"{name}.toml", SCENARIOS / f"{twin}.toml"))
        for group, figure, statistic in figures:
            with self.subTest(figure=figure, statistic=statistic):
                self.assert_near(ours[group][figure][statistic], theirs[group][figure][statistic],
                                 0.02)

    def test_the_pi_loop_is_within_2_percent_of_its_library(self):
        figures = [("measured", "load_current", "mean"), ("measured", "capacitor_current", "rms"),
                   ("whole_run", "load_current", "max")]
        self.compare("pi-current", "pi-current-loop", figures)

    def test_the_field_oriented_loop_is_too(self):
        self.compare("field-oriented", "field-oriented", [
            ("measured", "speed", "mean"), ("measured", "speed", "max"),
            ("measured", "torque", "rms"), ("measured", "load_current", "rms"),
            ("measured", "capacitor_current", "rms"), ("whole_run", "link_voltage", "max")])

    def test_a_handler_that_outlasts_its_period_passes_no_rating(self):
        slow = sets("firmware.clocks_per_instruction=20")  # Of some 490, in 8,400 clocks
        unjudged = (EXAMPLES / "field-oriented.toml").read_text().split("[run]")[0]
        result = self.result(self.write("a.toml", unjudged), *slow, *sets("run.duration=3ms"),
                             status=1)
        self.assertRegex(" ".join(check["message"] for check in result["checks"]),
                         "cannot be judged: the handler of ADC falls behind")
        self.assertEqual(self.result(EXAMPLES / "field-oriented.toml")["warnings"], [])

    def test_idling_in_a_loop_changes_only_the_load(self):
        asleep, awake = (self.result(EXAMPLES / "pi-current.toml", *variables(waits_in_a_loop=each))
                         for each in (0, 1))
        self.assertEqual(asleep["cpu"]["variables"], awake["cpu"]["variables"])
        self.assertEqual(awake["cpu"]["load"], 1)
        handler = asleep["cpu"]["handlers"]["ADC"]
        self.assertEqual(handler["function"], "ADC_IRQHandler")
        self.assertIn(handler["runs"], (199, 200))
        self.assert_near(asleep["cpu"]["handler_load"], handler["longest"] * 20e3, 0.1)
        self.assertLess(asleep["cpu"]["load"], 1.5 * asleep["cpu"]["handler_load"])
