#include "tool/output/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::string escaped(std::string_view text) {
  std::string xml;
  for (const std::string_view line : split(text, '\n')) {
    xml += printable(line) + '\n';
  }
  xml.pop_back();
  for (const auto& [character, entity] : {std::pair("&", "&amp;"), std::pair("<", "&lt;"),
                                          std::pair(">", "&gt;"), std::pair("\"", "&quot;")}) {
    xml = replaced(xml, character, entity);
  }
  return xml;
}

/// Each file's stem, or where two are alike its whole path, and then its turn.
std::vector<std::string> identities(const std::vector<TestCase>& cases) {
  const auto stem_of = [](const TestCase& test) {
    return std::filesystem::path(test.file).stem().string();
  };
  std::map<std::string, int> stems;
  for (const TestCase& test : cases) {
    ++stems[stem_of(test)];
  }
  std::map<std::string, int> turns;
  std::vector<std::string> names;
  for (const TestCase& test : cases) {
    std::string name = stem_of(test);
    if (stems[name] > 1) {
      name = std::filesystem::path(test.file)
                 .lexically_normal()
                 .relative_path()
                 .replace_extension()
                 .string();
      std::replace(name.begin(), name.end(), '/', '.');
    }
    const int turn = ++turns[name];
    names.push_back(turn == 1 ? name : fmt::format("{}-{}", name, turn));
  }
  return names;
}

bool is_skipped(const TestCase& test) { return test.verdict == "unchecked"; }

std::string element_for(const TestCase& test, const std::string& identity) {
  std::string xml =
      fmt::format(R"(    <testcase classname="pwmstage.{}" name="{}" file="{}" time="{:.3f}">)",
                  escaped(identity), escaped(test.name), escaped(test.file), test.seconds) +
      '\n';
  if (test.status != exit_done) {
    xml += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n",
                       test.status == exit_check_failed ? "failure" : "error",
                       escaped(split(test.reason, '\n').front()), escaped(test.reason));
  } else if (is_skipped(test)) {
    xml += fmt::format("      <skipped message=\"unchecked: {}\"/>\n", escaped(test.reason));
  }
  if (!test.summary.empty()) {
    xml += fmt::format("      <system-out>{}</system-out>\n", escaped(test.summary));
  }
  return xml + "    </testcase>\n";
}

}  // namespace

std::string junit_xml(const std::vector<TestCase>& cases) {
  std::string elements;
  double seconds = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  const std::vector<std::string> names = identities(cases);
  auto name = names.begin();
  for (const TestCase& test : cases) {
    elements += element_for(test, *name++);
    seconds += test.seconds;
    failures += test.status == exit_check_failed ? 1 : 0;
    errors += test.status > exit_check_failed ? 1 : 0;
  }
  const std::string totals =
      fmt::format(R"(name="pwmstage" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  cases.size(), failures, errors, seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0} "
      "skipped=\"{2}\">\n{1}"
      "  </testsuite>\n</testsuites>\n",
      totals, elements, std::count_if(cases.begin(), cases.end(), is_skipped));
}

}  // namespace pwmstage
