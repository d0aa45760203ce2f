"""What users stored or built with release 0.1.0 still works, and gives the same figures."""

import csv
import json
import shutil

from harness import FAULTS, PROGRAM, ROOT, ProgramTest, leaves, plain_build_only, sets

RELEASED = ROOT / "testbenches" / "tests" / "released"
STUDY = [RELEASED / "scenarios" / "capacitor-bank.toml", "--vary", "drive.duty=0.2:0.8:3",
         "--vary", "pwm.alignment=center,edge", "--spread", "capacitor.esr=20%",
         "--samples", 2, "--seed", 7]
# That release left out the rest of the run, and the supply's own voltage.
CORRECTED = ("stress.peak_voltage", "stress.voltage_ratio")


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


class ReleasedTest(ProgramTest):
    def assert_same_figure(self, path, now, then):
        if path in CORRECTED:
            self.assertGreaterEqual(now, then * (1 - 1e-7), path)
        else:
            self.assertAlmostEqual(now, then, delta=1e-7 * abs(then) + 1e-7, msg=path)

    def assert_same_result(self, scenario, *options):
        then = json.loads(scenario.with_suffix(".json").read_text())
        now = self.result(scenario, *options)
        self.assertEqual(now["warnings"], then["warnings"])
        self.assertEqual(now["checks"][0].keys(), then.pop("checks")[0].keys())
        found = dict(leaves(now))
        if scenario.stem == "six-step":
            # Its window begins inside a PWM period, which that release took for a period's start.
            for part in ("low_frequency_rms", "switching_rms"):
                del then["measured"]["capacitor_current"][part]
        for path, value in leaves(then):
            if isinstance(value, float):
                self.assert_same_figure(path, found[path], value)
            else:
                self.assertEqual(found[path], value, path)


class Released(ReleasedTest):
    def test_scenarios_keep_every_field_and_figure(self):
        scenarios = sorted((RELEASED / "scenarios").glob("*.toml"))
        self.assertEqual(len(scenarios), 20)
        for scenario in scenarios:
            with self.subTest(scenario.name):
                self.assert_same_result(scenario)

    def test_firmware_works_as_built_then_and_as_built_now(self):
        for source, scenario in (("dead-time-compensation", "dead-time-compensation"),
                                 ("over-current", "over-current-trip"),
                                 ("pi-current", "pi-current-loop")):
            for how in ("built", "rebuilt"):
                library = next(PROGRAM.parent.rglob(f"released-{how}-{source}.so"))
                self.assert_same_result(RELEASED / "scenarios" / f"{scenario}.toml",
                                        *sets(f"firmware.library={library}"))

    def assert_is_the_whole_sweep(self, name):
        shards = table(RELEASED / "sweeps" / "shard-1.csv") + table(
            RELEASED / "sweeps" / "shard-2.csv")
        rows = self.rows(name)
        self.assertEqual(len(rows), 12)
        for now, then in zip(rows, shards):
            self.assertNotIn(None, [*now.keys(), *now.values()])
            self.assertEqual(now["study"], then.pop("study").rsplit(":", 1)[0])
            for column, cell in then.items():
                if "." in column and cell and column != "pwm.alignment":
                    self.assert_same_figure(column, float(now[column]), float(cell))
                else:
                    self.assertEqual(now[column], cell, column)

    def test_shards_merge(self):
        self.pwmstage("merge", *(RELEASED / "sweeps").glob("shard-*.csv"), "--out", "a.csv")
        self.assert_is_the_whole_sweep("a.csv")

    def test_a_shard_merges_with_one_of_today(self):
        for old, new in ((1, 2), (2, 1)):
            self.pwmstage("sweep", *STUDY, "--shard", f"{new}/2", "--out", "new.csv")
            self.pwmstage("merge", RELEASED / "sweeps" / f"shard-{old}.csv", "new.csv",
                          "--out", "a.csv")
            self.assert_is_the_whole_sweep("a.csv")
            self.assertEqual(self.rows("a.csv")[0].keys(), self.rows("new.csv")[0].keys())

    def test_an_unfinished_sweep_resumes_and_keeps_its_rows(self):
        unfinished = RELEASED / "sweeps" / "unfinished.csv"
        shutil.copy(unfinished, self.folder / "a.csv")
        done = self.pwmstage("sweep", *STUDY, "--out", "a.csv", "--resume", "--report", "a.html")
        self.assertIn("12 points: 12 pass", done.stdout)
        self.assertEqual((self.folder / "a.csv").read_text().splitlines()[:6],
                         unfinished.read_text().splitlines()[:6])
        self.assert_is_the_whole_sweep("a.csv")


class Boards(ReleasedTest):
    """Those of d075dc9, with banks, brakes, motors and axes."""

    STORED = RELEASED / "d075dc9"
    STUDIES = {
        "hoist": ["--vary", "motor.load_torque=-1.8,1.8", "--vary", "capacitor.bulk.count=4,7,8"],
        "two-axes": ["--vary", "axis.right.pwm.phase=0deg:90deg:3", "--spread", "capacitor.esr=20%",
                     "--samples", 2]}

    @plain_build_only
    def test_examples_keep_their_verdicts_and_figures_and_get_no_warning(self):
        scenarios = sorted((self.STORED / "scenarios").glob("*.toml"))
        self.assertEqual(len(scenarios), 35)
        for scenario in scenarios:
            if not scenario.stem.endswith("-image") or any(PROGRAM.parent.rglob("*.elf")):
                with self.subTest(scenario.name):
                    self.assert_same_result(scenario)

    def assert_has_the_shards_rows(self, name):
        shards = [row for place in (1, 2)
                  for row in table(self.STORED / "sweeps" / f"{name}-{place}.csv")]
        self.assertEqual(len(self.rows("a.csv")), len(shards))
        for now, then in zip(self.rows("a.csv"), shards):
            self.assertEqual((now["verdict"], now["point"]), (then["verdict"], then["point"]))
            for column, cell in then.items():
                if "." in column and cell not in ("", now[column]):
                    self.assert_same_figure(column, float(now[column]), float(cell))

    def test_shards_merge(self):
        for name in self.STUDIES:
            shards = (self.STORED / "sweeps").glob(f"{name}-?.csv")
            self.pwmstage("merge", *shards, "--out", "a.csv")
            self.assert_has_the_shards_rows(name)

    @plain_build_only
    def test_unfinished_sweeps_resume_and_are_never_replaced(self):
        for name, options in self.STUDIES.items():
            shutil.copy(self.STORED / "sweeps" / f"{name}-unfinished.csv", self.folder / "a.csv")
            command = ["sweep", self.STORED / "scenarios" / f"{name}.toml", *options,
                       "--out", "a.csv"]
            self.pwmstage(*command, status=2)
            self.pwmstage(*command, "--resume", status=1)
            self.assert_has_the_shards_rows(name)

    def test_a_finished_sweep_may_be_replaced(self):
        shutil.copy(self.STORED / "sweeps" / "hoist-1.csv", self.folder / "a.csv")
        self.pwmstage("sweep", *STUDY, "--out", "a.csv")

    def test_an_old_pass_that_today_fails_keeps_its_figures_and_loses_its_verdict(self):
        stored = self.STORED / "sweeps" / "window-hides-unfinished.csv"
        shutil.copy(stored, self.folder / "a.csv")
        self.pwmstage("sweep", FAULTS / "defaults" / "fail" / "window-hides.toml",
                      "--vary", "capacitor.count=1,3,4,5", "--out", "a.csv", "--resume", status=1)
        self.assertEqual([row["verdict"] for row in table(stored)], ["pass"] * 3)
        self.assertEqual([row["verdict"] for row in self.rows("a.csv")],
                         ["fail", "fail", "pass", "pass"])
        for now, then in zip(self.rows("a.csv"), table(stored)):
            figures = {column: cell for column, cell in then.items() if "." in column}
            self.assertLessEqual(figures.items(), now.items())

    def test_its_outputs_are_known_as_ours(self):
        # Only the starts of the page and the picture are stored.
        shutil.copytree(self.STORED / "outputs", self.folder, dirs_exist_ok=True)
        drive = self.STORED / "scenarios" / "bipolar.toml"
        self.pwmstage("run", drive, "--vcd", "a.vcd", "--csv", "a.csv", "--junit", "a.xml",
                      "--report", "a.html")
        self.pwmstage("run", drive, "--report", "a.png")
        for old in (self.STORED / "outputs").iterdir():
            self.assertNotEqual((self.folder / old.name).read_bytes(), old.read_bytes(), old.name)
