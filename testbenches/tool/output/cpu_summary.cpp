#include "tool/output/cpu_summary.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::string cpu_lines(const Result& result) {
  if (!result.cpu) {
    return {};
  }
  const auto& [clock, load, handler_load, handlers, variables] = *result.cpu;
  const std::size_t shown = rows_to_show(handlers.size(), 4);
  std::string text =
      fmt::format("CPU     {}: awake {:.1f} % of the time, and {:.1f} % in handlers\n",
                  brief(clock.value(), Unit::hertz), 100 * load, 100 * handler_load);
  for (std::size_t index = 0; index < shown; ++index) {
    const auto& [exception, function, runs, longest] = handlers[index];
    // Several vectors may share a function.
    const bool names_it = lower_case(function).find(lower_case(exception)) != std::string::npos;
    text += fmt::format("        {}: {} run{}, the longest {}\n",
                        names_it ? shortened(function, 34) : exception, runs, runs == 1 ? "" : "s",
                        engineering(longest.value(), Unit::second));
  }
  if (handlers.size() > shown) {
    text += fmt::format("        and {} more, which --json lists\n", handlers.size() - shown);
  }
  return text;
}

}  // namespace pwmstage
