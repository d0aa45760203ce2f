#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "pwmstage/units.hpp"

namespace pwmstage {

struct HandlerUse {
  std::string exception;  ///< Such as TIM1_UP_TIM10
  std::string function;
  std::uint64_t runs;
  Time longest;
};

/// How a firmware image kept its CPU busy, from its first exception on.
struct CpuUse {
  Frequency clock;                   ///< As the run ends
  double load;                       ///< The share of the time that it was awake
  double handler_load;               ///< And in handlers
  std::vector<HandlerUse> handlers;  ///< The one with the longest run first
  std::vector<std::pair<std::string, double>> variables{};  ///< Those watched, as the run ends
};

}  // namespace pwmstage
