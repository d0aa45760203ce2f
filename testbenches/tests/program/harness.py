"""What the tests of the built program share. PWMSTAGE names the program."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
SCENARIOS = ROOT / "scenarios"
REFERENCE = ROOT / "testbenches" / "tests" / "reference"
FAULTS = ROOT / "testbenches" / "tests" / "faults"
PROGRAM = Path(os.environ.get("PWMSTAGE", ROOT / "build" / "pwmstage")).resolve()
DRIVE = SCENARIOS / "motor-drive.toml"
SANITIZED = os.environ.get("PWMSTAGE_SANITIZED") == "1"

# The sanitizers make a run twenty times as slow.
plain_build_only = unittest.skipIf(SANITIZED, "it repeats at length what other tests reach")


def sets(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def leaves(value, path=""):
    if isinstance(value, (dict, list)):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{path}.{key}".lstrip("."))
    else:
        yield path, value


class ProgramTest(unittest.TestCase):
    """Runs the program in a scratch folder, self.folder."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def pwmstage(self, *arguments, status=0, **options):
        """Returns the finished process, having checked its exit status."""
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.folder, timeout=300,
                              capture_output=True, text=True, **options)
        self.assertEqual(done.returncode, status, done.stdout[-2000:] + done.stderr)
        return done

    def start(self, *arguments):
        """Starts the program in a process group of its own, as a shell does."""
        process = subprocess.Popen([PROGRAM, *map(str, arguments)], cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                   start_new_session=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def result(self, *arguments, status=0):
        return json.loads(self.pwmstage("run", *arguments, "--json", status=status).stdout)

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text)
        return path

    def rows(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def assert_near(self, value, expected, share):
        self.assertAlmostEqual(value, expected, delta=share * abs(expected))
