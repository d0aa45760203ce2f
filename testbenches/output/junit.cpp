#include "output/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <filesystem>

#include "support/text.hpp"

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
    boost::algorithm::replace_all(xml, character, entity);
  }
  return xml;
}

std::string element_for(const TestCase& test) {
  const std::string stem = std::filesystem::path(test.file).stem().string();
  std::string xml =
      fmt::format(R"(    <testcase classname="pwmstage.{}" name="{}" file="{}" time="{:.3f}">)",
                  escaped(stem), escaped(test.name), escaped(test.file), test.seconds) +
      '\n';
  if (test.status != exit_done) {
    xml += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n",
                       test.status == exit_check_failed ? "failure" : "error",
                       escaped(split(test.reason, '\n').front()), escaped(test.reason));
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
  for (const TestCase& test : cases) {
    elements += element_for(test);
    seconds += test.seconds;
    failures += test.status == exit_check_failed ? 1 : 0;
    errors += test.status > exit_check_failed ? 1 : 0;
  }
  const std::string totals =
      fmt::format(R"(name="pwmstage" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  cases.size(), failures, errors, seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0} "
      "skipped=\"0\">\n{1}"
      "  </testsuite>\n</testsuites>\n",
      totals, elements);
}

}  // namespace pwmstage
