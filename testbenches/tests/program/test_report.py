"""--report, judged by what its pages show: curves are read back against their own axes."""

import math
import os
import re
import shutil
import struct
import subprocess
import unittest
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from harness import DRIVE, SCENARIOS, ProgramTest, sets

BANK = SCENARIOS / "capacitor-bank.toml"
RMS = "measured.capacitor_current.rms"
HOSTILE = r'</title></svg><script>alert("x")</script> $\frac$ {{7*7}} &amp; 電'
PREFIXES = {"n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1, "k": 1e3}
UNITLESS = r"(Gates|Lost in|Switch|drive\.duty|drive\.scheme|name)$"
UNIT = re.compile(r"\(([nµmk]?)(?:A|V|s|Hz|F|H|Ω|h|%|count|rpm|N m|W|°C?|cm³|as listed)\)")


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.source = source
        self.builder = TreeBuilder()
        self.feed(source[source.index("<html"):].strip())
        self.root = self.builder.close()

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        if tag == "meta":
            self.builder.end(tag)

    def handle_endtag(self, tag):
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)

    def element(self, name):
        return self.root.find(f".//*[@id='{name}']")

    def charts(self):
        return [section.get("id") for section in self.root.iter("section")
                if section.find("figure/svg") is not None]

    def curve(self, name):
        """The x and the y values of a drawn line, in SI units."""
        axes = self.root.find(f".//*[@id='{name}']/..")
        xs, ys = zip(*vertices(self.element(name)))
        # Stacked panels leave their common time axis to the last.
        labelled = [axis for axis in groups(self.element(name.split("-")[0]), "axis_")
                    if groups(axis, "xtick_") and text_of(axis)]
        own_x, own_y = groups(axes, "axis_")
        return (read_off(own_x if own_x in labelled else labelled[-1], 0, xs),
                read_off(own_y, 1, ys))


def text_of(element):
    return " ".join(" ".join(element.itertext()).split())


def groups(element, kind):
    return [group for group in element.iter("g") if kind in group.get("id", "")]


def vertices(element):
    numbers = [float(n) for n in re.findall(r"-?[\d.]+", element.find(".//path").get("d"))]
    return list(zip(numbers[::2], numbers[1::2]))


def read_off(axis, coordinate, places):
    first, *_, last = [(vertices(tick)[0][coordinate], float(text_of(tick).replace("−", "-")))
                       for tick in groups(axis, "tick_")]
    unit = UNIT.search(text_of(axis))
    slope = (last[1] - first[1]) / (last[0] - first[0])
    return [(first[1] + slope * (place - first[0])) * PREFIXES[unit[1] if unit else ""]
            for place in places]


def rms(times, values):
    area = sum((end - start) * (a * a + a * b + b * b) / 3
               for start, end, a, b in zip(times, times[1:], values, values[1:]))
    return math.sqrt(area / (times[-1] - times[0]))


class ReportTest(ProgramTest):
    def page(self, *arguments, status=0):
        """Also checks what must hold for every page."""
        done = self.pwmstage(*arguments, "--report", "report.html", status=status)
        self.assertNotIn("Warning", done.stderr)
        page = Page((self.folder / "report.html").read_text(encoding="utf-8"))
        self.assert_self_contained(page)
        self.assert_axes_have_units(page)
        return page

    def assert_self_contained(self, page):
        ids = [element.get("id") for element in page.root.iter() if element.get("id")]
        self.assertEqual(len(ids), len(set(ids)))
        self.assertEqual([each.tag for each in page.root.iter()
                          if each.tag in ("script", "link", "iframe", "object")], [])
        self.assertNotIn("@import", page.source)
        for target in re.findall(r'(?:href="|src="|url\()\s*([^")]*)', page.source):
            self.assertTrue(target.startswith("data:") or target[1:] in ids, target[:80])

    def assert_axes_have_units(self, page):
        for label in map(text_of, groups(page.root, "axis_")):
            if label and not re.search(UNITLESS, label):
                self.assertRegex(label, UNIT)


class RunReport(ReportTest):
    def test_ramp_and_pulse_as_drawn_have_the_measured_rms(self):
        # The current changes sign between dead times in one, and stops in an open leg in the other.
        for arguments in ([DRIVE, *sets("load.current=0.1", "pwm.dead_time=2us",
                                        "check.tolerance=100%")],
                          [SCENARIOS / "coast.toml"]):
            with self.subTest(arguments[0].name):
                measured = self.result(*arguments)["measured"]["capacitor_current"]
                page = self.page("run", *arguments)
                self.assertEqual(page.charts(),
                                 ["losses", "waveforms", "parts", "spectrum", "impedance"])
                for part in ("ramp", "pulse"):
                    self.assert_near(rms(*page.curve(f"parts-{part}")), measured[f"{part}_rms"],
                                     0.005)

    def test_a_brief_peak_of_a_long_transient_survives_thinning(self):
        scenario = self.write("spike.toml", """
            pwm.frequency = "20 kHz"
            drive.duty = 0.5
            supply.voltage = "48 V"
            load = { resistance = "1 Ohm", inductance = "100 uH" }
            run.duration = "20 ms"
            event = [{ at = "7.705 ms", set = { "supply.voltage" = "90 V" } },
                     { at = "7.707 ms", set = { "supply.voltage" = "48 V" } }]
            """)
        page = self.page("run", scenario)
        times, volts = page.curve("waveforms-link_voltage")
        self.assert_near(max(volts), 90, 0.001)
        self.assertAlmostEqual(times[volts.index(max(volts))], 0.0077, delta=0.0001)
        self.assertIn("measurement window", text_of(page.element("waveforms")))
        self.assert_near(max(page.curve("detail-link_voltage")[1]), 90, 0.001)
        self.assertLess(len(page.source), 1_000_000)

    def test_three_legs_show_every_phase_and_the_output_harmonics(self):
        page = self.page("run", SCENARIOS / "three-phase-drive.toml")
        self.assertEqual(page.charts(), ["losses", "waveforms", "detail", "spectrum",
                                         "load-spectrum", "impedance"])
        for phase in ("load_current", "phase_b_current", "phase_c_current"):
            self.assert_near(max(page.curve(f"waveforms-{phase}")[1]), 50 * math.sqrt(2), 0.05)

    def test_a_stopped_timer_still_has_a_page(self):
        scenario = self.write("stopped.toml", """
            write = [{ register = "ARR", value = 100 }]
            supply.voltage = "48 V"
            load.inductance = "1 mH"
            run.duration = "1 ms"
            """)
        self.assertEqual(self.page("run", scenario).charts(), ["waveforms"])

    def test_a_picture_is_a_small_png_whatever_the_name(self):
        done = self.pwmstage("run", DRIVE, *sets(f"name={HOSTILE}"), "--report", "run.png")
        self.assertEqual(done.stderr, "")
        picture = (self.folder / "run.png").read_bytes()
        self.assertEqual(struct.unpack(">4s12xI", picture[:20]), (b"\x89PNG", 1100))
        self.assertLess(len(picture), 150_000)

    def test_a_failure_is_one_line_and_leaves_the_old_report(self):
        old = self.page("run", BANK).source
        report = self.folder / "report.html"
        self.write("jinja2.py", "raise ImportError('this Jinja2\\nis broken')")
        done = self.pwmstage("run", DRIVE, "--report", report, status=3,
                             env={**os.environ, "PYTHONPATH": str(self.folder)})
        self.assertIn("this Jinja2 is broken", done.stderr.splitlines()[0])
        self.assertNotIn("Traceback", done.stderr)
        self.assertEqual(report.read_text(), old)
        self.assertEqual(self.files(), ["jinja2.py", "report.html"])

    @unittest.skipUnless(shutil.which("chromium"), "needs chromium")
    def test_a_browser_shows_the_name_as_text_and_the_failed_check_first(self):
        self.page("run", BANK, "--explain", *sets(f"name={HOSTILE}", "capacitor.rated_voltage=40V"),
                  status=1)
        command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                   "--disable-background-networking", "--disable-component-update",
                   "--disable-sync", f"--user-data-dir={self.folder / 'profile'}",
                   *(["--no-sandbox"] if os.geteuid() == 0 else []),
                   "--dump-dom", (self.folder / "report.html").as_uri()]
        page = Page(subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120,
                                   check=True).stdout)
        self.assertEqual(page.root.find("head/title").text, HOSTILE)
        self.assertEqual(page.root.find(".//h1").text, HOSTILE)
        self.assertIsNone(page.root.find(".//script"))
        self.assertRegex(text_of(page.element("verdict")), "^fail .*peak_voltage")
        self.assertRegex(text_of(page.element("checks")), r"^Checks fails \S*peak_voltage")
        self.assertIn("Life (an estimate)", text_of(page.element("stress")))
        self.assertIn("Dead time", text_of(page.element("explanation")))
        self.assertEqual(page.charts(), ["losses", "waveforms", "parts", "spectrum", "impedance"])


class SweepReport(ReportTest):
    def test_a_curve_and_its_closed_form_follow_the_rows_in_order(self):
        page = self.page("sweep", DRIVE, "--vary", "drive.duty=0.8,0.2,0.5", "--out", "rows.csv")
        self.assertEqual(page.charts(), ["curves"])
        rows = sorted(self.rows("rows.csv"), key=lambda row: float(row["drive.duty"]))
        for suffix, column in (("", RMS), ("-closed-form", RMS.replace("measured", "predicted"))):
            points = zip(*page.curve(f"curves-{RMS}-0{suffix}"), rows, strict=True)
            for duty, current, row in points:
                self.assert_near(duty, float(row["drive.duty"]), 1e-4)
                self.assert_near(current, float(row[column]), 1e-4)
        self.assertRegex(text_of(page.element("worst")), r"current.rms [\d.]+ A drive.duty = 0.5")

    def test_a_third_key_and_a_spread_are_drawn_at_their_worst(self):
        page = self.page("sweep", DRIVE, "--vary", "load.current=8,12",
                         "--vary", "drive.duty=0.2:0.8:4",
                         "--vary", "pwm.frequency=10kHz:20kHz:3:log",
                         "--spread", "load.inductance=20%", "--samples", 5, "--out", "rows.csv",
                         *sets("check.tolerance=100%"))
        self.assertEqual(page.charts(), ["curves", "heat-map", "histogram"])
        self.assertIn("worst over load.current", text_of(page.element("curves")))
        rows = [row for row in self.rows("rows.csv") if row["pwm.frequency"] == "20000"]
        for duty, current in zip(*page.curve(f"curves-{RMS}-2")):
            self.assert_near(current, max(float(row[RMS]) for row in rows
                                          if abs(float(row["drive.duty"]) - duty) < 0.01), 1e-4)

    def test_a_histogram_counts_every_sample(self):
        page = self.page("sweep", DRIVE, "--spread", "load.current=20%", "--samples", 200)
        self.assertEqual(page.charts(), ["histogram"])
        panel = groups(page.element("histogram"), "axes_")[0]
        tops = [min(y for _, y in vertices(bar)) for bar in groups(panel, "patch_")
                if bar.find("path").get("clip-path")]
        self.assertAlmostEqual(sum(read_off(groups(panel, "axis_")[1], 1, tops)), 200, places=1)

    def test_words_stay_text_in_a_shard_with_points_that_cannot_run(self):
        value = r"<i>$\frac$電"
        page = self.page("sweep", DRIVE, "--vary", f"name={value},b,c,d",
                         "--vary", "drive.scheme=unipolar,sine", "--shard", "1/2", status=1)
        self.assertEqual(page.charts(), ["curves", "heat-map"])
        self.assertIsNone(page.root.find(".//i"))
        for place in ("curves", "heat-map", "worst", "error-points"):
            self.assertIn(value, text_of(page.element(place)))
        self.assertIn("4 of the study's 8 points", text_of(page.root))

    def test_a_sweep_with_nothing_to_plot_says_why(self):
        page = self.page("sweep", DRIVE)
        self.assertIn("no key takes more than one value", text_of(page.element("no-charts")))
        page = self.page("sweep", SCENARIOS / "ideal-ramp.toml", "--vary", "load.back_emf=1,2",
                         status=1)
        self.assertIn("no point gave a result", text_of(page.element("no-charts")))
        self.assertIn("no steady state", text_of(page.element("error-points")))
