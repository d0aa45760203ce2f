"""The run command: its screen, its JSON, its exit status, and regressions over many files."""

import json
import os
import pty
import subprocess
import xml.etree.ElementTree as ElementTree

from harness import DRIVE, FAULTS, PROGRAM, REFERENCE, SCENARIOS, ProgramTest, sets

HOSTILE = "<b>&\"'$(touch x)\x1b[31m\n.end"


class OneScenario(ProgramTest):
    def test_summary_fits_a_screen_and_nothing_else_is_said(self):
        done = self.pwmstage("run", DRIVE)
        lines = done.stdout.splitlines()
        self.assertLessEqual(len(lines), 24)
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertRegex(done.stdout, r"ARR 4200(.|\n)*RMS +4\.9\d\d A +4\.9\d\d A +\+0\.\d\d %")
        self.assertTrue(lines[-1].startswith("Verdict pass"))
        self.assertEqual(done.stderr, "")

    def test_json_has_the_public_fields_on_one_line(self):
        text = self.pwmstage("run", REFERENCE / "ideal-motoring.toml", "--json").stdout
        self.assertEqual(text.count("\n"), 1)
        result = json.loads(text)
        self.assertEqual((result["format"], result["verdict"]), (1, "pass"))
        self.assertIs(type(result["pwm"]["period_clocks"]), int)
        figures = {"mean", "rms", "ripple_rms", "max", "min", "peak_to_peak"}
        for name in ("capacitor_current", "load_current", "link_voltage", "supply_current"):
            self.assertLessEqual(figures, result["measured"][name].keys())
        self.assertEqual(len(result["predicted"]["capacitor_current"]["harmonics"]), 8)
        self.assertTrue(all(check["passed"] for check in result["checks"]))

    def test_exit_status_tells_the_kind_of_trouble(self):
        self.assertIn("Verdict fail",
                      self.pwmstage("run", DRIVE, *sets("check.tolerance=0.1%"), status=1).stdout)
        for status, words, arguments in (
                (2, "cannot read absent.toml", ["absent.toml"]),
                (2, "did you mean drive.duty?", [DRIVE, *sets("drive.dutty=1")]),
                (2, "KEY=VALUE", [DRIVE, *sets("drive.duty")]),
                (2, "at most 16 MB", ["/dev/zero"]),
                (2, "--timer", [DRIVE, "--timer", "fast"]),
                (3, "cannot sink", [DRIVE, *sets("supply.sinks_current=no", "load.current=-5")]),
                (3, "pure inductor", [REFERENCE / "ideal-edge.toml", *sets("load.back_emf=1")])):
            done = self.pwmstage("run", *arguments, "--json", status=status)
            self.assertIn(words, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_help_version_and_starter(self):
        self.assertRegex(self.pwmstage("--version").stdout, r"^pwmstage \d+\.\d+\.\d+\n$")
        for command in ([], ["run"], ["sweep"], ["merge"], ["size"], ["spice"], ["new"]):
            self.assertIn("Example", self.pwmstage(*command, "--help").stdout)
        self.assertIn("give a command", self.pwmstage(status=2).stderr)
        self.write("new.toml", self.pwmstage("new").stdout)
        self.assertEqual(self.result("new.toml")["warnings"], [])

    def test_a_name_stays_text(self):
        self.assertEqual(self.result(DRIVE, *sets("name=" + HOSTILE))["name"], HOSTILE)
        self.assertNotIn("\x1b", self.pwmstage("run", DRIVE, *sets("name=" + HOSTILE)).stdout)

    def test_what_firmware_prints_stays_out_of_the_result(self):
        library = next(PROGRAM.parent.rglob("misbehaving.so"))
        done = self.pwmstage("run", SCENARIOS / "dead-time-compensation.toml", "--json", *sets(
            f"firmware.library={library}", "firmware.parameters.fault=6"), status=1)
        self.assertEqual(json.loads(done.stdout)["format"], 1)
        self.assertIn("hello from the handler", done.stderr)

    def first_progress(self, *arguments):
        terminal, its_other_end = pty.openpty()
        with subprocess.Popen([PROGRAM, "run", *arguments], stderr=its_other_end) as process:
            shown = os.read(terminal, 200).decode()
            process.terminate()
        os.close(terminal)
        os.close(its_other_end)
        return shown

    def test_a_long_run_shows_progress_on_a_terminal(self):
        self.assertRegex(self.first_progress(DRIVE, *sets("run.duration=1000s")),
                         r"Simulating +\d+ %, \d+:\d\d left")

    def test_so_does_the_search_for_a_long_steady_state(self):
        self.assertRegex(
            self.first_progress(FAULTS / "three-phase.toml", *sets("drive.frequency=0.02")),
            r"Solving for the steady state, \d+:\d\d so far")


class ManyScenarios(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "cases" / "deeper").mkdir(parents=True)
        drive = DRIVE.read_text()
        self.write("cases/a-broken.toml", drive.replace("0.6", "60"))
        self.write("cases/b-fails.toml", drive.replace("10 %", "0.01 %"))
        self.write("cases/deeper/c.toml", drive.replace('"48 V motor drive"', json.dumps(HOSTILE)))

    def test_carries_on_past_failures_and_writes_junit(self):
        done = self.pwmstage("run", "cases", REFERENCE / "link-drive.toml", "--junit", "out.xml",
                             status=2)
        *lines, total = done.stdout.splitlines()
        self.assertEqual([line.split()[0] for line in lines],
                         ["error", "fail", "pass", "unchecked"])
        self.assertEqual(total, "4 scenarios: 1 pass, 1 fail, 1 unchecked, 1 could not be run")
        suite = ElementTree.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], list("411"))
        self.assertIn("drive.duty", suite[0].find("error").get("message"))
        self.assertIn("closed form", suite[1].find("failure").get("message"))
        self.assertTrue(suite[2].get("name").startswith("<b>&\"'$(touch x)"))

    def test_junit_skips_the_unchecked_and_tells_like_names_apart(self):
        for folder in ("cases", "cases/deeper"):
            self.write(f"{folder}/same.toml", (REFERENCE / "link-drive.toml").read_text())
        self.pwmstage("run", "cases", "--junit", "out.xml", status=2)
        suite = ElementTree.parse(self.folder / "out.xml").find("testsuite")
        self.assertEqual(suite.get("skipped"), "2")
        self.assertEqual([case.get("classname") for case in suite.findall("*[skipped]")],
                         ["pwmstage.cases.deeper.same", "pwmstage.cases.same"])

    def test_a_folder_of_one_is_explained(self):
        self.assertIn("closed form", self.pwmstage("run", "cases/deeper", "--explain").stdout)

    def test_json_has_a_line_for_each_in_order_whatever_the_jobs(self):
        texts = [self.pwmstage("run", REFERENCE, "--json", "--jobs", jobs).stdout
                 for jobs in (1, 5)]
        self.assertEqual(texts[0], texts[1])
        self.assertEqual([json.loads(line)["name"] for line in texts[0].splitlines()],
                         sorted(path.stem for path in REFERENCE.glob("*.toml")))

    def test_refuses_one_waveform_file_for_many_and_an_empty_folder(self):
        self.pwmstage("run", "cases", "--vcd", "x.vcd", status=2)
        (self.folder / "empty").mkdir()
        self.assertIn("no .toml", self.pwmstage("run", "empty", status=2).stderr)
