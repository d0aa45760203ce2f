#include "output/heat_summary.hpp"

#include <fmt/core.h>

#include <vector>

#include "support/text.hpp"

namespace pwmstage {
namespace {

std::string junction_in_words(const Result& result) {
  for (std::size_t index = 0; index < result.axis_count(); ++index) {
    const Result& axis = result.axis(index);
    const BridgeHeat& heat = *axis.heat;
    const std::string which =
        switch_name(heat.hottest) +
        (axis.axis_name.empty() ? "" : " of " + shortened(axis.axis_name, 16));
    if (heat.switches[heat.hottest].runs_away) {
      return "thermal runaway in " + which;
    }
    if (heat.junction && heat.junction == result.heat->junction) {
      return fmt::format("junction {} in {}", engineering(*heat.junction, Unit::celsius), which);
    }
  }
  return {};
}

}  // namespace

std::string heat_lines(const Result& result) {
  std::vector<std::string> losses;
  std::vector<std::string> temperatures;
  if (result.heat) {
    losses.push_back("switching " + engineering(result.heat->switching_loss.value(), Unit::watt));
    if (result.efficiency) {
      losses.push_back(fmt::format("efficiency {:.2f} %", 100 * *result.efficiency));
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
