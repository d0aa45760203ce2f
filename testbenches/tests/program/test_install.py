"""The installed tree, the Debian package, and other projects that build against the models."""

import json
import shutil
import subprocess

from harness import FAULTS, PROGRAM, ROOT, ProgramTest

BUILD = PROGRAM.parent
NOT_THE_MODELS = ("fmt", "CLI11", "nlohmann_json", "tomlplusplus", "GTest")
PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(user CXX)
enable_testing()
{get_pwmstage}
add_executable(own_top main.cpp)
target_link_libraries(own_top PRIVATE pwmstage::models)
add_test(NAME own_top COMMAND own_top)
"""


class Installation(ProgramTest):
    def call(self, *command):
        done = subprocess.run([str(word) for word in command], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, 0, done.stdout[-3000:])
        return done.stdout

    def assert_works_from(self, prefix):
        scenario = prefix / "share/pwmstage/scenarios/pi-current-loop.toml"
        self.assertIn("Verdict pass",
                      self.call(prefix / "bin/pwmstage", "run", scenario, "--report", "a.html"))
        self.assertIn("PI current loop", (self.folder / "a.html").read_text())
        image = prefix / "share/pwmstage/firmware/image/pi-current.toml"
        self.assertIn("Verdict pass", self.call(prefix / "bin/pwmstage", "run", image))

    def build_user(self, get_pwmstage, *options):
        """Returns the names of the tests that the user's project has, all of which pass."""
        self.write("CMakeLists.txt", PROJECT.format(get_pwmstage=get_pwmstage))
        shutil.copy(ROOT / "testbenches/examples/own_top/main.cpp", self.folder)
        self.call("cmake", "-B", "user", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options,
                  *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in NOT_THE_MODELS))
        self.call("cmake", "--build", "user", "--parallel", 2)
        self.call("ctest", "--test-dir", "user")
        self.assertNotIn(" -W", (self.folder / "user/compile_commands.json").read_text())
        listing = json.loads(self.call("ctest", "--test-dir", "user", "--show-only=json-v1"))
        return {test["name"] for test in listing["tests"]}

    def install(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        return (self.folder / "first").rename(self.folder / "moved")

    def test_the_installed_program_runs_firmware_and_writes_a_report(self):
        self.assert_works_from(self.install())

    def test_each_installed_header_compiles_with_only_the_others(self):
        include = self.install() / "include"
        for header in include.rglob("*.hpp"):
            self.call("c++", "-std=c++17", "-fsyntax-only", "-I", include, "-x", "c++", header)
        self.call("cc", "-std=c99", "-pedantic-errors", "-fsyntax-only",
                  include / "pwmstage/firmware.h")

    def test_the_debian_package_does_the_same(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("pwmstage_*.deb"))
        self.assertIn("libsystemc", self.call("dpkg-deb", "--field", package, "Depends"))
        self.call("apt-get", "install", "--simulate", package)
        self.call("dpkg-deb", "--extract", package, "unpacked")
        self.assert_works_from(self.folder / "unpacked/usr")

    def test_find_package_gives_the_models_and_scenario_tests(self):
        for file in (ROOT / "scenarios/motor-drive.toml", FAULTS / "slope.toml",
                     FAULTS / "defaults/sound/bank-unrated.toml", FAULTS / "firmware.toml",
                     next(BUILD.rglob("careless.so"))):
            shutil.copy(file, self.folder)
        tests = self.build_user("""
            find_package(pwmstage 0.2 CONFIG REQUIRED)
            pwmstage_add_scenario_test(motor-drive.toml)
            pwmstage_add_scenario_test(motor-drive.toml NAME strict SET "check.tolerance=0.1 %")
            set_tests_properties(strict PROPERTIES PASS_REGULAR_EXPRESSION "Verdict fail")
            pwmstage_add_scenario_test(slope.toml)
            pwmstage_add_scenario_test(bank-unrated.toml DENY unrated)
            set_tests_properties(bank-unrated PROPERTIES WILL_FAIL ON)
            pwmstage_add_scenario_test(firmware.toml TRUST_FIRMWARE)
            """, f"-DCMAKE_PREFIX_PATH={self.install()}", "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON")
        self.assertEqual(tests, {"own_top", "motor-drive", "strict", "slope", "bank-unrated",
                                 "firmware"})
        self.assertRegex(self.call("ctest", "--test-dir", "user"), r"slope \(Skipped\)")

    def test_find_package_refuses_a_version_from_before_a_break(self):
        self.write("CMakeLists.txt", """
            cmake_minimum_required(VERSION 3.25)
            project(user CXX)
            find_package(pwmstage 0.1 CONFIG QUIET)
            message("found: ${pwmstage_FOUND}, of ${pwmstage_CONSIDERED_VERSIONS}")
            """)
        self.assertIn("found: 0, of 0.2",
                      self.call("cmake", "-B", "user", f"-DCMAKE_PREFIX_PATH={self.install()}"))

    def test_fetch_content_gives_the_models_and_nothing_else(self):
        commit = self.call("git", "-C", ROOT, "rev-parse", "HEAD").strip()
        tests = self.build_user(f"""
            include(FetchContent)
            FetchContent_Declare(pwmstage GIT_REPOSITORY "{ROOT.as_uri()}" GIT_TAG {commit})
            FetchContent_MakeAvailable(pwmstage)
            """)
        self.assertEqual(tests, {"own_top"})
