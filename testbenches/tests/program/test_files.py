"""No output takes the place of a user's file, and no sweep loses its rows."""

import csv
import io
import os
import shutil
import signal
import time
from pathlib import Path

from harness import DRIVE, FAULTS, REFERENCE, SANITIZED, SCENARIOS, ProgramTest, sets

BANK = SCENARIOS / "capacitor-bank.toml"
GRID = [BANK, "--vary", "load.current=5,20,10,25,7.5,12"]  # Two of them fail.
SLOW = [REFERENCE / "dead-motoring.toml", "--vary", "drive.duty=0.1:0.9:60",
        *sets(f"run.duration={0.05 if SANITIZED else 0.5}s")]
OUTPUTS = {"a.vcd": ["run", DRIVE, "--vcd"],
           "a.csv": ["run", DRIVE, "--csv"],
           "a.xml": ["run", DRIVE, "--junit"],
           "a.html": ["run", DRIVE, "--report"],
           "a.png": ["sweep", BANK, "--vary", "load.current=5,10", "--report"],
           "b.csv": ["sweep", BANK, "--vary", "load.current=5,10", "--out"]}


class FilesTest(ProgramTest):
    def contents(self):
        return {name: (self.folder / name).read_bytes() for name in self.files()}

    def refused(self, *arguments):
        """Returns the message, having checked that no file changed."""
        before = self.contents()
        message = self.pwmstage(*arguments, status=2).stderr
        self.assertEqual(self.contents(), before)
        return message


class Outputs(FilesTest):
    def test_only_an_empty_file_or_an_output_of_the_same_kind_is_replaced(self):
        made = {}
        for name, command in OUTPUTS.items():
            self.write(name, "")
            self.pwmstage(*command, name)
            self.pwmstage(*command, name)
            made[name] = (self.folder / name).read_bytes()
        for name, command in OUTPUTS.items():
            for other in (b"time,volts\n0,1\n", DRIVE.read_bytes(), b"\n",
                          *(made[each] for each in made if each != name)):
                with self.subTest(name, other=other[:30]):
                    (self.folder / name).write_bytes(other)
                    self.assertRegex(self.refused(*command, name), f"{name}.*--force")
            self.pwmstage(*command, name, "--force")
            self.assertEqual((self.folder / name).read_bytes()[:20], made[name][:20])

    def test_a_glob_after_junit_takes_no_scenario(self):
        shutil.copy(FAULTS / "burst.toml", self.folder / "a.toml")
        shutil.copy(DRIVE, self.folder / "b.toml")
        self.refused("run", "--junit", "a.toml", "b.toml")

    def test_every_command_asks(self):
        shutil.copy(FAULTS / "parts.csv", self.folder / "mine.html")
        self.pwmstage("sweep", *GRID, "--out", "a.csv", status=1)
        for command in (["size", BANK, "--find", "capacitor.count=1:9", "--report"],
                        ["choose", BANK, "--parts", FAULTS / "parts.csv", "--report"],
                        ["merge", "a.csv", "--out"],
                        ["sweep", *GRID, "--resume", "--out"]):
            self.assertIn("mine.html", self.refused(*command, "mine.html"))

    def test_a_link_is_followed_to_the_users_file(self):
        self.write("notes", "precious")
        (self.folder / "a.csv").symlink_to("notes")
        self.refused("run", DRIVE, "--csv", "a.csv")
        self.refused("sweep", *GRID, "--out", "a.csv")

    def test_a_layout_saved_from_gtkwave_is_kept(self):
        self.pwmstage("run", DRIVE, "--vcd", "w.vcd")
        layout = "[*]\n[*] GTKWave Analyzer v3.3.118\n[*]\n" + (self.folder / "w.gtkw").read_text()
        self.write("w.gtkw", layout)
        self.pwmstage("run", DRIVE, "--vcd", "w.vcd", *sets("drive.duty=0.3"))
        self.assertEqual((self.folder / "w.gtkw").read_text(), layout)

    def test_a_vcd_never_has_another_formats_name(self):
        self.assertIn(".vcd", self.refused("run", DRIVE, "--vcd", "a.fst"))

    def test_the_size_of_a_trace_that_starts_quietly_is_not_understated(self):
        # 600 s at 20 kHz is twelve million periods, and each takes a few kilobytes.
        self.assertRegex(self.refused("run", FAULTS / "quiet-start.toml", "--vcd", "a.vcd"),
                         r"about \d\d+\.\d GB")


class Sweeps(FilesTest):
    def text(self, name):
        return (self.folder / name).read_text()

    def unfinished(self, name, rows=4):
        """Leaves the first rows of GRID in that file, and returns the whole sweep."""
        whole = self.pwmstage("sweep", *GRID, status=1).stdout
        self.write(name, "".join(whole.splitlines(keepends=True)[:1 + rows]))
        return whole

    def start_slowly(self):
        process = self.start("sweep", *SLOW, "--out", "a.csv", "--jobs", 1)
        while process.poll() is None and not ("a.csv" in self.files()
                                              and self.text("a.csv").count("\n") > 2):
            time.sleep(0.002)
        return process

    def test_a_forgotten_resume_loses_nothing(self):
        for name in ("a.csv.partial", "a.csv"):
            whole = self.unfinished(name)
            self.assertRegex(self.refused("sweep", *GRID, "--out", "a.csv"), "--resume.*--force")
            self.refused("sweep", BANK, "--vary", "drive.duty=0.5", "--out", "a.csv")
            self.pwmstage("sweep", *GRID, "--out", "a.csv", "--force", status=1)
            self.assertEqual(self.contents(), {"a.csv": whole.encode()})

    def test_a_merge_does_not_replace_an_unfinished_sweep(self):
        self.write("whole.csv", self.unfinished("a.csv"))
        self.assertIn("unfinished", self.refused("merge", "whole.csv", "--out", "a.csv"))

    def test_a_partial_file_resumes_once_the_old_one_is_deleted(self):
        whole = self.unfinished("a.csv.partial")
        done = self.pwmstage("sweep", *GRID, "--out", "a.csv", "--resume", "--dry-run")
        self.assertRegex(done.stdout, r"^2 points")
        self.pwmstage("sweep", *GRID, "--out", "a.csv", "--resume", status=1)
        self.assertEqual(self.contents(), {"a.csv": whole.encode()})

    def test_nothing_else_writes_the_file_of_a_running_sweep(self):
        first = self.start_slowly()
        os.killpg(first.pid, signal.SIGSTOP)
        for command in (["sweep", *GRID, "--out"], ["sweep", *SLOW, "--resume", "--out"],
                        ["sweep", *GRID, "--force", "--out"], ["run", DRIVE, "--force", "--csv"]):
            self.assertIn("another sweep", self.refused(*command, "a.csv"))
        os.killpg(first.pid, signal.SIGCONT)
        self.assertEqual(first.wait(), 0)
        self.assertEqual(len(self.rows("a.csv")), 60)

    def test_the_point_of_a_killed_worker_is_run_again(self):
        process = self.start_slowly()
        worker = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()[0]
        os.kill(int(worker), signal.SIGKILL)
        self.assertEqual(process.wait(), 1)
        self.assertEqual([row["verdict"] for row in self.rows("a.csv")].count("error"), 1)
        self.refused("sweep", *SLOW, "--out", "a.csv")
        self.pwmstage("sweep", *SLOW, "--out", "a.csv", "--resume")
        self.assertTrue(self.text("a.csv") == self.pwmstage("sweep", *SLOW).stdout)

    def as_spreadsheets_save(self, text):
        rows = list(csv.reader(io.StringIO(text)))

        def written(cells, **form):
            out = io.StringIO()
            csv.writer(out, **form).writerows(cells)
            return out.getvalue()

        yield "BOM", "\ufeff" + text
        yield "CRLF", written(rows)
        yield "CR", written(rows, lineterminator="\r")
        yield "quotes", written(rows, quoting=csv.QUOTE_ALL)
        yield "tabs", written(rows, delimiter="\t")
        yield "blank lines", text.replace("\n", "\n\n")
        yield "capitals", text.replace(",fail,", ",FAIL,").replace(",pass,", ",Pass,")
        yield "decimal commas", written(
            [rows[0], *([cell.replace(".", ",") for cell in row[:-5]] + row[-5:]
                        for row in rows[1:])], delimiter=";")

    def test_a_file_that_a_spreadsheet_saved_gives_the_clean_result(self):
        whole = self.unfinished("a.csv")
        summary = self.pwmstage("sweep", *GRID, "--out", "b.csv", status=1).stdout
        for (form, part), (_, everything) in zip(self.as_spreadsheets_save(self.text("a.csv")),
                                                 self.as_spreadsheets_save(whole)):
            with self.subTest(form):
                (self.folder / "a.csv").write_bytes(part.encode())
                self.refused("sweep", *GRID, "--out", "a.csv")
                done = self.pwmstage("sweep", *GRID, "--out", "a.csv", "--resume", status=1)
                self.assertEqual((done.stdout, self.text("a.csv")), (summary, whole))
                (self.folder / "b.csv").write_bytes(everything.encode())
                self.pwmstage("merge", "b.csv", "--out", "c.csv")
                self.assertEqual(self.text("c.csv"), whole)

    def test_a_damaged_row_is_named_and_never_read_as_a_pass(self):
        self.unfinished("a.csv")
        lines = self.text("a.csv").splitlines(keepends=True)
        for damaged in (lines[2].replace(",fail,", ",ok,"), lines[2].replace(".", ",", 3),
                        lines[3]):
            self.write("a.csv", "".join([*lines[:2], damaged, *lines[3:]]))
            self.assertIn("a.csv:3", self.refused("sweep", *GRID, "--out", "a.csv", "--resume"))
