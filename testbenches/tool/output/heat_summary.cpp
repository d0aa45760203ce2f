#include "tool/output/heat_summary.hpp"

#include <fmt/core.h>

#include <vector>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::string junction_in_words(const Result& result) {
  for (const AxisResult& axis : result.axes) {
    const BridgeHeat& heat = *axis.heat;
    const std::string which =
        switch_name(heat.hottest) + (axis.name.empty() ? "" : " of " + shortened(axis.name, 16));
    if (heat.switches[heat.hottest].runs_away) {
      return "thermal runaway in " + which;
    }
    if (heat.junction && heat.junction == result.junction()) {
      return fmt::format("junction {} in {}", engineering(*heat.junction, Unit::celsius), which);
    }
  }
  return {};
}

/// An efficiency of zero would read as a fault where a brake burns all that the load returns.
std::string efficiency_in_words(const Result& result) {
  const PowerFlow& power = result.measured.power;
  const bool regenerates = power.load_resistance + power.back_emf < Power();
  const double percent = 100 * *result.efficiency();
  return regenerates && percent < 0.005 ? "no power is recovered"
                                        : fmt::format("efficiency {:.2f} %", percent);
}

}  // namespace

std::string heat_lines(const Result& result) {
  std::vector<std::string> losses;
  std::vector<std::string> temperatures;
  if (const auto switching = result.switching_loss()) {
    losses.push_back("switching " + engineering(switching->value(), Unit::watt));
    if (result.efficiency()) {
      losses.push_back(efficiency_in_words(result));
    }
    if (result.overshoot > Voltage()) {
      losses.push_back("spike " + engineering(result.overshoot->value(), Unit::volt));
    }
    if (std::string junction = junction_in_words(result); !junction.empty()) {
      temperatures.push_back(std::move(junction));
    }
  }
  if (const auto& core = result.stress.core_temperature) {
    temperatures.push_back("core " + engineering(*core, Unit::celsius));
  }
  std::string text;
  for (const auto* parts : {&losses, &temperatures}) {
    if (!parts->empty()) {
      text += fmt::format("{}{}\n", text.empty() ? "Heat    estimated: " : "        ",
                          joined(*parts, ", "));
    }
  }
  return text;
}

}  // namespace pwmstage
