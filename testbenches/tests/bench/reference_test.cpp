// The scenarios in tests/reference/ have results from an adaptive Runge-Kutta solver that ngspice
// and exact solutions confirm. Those in tests/board/ have theirs from backward-Euler steps, each
// with its tolerance.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/support/kernel_test.hpp"
#include "tests/support/scenarios.hpp"
#include "tool/output/json.hpp"

namespace pwmstage::test {
namespace {

constexpr double of_itself = 1e-5;
constexpr double of_largest = 1e-6;

std::vector<std::string> names_in(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".toml") {
      names.push_back(entry.path().stem().string());
    }
  }
  std::sort(names.begin(), names.end());
  return names;
}

double size_of(const Json& figures) {
  return std::max(std::abs(figures["max"].get<double>()), std::abs(figures["min"].get<double>()));
}

void expect_reference_figures(const std::string& name) {
  const Json found = to_json(evaluate(prepare(reference(name)), on_the_kernel()));
  const Json right = Json::parse(std::ifstream(reference_folder() / (name + ".json")));
  const Json& signals = right["measured"];
  const double amperes =
      std::max({0.1, size_of(signals["capacitor_current"]), size_of(signals["load_current"]),
                size_of(signals["supply_current"])});
  const Json figures = right.flatten();
  for (const auto& [path, value] : figures.items()) {
    const double largest =
        path.find("voltage") != std::string::npos ? size_of(signals["link_voltage"]) : amperes;
    const double tolerance = value.is_number_integer()
                                 ? 0
                                 : of_itself * std::abs(value.get<double>()) + of_largest * largest;
    EXPECT_NEAR(found.at(Json::json_pointer(path)).get<double>(), value.get<double>(), tolerance)
        << path;
  }
}

void expect_board_figures(const std::string& name) {
  const Result found = evaluate(prepare(board(name)), on_the_kernel());
  const Json right = Json::parse(std::ifstream(board_folder() / (name + ".json")));
  for (const auto& [path, value] : right["figures"].items()) {
    EXPECT_NEAR(figure(found, path), value.get<double>(),
                right["tolerance"].get<double>() * std::abs(value.get<double>()))
        << path;
  }
}

std::string test_name(const testing::TestParamInfo<std::string>& each) {
  std::string name = each.param;
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

class Reference : public testing::TestWithParam<std::string> {};
class BoardReference : public Reference {};

TEST_P(Reference, HasItsFigures) {
  in_own_process([] { expect_reference_figures(GetParam()); });
}

TEST_P(BoardReference, HasItsFigures) {
  in_own_process([] { expect_board_figures(GetParam()); });
}

INSTANTIATE_TEST_SUITE_P(Scenario, Reference, testing::ValuesIn(names_in(reference_folder())),
                         test_name);
INSTANTIATE_TEST_SUITE_P(Scenario, BoardReference, testing::ValuesIn(names_in(board_folder())),
                         test_name);

TEST(ReferenceScenarios, AreAllThere) {
  EXPECT_EQ(names_in(reference_folder()).size(), 19);
  EXPECT_EQ(names_in(board_folder()).size(), 18);
}

}  // namespace
}  // namespace pwmstage::test
