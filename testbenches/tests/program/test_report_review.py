"""What a reviewer needs from a page: the circuit, the inputs, the limits and the losses."""

import json
import math
import shlex
import zlib

from matplotlib.image import imread

from harness import DRIVE, SCENARIOS, sets
from test_report import BANK, HOSTILE, ReportTest, groups, read_off, text_of, vertices

HOIST = SCENARIOS / "hoist.toml"
RED = "#b3261e"
# The link jumps at 3 ms, and the load current is greatest at 12 ms.
TWO_MOMENTS = """
    pwm.frequency = "20 kHz"
    drive.duty = 0.2
    supply = { voltage = "48 V", resistance = "10 mOhm", inductance = 0 }
    capacitor = { capacitance = "100 uF", esr = 0 }
    load = { resistance = "1 Ohm", inductance = "1 mH" }
    run.duration = "20 ms"
    event = [{ at = "3 ms", set = { "supply.voltage" = "60 V" } },
             { at = "3.02 ms", set = { "supply.voltage" = "48 V" } },
             { at = "10 ms", set = { "drive.duty" = 0.9 } },
             { at = "12 ms", set = { "drive.duty" = 0.1 } }]
    """


def symbols(page, kind):
    return len(page.element("schematic").findall(f".//path[@class='{kind}']"))


def is_red(element):
    return any(RED in each.get("style", "") for each in element.iter())


def ids_ending(page, end):
    return [each.get("id") for each in page.root.iter() if each.get("id", "").endswith(end)]


class Inputs(ReportTest):
    def test_the_page_alone_repeats_the_result(self):
        text = f"\n# {HOSTILE}\n{BANK.read_text()}"
        self.write("my <drive>.toml", text)
        arguments = ["my <drive>.toml", *sets("load.current=12 A", f"name=it's {HOSTILE}")]
        original = self.result(*arguments)
        page = self.page("run", *arguments, "--json")
        invocation = text_of(page.element("invocation"))
        self.assertIn(f"CRC-32 {zlib.crc32(text.encode()):08x}", invocation)
        self.assertIn(self.pwmstage("--version").stdout.split()[-1], invocation)
        self.assertIn("load.current = 12 A", text_of(page.element("overrides")))
        self.assertIn("current 12 A --set", text_of(page.element("inputs")))

        for file in self.folder.iterdir():
            file.unlink()
        program, *words = shlex.split("".join(page.element("command").itertext()))
        self.write(words[1], "".join(page.element("scenario-text").itertext()))
        self.assertEqual(program, "pwmstage")
        self.assertEqual(json.loads(self.pwmstage(*words).stdout), original)
        self.assertEqual((self.folder / "report.html").read_text(encoding="utf-8"), page.source)

    def test_the_schematic_has_a_symbol_for_each_part(self):
        scenario = self.write("all.toml", """
            pwm.frequency = "20 kHz"
            supply = { voltage = "40 V", frequency = "50 Hz", phases = 3, resistance = "0.11 Ohm" }
            capacitor.bulk = { capacitance = "680 uF", esr = "31 mOhm", count = 3, series = 2 }
            capacitor.film = { capacitance = "10 uF", esr = "4 mOhm", esl = "17 nH" }
            brake = { resistance = "5.6 Ohm", on_voltage = "60 V", off_voltage = "58 V" }
            clamp = { voltage = "65 V", resistance = "0.5 Ohm" }
            load = { resistance = "1 Ohm", inductance = "1 mH" }
            axis.belt = { drive.duty = 0.5, motor = { kv = "150 rpm/V", speed = "100 rpm" } }
            axis.fan.bridge.legs = 3
            axis.fan.drive = { scheme = "sine", modulation = 0.5, frequency = "2 kHz" }
            run.duration = "0.5 ms"
            expect."axes.belt.load_current.max" = { max = "5 A" }
            """)
        page = self.page("run", scenario, status=1)
        counts = {"switch": 4 + 6 + 1, "diode": 6, "tvs": 1, "capacitor": 2, "machine": 1,
                  "resistor": 3 + 2 + 2 + 1 + 3, "inductor": 1 + 1 + 3, "source": 3}
        self.assertEqual({kind: symbols(page, kind) for kind in counts}, counts)
        for words in ("40 V RMS, 50 Hz", "110 mΩ", "680 µF", "3 in parallel", "2 in series",
                      "ESL 17 nH", "5.6 Ω", "65 V", "Motor of belt 150 rpm/V", "Load of fan"):
            self.assertIn(words, text_of(page.element("schematic")))
        self.assertTrue(is_red(page.element("waveforms2-limit-load_current-0-0")))
        self.assertIsNone(page.element("waveforms2-limit-load_current-1-0"))

    def test_a_varied_key_shows_its_range_wherever_it_reaches(self):
        page = self.page("sweep", SCENARIOS / "two-axes.toml", "--vary", "pwm.phase=0deg:20deg:3",
                         "--vary", "capacitor.capacitance=1mF")
        schematic = text_of(page.element("schematic"))
        self.assertRegex(schematic, "of left .* phase 0° to 20° .* of right .* phase 90°")
        self.assertIn("1 mF", schematic)
        self.assertNotIn("470", schematic + text_of(page.element("inputs")))
        self.assertIn("Axis right Speed", text_of(page.element("curves")))


class Limits(ReportTest):
    def test_the_close_up_is_on_the_moment_of_the_failing_check(self):
        scenario = self.write("moments.toml", TWO_MOMENTS)
        for volts, amperes, failing, moment in ((55, 50, "link_voltage", 3e-3),
                                                (70, 30, "load_current", 12e-3)):
            page = self.page("run", scenario, *sets(f"expect.link_voltage.max.max={volts}",
                                                    f"expect.load_current.max.max={amperes}"),
                             status=1)
            times = page.curve("detail-load_current")[0]
            self.assertAlmostEqual((times[0] + times[-1]) / 2, moment, delta=50e-6)
            self.assertAlmostEqual(page.curve("waveforms-moment")[0][0], moment, delta=50e-6)
            for signal, level in (("link_voltage", volts), ("load_current", amperes)):
                line = f"waveforms-limit-{signal}-0"
                self.assert_near(page.curve(line)[1][0], level, 1e-3)
                self.assertEqual(is_red(page.element(line)), signal == failing)

    def test_a_far_limit_is_named_and_does_not_flatten_the_waveform(self):
        page = self.page("run", BANK, *sets("capacitor.series=2", "capacitor.count=8"))
        self.assertIn("at most 126 V (rating), off the scale", text_of(page.element("waveforms")))
        heights = [y for _, y in vertices(page.element("waveforms-link_voltage"))]
        self.assertGreater(max(heights) - min(heights), 30)

    def test_a_sweep_marks_only_the_figure_that_fails(self):
        # The ripple is V·D·(1 − D)/(2·f·L): 1.5 A at half duty, and 0.96 A at the others.
        page = self.page("sweep", BANK, "--vary", "drive.duty=0.2,0.5,0.8",
                         *sets("expect.load_current.peak_to_peak.max=1.2A"), status=1)
        ripple = "measured.load_current.peak_to_peak"
        self.assertEqual(ids_ending(page, "-fails"), [f"curves-{ripple}-0-fails"])
        self.assertEqual(len(page.element(f"curves-{ripple}-0-fails").findall(".//use")), 1)
        for path, level in ((ripple, 1.2), ("measured.link_voltage.peak_to_peak", 0.5)):
            self.assert_near(page.curve(f"curves-limit-{path}-0")[1][0], level, 1e-3)

    def test_a_closed_forms_failure_is_not_a_limits(self):
        page = self.page("sweep", DRIVE, "--vary", "drive.duty=0.3,0.6", status=1,
                         *sets("check.tolerance=1e-6", "expect.capacitor_current.rms.max=50A"))
        self.assertEqual(ids_ending(page, "-fails"), ["curves-deviation.worst-0-fails"])

    def test_a_histogram_of_a_negative_figure_has_its_failing_samples_in_red(self):
        page = self.page("sweep", DRIVE, "--spread", "load.current=20%", "--samples", 40,
                         "--out", "rows.csv", status=1,
                         *sets("load.current=-10", "expect.load_current.mean.min=-11"))
        failures = sum(float(row["load.current"]) < -11 for row in self.rows("rows.csv"))
        first, panel = filter(is_red, groups(page.element("histogram"), "axes_"))
        self.assertIn("Capacitor current", text_of(first))  # It marks every failure.
        self.assertIn("load_current.mean", text_of(panel))
        bars = [vertices(bar) for bar in groups(panel, "patch_") if is_red(bar)]
        tops = read_off(groups(panel, "axis_")[1], 1, [min(y for _, y in bar) for bar in bars])
        self.assertAlmostEqual(sum(tops), failures, places=1)


class SpectraAndLosses(ReportTest):
    def test_an_inverters_largest_line_is_at_twice_its_output_frequency(self):
        page = self.page("run", SCENARIOS / "single-phase-inverter.toml")
        chart = page.element("spectrum")
        ticks = {text_of(tick): vertices(tick)[0][0] for tick in groups(chart, "xtick_")
                 if text_of(tick)}
        x, y = min(vertices(page.element("spectrum-lines")), key=lambda point: point[1])
        self.assertAlmostEqual(x, ticks["100 Hz"], delta=0.1)
        # M·sin(ωt) times √2·I·sin(ωt − φ) has a line of M·I/√2.
        self.assert_near(read_off(groups(chart, "axis_")[1], 1, [y])[0], 0.82 * 10 / math.sqrt(2),
                         0.04)

    def test_the_losses_are_drawn_to_scale_and_each_switch_is_listed(self):
        result, page = self.result(HOIST), self.page("run", HOIST)
        for loss in ("lead_loss", "esr_loss", "conduction_loss", "diode_loss", "switching_loss"):
            ends = [x for x, _ in vertices(page.element(f"losses-{loss}"))]
            self.assert_near(max(read_off(groups(page.element("losses"), "axis_")[0], 0, ends)),
                             result["power"][loss], 1e-3)
        self.assertIn("Switching (an estimate)", text_of(page.element("losses")))
        hottest = result["switches"]["a_high"]["junction_temperature"]
        self.assertRegex(text_of(page.element("switches").find("table")),
                         f"A high [^AB]* {hottest:.1f} °C")
        self.assertIn("bank-spectra", page.charts())

    def test_a_thermal_runaway_is_named(self):
        page = self.page("run", HOIST, *sets("bridge.thermal_resistance=300K/W"), status=1)
        self.assertRegex(text_of(page.element("switches").find("table")),
                         "A high [^AB]* runs away A low [^AB]* °C")


class Pictures(ReportTest):
    # The driver takes 300 ns to turn off, so the first two points shoot through.
    OVERLAP = [DRIVE, *sets("driver.off_delay=300ns"), "--vary", "pwm.dead_time=100ns:600ns:6"]

    def red_rows(self, *arguments, status):
        """How far down each row with a red pixel is, as a share of the picture's height."""
        self.pwmstage(*arguments, "--report", "a.png", status=status)
        pixels = imread(self.folder / "a.png")[:, :, :3] * 255
        is_marked = (abs(pixels - tuple(bytes.fromhex(RED[1:]))).max(axis=2) < 20).any(axis=1)
        return is_marked.nonzero()[0] / len(pixels)

    def test_a_failure_that_no_curve_shows_has_a_ring(self):
        rings = self.page("sweep", *self.OVERLAP, status=1).element("curves-other-failures")
        self.assertEqual(len(rings.findall(".//use")), 2)

    def test_a_picture_marks_a_failure_in_its_chart_and_names_it_below(self):
        rows = self.red_rows("sweep", *self.OVERLAP, status=1)
        self.assertTrue(rows.min() < 0.3 and rows.max() > 0.9, rows)
        self.assertGreater(self.red_rows("run", DRIVE, *sets("capacitor.rated_ripple=1A"),
                                         status=1).max(), 0.9)
        self.assertEqual(len(self.red_rows("sweep", DRIVE, *self.OVERLAP[-2:], status=0)), 0)
