"""Gates from a file, and the figures of any gates."""

import json
import math
import re
import subprocess

from harness import DRIVE, PROGRAM, ROOT, leaves, plain_build_only, sets
from ngspice import NgspiceTest

GATES = ROOT / "testbenches" / "tests" / "gates"
STAGE = """
supply = { voltage = "24 V" }
load = { resistance = "2 Ohm", inductance = "2 mH" }
"""
HEADER = "Time [s],a_high,a_low,b_high,b_low\n"
PULSES = "0,1,0,0,1\n0.0001,0,1,0,1\n0.001,1,0,0,1\n0.002,0,1,0,1\n"
DECLARATIONS = """$timescale 1 us $end
$scope module top $end
$var wire 4 ! pwm [3:0] $end
$upscope $end
$enddefinitions $end
"""
BITS = sets(*(f"gates.{pin}=top.pwm[{bit}]"
              for bit, pin in enumerate(("a_high", "a_low", "b_high", "b_low"))))


class Gates(NgspiceTest):
    def scenario(self, contents, name="gates.csv", more=""):
        (self.folder / name).write_bytes(contents.encode() if isinstance(contents, str)
                                         else contents)
        return self.write("a.toml", f'gates = {{ file = "{name}" }}\n{STAGE}{more}')

    def refusal(self, *arguments):
        return self.pwmstage("run", *arguments, status=2).stderr

    def assert_is_the_burst(self, result):
        # 12 A · (1 − e^−0.1) decays for 0.9 ms, and then rises again for 1 ms.
        self.assert_near(result["whole_run"]["load_current"]["max"], 7.7562, 1e-4)

    def test_recordings_give_the_figures_of_an_equal_drive(self):
        cases = sorted(GATES.glob("*.toml"))
        self.assertEqual(len(cases), 3)
        for case in cases:
            expected = json.loads(case.with_suffix(".json").read_text())
            found = dict(leaves(self.result(case)))
            for path, value in expected["figures"].items():
                with self.subTest(case=case.stem, path=path):
                    self.assert_near(found[path], value, expected["tolerance"])

    def test_the_figures_are_those_of_the_edges_at_the_switches(self):
        self.assertEqual(self.result(GATES / "gates-vcd.toml")["gates"], {
            "shortest_high_side_pulse": 12e-6, "shortest_low_side_pulse": 12e-6,
            "shortest_dead_time": 500e-9})
        late = self.result(GATES / "gates-vcd.toml",
                           *sets("driver.on_delay=100ns", "driver.off_delay=300ns"))["gates"]
        self.assert_near(late["shortest_dead_time"], 300e-9, 1e-9)
        self.assert_near(late["shortest_high_side_pulse"], 12.2e-6, 1e-9)
        timer = self.result(DRIVE, *sets("drive.duty=0.5", "pwm.dead_time=500ns",
                                         "pwm.frequency=20k"))["gates"]
        self.assert_near(timer["shortest_dead_time"], 500e-9, 1e-9)
        self.assert_near(timer["shortest_low_side_pulse"], 12e-6, 1e-9)
        self.result(GATES / "gates-vcd.toml", *sets("expect.gates.shortest_dead_time.min=600ns"),
                    status=1)

    def test_a_trace_replays_as_the_run_that_wrote_it(self):
        run = sets("run.duration=2ms", "run.window=1ms")
        drive = DRIVE.read_text().split("[check]")[0]
        written = self.result(self.write("drive.toml", drive), *run, "--vcd", "own.vcd")
        stage = re.sub(r"\[(pwm|drive)\].*?\n\n", "", drive, flags=re.DOTALL)
        pins = [f"gates.{leg}_{side}=gate_{leg}_{side}" for leg in "ab" for side in ("high", "low")]
        replayed = self.result(self.write("a.toml", stage), *run, *sets(
            "gates.file=own.vcd", f"load.back_emf={written['run']['back_emf']}", *pins))
        self.assert_near(replayed["measured"]["capacitor_current"]["rms"],
                         written["measured"]["capacitor_current"]["rms"], 1e-6)

    def test_a_csv_reads_the_same_however_it_was_saved(self):
        clean = HEADER + PULSES
        micro = "Time (µs),a_high,a_low,b_high,b_low\n-50,1,0,0,1\n50,0,1,0,1\n950,1,0,0,1\n" \
                "1950,0,1,0,1\n"
        for contents in (clean, clean.upper(), clean.replace("\n", "\r\n"), clean.strip(),
                         clean.replace(",", ";").replace(".", ","), clean.replace(",", "\t"),
                         "Capture 3\n\n" + clean.replace("\n", "\n,,,,\n"), clean.encode("utf-16"),
                         micro, micro.encode("latin-1"), micro.encode("utf-8-sig")):
            with self.subTest(contents):
                self.assert_is_the_burst(self.result(self.scenario(contents)))

    def test_the_bits_of_a_vector_are_pins_and_x_releases_them(self):
        changes = "#7\nb1001 !\n#107\nb1010 !\n#1007\nb1001 !\n#2007\nbx !\n#3507\n"
        result = self.result(self.scenario(DECLARATIONS + changes, "a.vcd"), *BITS,
                             *sets("run.window=100us"))
        self.assert_is_the_burst(result)
        # The diodes then bring it to zero in 0.5 ms, where closed low switches would leave 1.7 A.
        self.assertLess(result["measured"]["load_current"]["min"], 1e-9)

    def test_a_range_may_be_spaced_and_an_array_may_be_of_single_bits(self):
        spaced = DECLARATIONS.replace("[3:0]", "[ 0 : 3 ]")
        array = DECLARATIONS.replace("$var wire 4 ! pwm [3:0] $end", "".join(
            f"$var wire 1 {code} pwm[{bit}] [0:0] $end\n" for bit, code in enumerate("abcd")))
        for text, on, off in ((spaced, "b1001 !", "b0101 !"), (array, "1a 0b 0c 1d", "0a 1b")):
            text += f"#0\n{on}\n#100\n{off}\n#1000\n{on}\n#2000\n{off}\n"
            self.assert_is_the_burst(self.result(self.scenario(text, "a.vcd"), *BITS))

    def test_overlapping_gates_fail_at_their_time(self):
        result = self.result(self.scenario(HEADER + "0,1,0,0,1\n0.0003,1,1,0,1\n0.001,0,1,0,1\n"),
                             status=1)
        self.assertEqual(result["checks"][0]["kind"], "shoot_through")
        self.assertIn("300 us", result["checks"][0]["message"])

    def test_a_wrong_name_lists_the_near_ones(self):
        self.assertRegex(self.refusal(GATES / "gates-vcd.toml", *sets("gates.a_low=tb.dut.alo")),
                         r"gates.a_low.*tb.dut.al\b")
        self.assertRegex(self.refusal(GATES / "gates-analyser.toml", *sets("gates.b_low=Chanel 3")),
                         "gates.b_low.*Channel 3")

    def test_a_cut_or_damaged_file_names_its_line(self):
        for rows in ("0.003,1,0", "0.003,1,2,0,1\n", "0.0015,1,0,0,1\n", "oops,1,0,0,1\n",
                     '0.003,"1,0,0,1\n', "#VALUE!,1,0,0,1\n"):
            with self.subTest(rows):
                self.assertIn("line 6", self.refusal(self.scenario(HEADER + PULSES + rows)))
        for changes in ("b10", "#5\n", "#1x\n", "b1001 ?\n", "b1201 !\n", "$comment never ends"):
            with self.subTest(changes):
                text = DECLARATIONS + "#0\nb1001 !\n#100\n" + changes
                self.assertIn("line 9", self.refusal(self.scenario(text, "a.vcd"), *BITS))
        self.assertIn("line 3", self.refusal(self.scenario(DECLARATIONS[:60], "a.vcd"), *BITS))

    def pwm(self, duties, idle_rows=""):
        """At 20 kHz, from 1 ms after any idle rows."""
        return self.scenario(HEADER.replace("[s]", "[us]") + idle_rows + "".join(
            f"{1000 + 50 * count},1,0,0,1\n{1000 + 50 * (count + duty):.3f},0,1,0,1\n"
            for count, duty in enumerate(duties)) + f"{1000 + 50 * len(duties)},0,1,0,1\n")

    def test_a_recording_that_ends_steady_is_judged_as_if_it_went_on(self):
        scenario = self.pwm([0.75] * 10, idle_rows="-3000,0,0,0,0\n")  # It tends to 9 A.
        check = self.result(scenario, *sets("expect.load_current.max.max=8"), status=1)["checks"][0]
        self.assertTrue(check["withheld"])
        self.result(scenario, *sets("expect.load_current.max.max=9.1"))

    def test_one_that_does_not_is_measured_as_a_whole(self):
        duties = [0.5 - 0.45 * math.cos(count * math.pi / 200) for count in range(900)]
        result = self.result(self.pwm(duties))
        self.assert_near(result["run"]["window_length"], 900 * 50e-6, 1e-9)

    def test_what_a_recording_cannot_give_is_refused(self):
        self.assertIn("gates.repeat", self.refusal(self.pwm([0.5] * 9), *sets("load.current=1")))
        three = "t,a_high,a_low,b_high,b_low,c_high,c_low\n" + "".join(
            f"{count}e-5,1,0,0,1,{count % 2},{1 - count % 2}\n" for count in range(9))
        self.assertIn("bridge.legs", self.refusal(self.scenario(three)))
        self.assertIn("phase_c_current",
                      self.result(self.scenario(three), *sets("bridge.legs=3"))["measured"])

    def test_no_output_replaces_the_recording(self):
        scenario = self.scenario(HEADER + PULSES)
        self.refusal(scenario, "--csv", "gates.csv", "--force")
        self.pwmstage("sweep", scenario, "--vary", "supply.voltage=12,24", "--out", "gates.csv",
                      "--force", status=2)
        self.assertEqual((self.folder / "gates.csv").read_text(), HEADER + PULSES)

    def test_a_sweep_does_not_resume_on_another_recording(self):
        sweep = ["sweep", self.scenario(HEADER + PULSES), "--vary", "supply.voltage=12,24",
                 "--out", "a.csv"]
        self.pwmstage(*sweep)
        self.assert_near(float(self.rows("a.csv")[0]["whole_run.load_current.max"]), 3.8781, 1e-4)
        self.pwmstage(*sweep, "--resume")
        self.scenario(HEADER + PULSES.replace("0.002", "0.003"))
        self.pwmstage(*sweep, "--resume", status=2)

    def test_ratings_are_judged_and_sized_for(self):
        answer = json.loads(self.pwmstage(
            "size", GATES / "gates-vcd.toml", *sets("capacitor.rated_ripple=1.7"),
            "--find", "capacitor.count=1:9", "--json").stdout)
        self.assertEqual(answer["value"], 3)  # For 4.78 A in all

    @plain_build_only
    def test_decks_and_reports_take_a_recording(self):
        for case in ("gates-vcd", "gates-analyser"):
            scenario = GATES / f"{case}.toml"
            ours = self.result(scenario, "--report", f"{case}.html")
            self.assertIn("from a file", (self.folder / f"{case}.html").read_text())
            self.assert_near(self.ngspice([scenario])["capacitor_current_rms"],
                             ours["measured"]["capacitor_current"]["rms"], 2e-3)

    @plain_build_only
    def test_memory_does_not_grow_with_the_file(self):
        def megabytes(periods):
            scenario = self.scenario(DECLARATIONS + "".join(
                f"#{50 * each}\nb1001 !\n#{50 * each + 20}\nb1010 !\n" for each in range(periods)),
                "a.vcd")
            subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", PROGRAM, "run", scenario,
                            *BITS], cwd=self.folder, check=True, capture_output=True)
            return int((self.folder / "peak").read_text()) / 1024

        self.assertLess(megabytes(1_000_000), megabytes(100_000) + 3)
