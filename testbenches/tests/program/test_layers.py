"""Each folder includes only those below it, as docs/architecture.md lists them."""

import re
import unittest

from harness import ROOT

MODELS = ["theory", "core", "timer", "driver", "network", "parts", "control", "probes", "power",
          ".", "chip"]
BENCH = ["support", "parts", "results", "edges", "image", "scenario", "gates", "stm32", "heat",
         "running", "steady", "tracing", "estimates", "checks"]
TOOL = ["catalogue", "study", "output", "cli"]
LAYERS = [ROOT / root / folder
          for root, folders in (("models/pwmstage", MODELS), ("testbenches/pwmstage/bench", BENCH),
                                ("testbenches/tool", TOOL)) for folder in folders]


def layer_of(path):
    """A folder inside a layer is a private part of it."""
    return next(LAYERS.index(folder) for folder in path.parents if folder in LAYERS)


def includes(path):
    for name in re.findall(r'#include "((?:pwmstage|tool)/.*)"', path.read_text()):
        if name not in ("pwmstage/units.hpp", "pwmstage/firmware.h"):
            yield next(file for root in ("models", "testbenches")
                       if (file := ROOT / root / name).exists())


def sources(folder):
    return [*folder.rglob("*.hpp"), *folder.rglob("*.cpp")]


class Layers(unittest.TestCase):
    def test_no_folder_includes_a_higher_one(self):
        for root in ("models/pwmstage", "testbenches/pwmstage", "testbenches/tool"):
            for path in sources(ROOT / root):
                for included in includes(path):
                    self.assertLessEqual(layer_of(included), layer_of(path), (path, included))

    def assert_never_reaches(self, folder, pattern):
        waiting, seen = sources(ROOT / folder), set()
        self.assertTrue(waiting)
        while waiting:
            path = waiting.pop()
            if path not in seen:
                seen.add(path)
                self.assertIsNone(re.search(pattern, path.read_text()), path)
                waiting.extend(includes(path))

    def test_the_solver_and_its_parts_need_no_systemc(self):
        for folder in ("network", "parts", "theory"):
            self.assert_never_reaches(f"models/pwmstage/{folder}", "#include <(systemc|tlm)")

    def test_the_checks_know_no_timer(self):
        self.assert_never_reaches("testbenches/pwmstage/bench/checks", '#include "pwmstage/timer/')
