"""Checks the manual: what its console blocks print, its links, and its index of examples."""

import os
import re
import subprocess
from collections import Counter

from harness import PROGRAM, ROOT, SCENARIOS, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_in(page):
    """Each command, and the output shown for it, in which ... stands for any lines."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            yield re.fullmatch(r"((?:.*\\\n)*.*)\n((?:.*\n)*)", entry).groups()


def without_code_blocks(text):
    return re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)


def links_in(page):
    """The file and the anchor, which may be empty, of each link that stays in the repository."""
    for target in re.findall(r"\]\(([^):]+)\)", without_code_blocks(page.read_text())):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_in(text):
    """The anchors that GitHub gives to the headings. It numbers those that repeat."""
    seen = Counter()
    for heading in re.findall(r"^#{1,6} +(.*?) *$", without_code_blocks(text), re.MULTILINE):
        words = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", heading).lower()
        slug = "".join(c for c in words if c.isalpha() or c.isdecimal() or c in "_- ")
        slug = slug.replace(" ", "-")
        yield f"{slug}-{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1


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
            for file, anchor in links_in(page):
                with self.subTest(page=page.name, file=file.name, anchor=anchor):
                    self.assertTrue(file.exists(), file)
                    if anchor and file.suffix == ".md":
                        self.assertIn(anchor, list(anchors_in(file.read_text())))

    def test_anchors_follow_githubs_rules(self):
        text = ("# A bank's `rated_life`, at 10⁵ h?\n```sh\n# A comment\n```\n"
                "## 2. [Six-step](motors.md) ★\n## Limits\n### Limits\n")
        self.assertEqual(list(anchors_in(text)),
                         ["a-banks-rated_life-at-10-h", "2-six-step-", "limits", "limits-1"])

    def test_the_index_has_every_example(self):
        linked = {file for file, _ in links_in(ROOT / "docs" / "examples.md")}
        for folder, pattern in ((SCENARIOS, "*.toml"),
                                (ROOT / "testbenches" / "firmware" / "image", "*.toml"),
                                (ROOT / "testbenches" / "examples", "*/main.cpp")):
            examples = set(folder.glob(pattern))
            self.assertTrue(examples, folder)
            self.assertEqual(examples - linked, set(), "missing from docs/examples.md")

    def test_the_scenario_page_shows_the_starter_as_it_is(self):
        self.assertIn(self.pwmstage("new").stdout, (ROOT / "docs" / "scenarios.md").read_text())
