#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/study/trial.hpp"

namespace pwmstage {

struct Sizing {
  Target target;
  std::optional<Trial> chosen;    ///< The smallest value that will do
  std::optional<Trial> rejected;  ///< The one below it, or if none will do, the largest
  /// The first value within a decade above the chosen one that fails again, as resonance can make.
  std::optional<Trial> larger_failure;
  std::vector<Trial> tried;  ///< By rising value
  Findings warnings;         ///< What to know before relying on the answer
};

/// Tries every candidate of FROM:TO in rising order, since a larger one need not be better.
/// With `finds_each_worst`, one that fails is still run at every point. The study is left at the
/// answer. Throws InputError if there is no rating or [expect] to size by.
Sizing find_size(Study& study, const Target& target, std::string_view range, bool finds_each_worst,
                 const std::function<void(double)>& on_progress);

}  // namespace pwmstage
