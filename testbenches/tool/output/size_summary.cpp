#include "tool/output/size_summary.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::string summary(const Sizing& sizing, const Study& study) {
  const auto value = [&](const Trial& trial) {
    return brief(trial.value, sizing.target.domain.unit);
  };
  const auto account = [&](const std::optional<Trial>& trial, std::string_view how) {
    return trial ? fmt::format("  {} {}: {}\n    at {}\n", value(*trial), how, trial->message,
                               printable(study.describe(trial->point)))
                 : "";
  };
  const std::string answer =
      sizing.chosen ? fmt::format("{} = {}\n", sizing.target.name, value(*sizing.chosen))
                    : fmt::format("Nothing in range will do for {}\n", sizing.target.name);
  return answer + account(sizing.chosen, "passes, and its tightest check is") +
         account(sizing.rejected, "fails") +
         account(sizing.larger_failure, "fails again, though larger");
}

}  // namespace pwmstage
