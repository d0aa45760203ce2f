"""Runs the commands in each page's console blocks, and compares what they print with the page."""

import os
import re
import subprocess

from harness import PROGRAM, ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_in(page):
    """Each command, and the output shown for it, in which ... stands for any lines."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            yield re.fullmatch(r"((?:.*\\\n)*.*)\n((?:.*\n)*)", entry).groups()


class Docs(ProgramTest):
    def test_commands_work_and_print_what_is_shown(self):
        for name in ("scenarios", "testbenches", "models"):
            (self.folder / name).symlink_to(ROOT / name)
        (self.folder / "docs").mkdir()
        (self.folder / "build").symlink_to(PROGRAM.parent)
        environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        count = 0
        for page in PAGES:
            for command, shown in commands_in(page):
                with self.subTest(page=page.name, command=command):
                    done = subprocess.run(["bash", "-c", command], cwd=self.folder, env=environment,
                                          capture_output=True, text=True)
                    self.assertLessEqual(done.returncode, 1 if shown else 0, done.stderr)
                    pattern = re.escape(shown or "...\n").replace(re.escape("...\n"), r"(.*\n)*")
                    self.assertRegex(done.stdout, rf"\A{pattern}\Z")
                    count += 1
        self.assertGreater(count, 15)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_scenario_page_shows_the_starter_as_it_is(self):
        self.assertIn(self.pwmstage("new").stdout, (ROOT / "docs" / "scenarios.md").read_text())
