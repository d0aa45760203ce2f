#pragma once

#include <memory>
#include <vector>

#include "pwmstage/bench/gates/gates.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

inline constexpr const char* cpu_scope = "pwmstage.cpu";

/// The chip that runs a firmware image, as a run sees it.
class Processor : public GateTrace {
 public:
  /// As the run ends. From then on it prints nothing. Throws std::runtime_error if the program is
  /// stuck.
  virtual void describe(Result& result) = 0;
};

/// Elaborates the chip of a scenario that has an image, beside the timer modules of its axes.
std::unique_ptr<Processor> host_the_image(const Scenario& scenario,
                                          const std::vector<std::unique_ptr<Gates>>& axes,
                                          bool is_traced, bool is_quiet);

/// Whether its CPU is awake, whether in a handler and of which exception, and its watched
/// variables. None has a name that is among `others`.
std::vector<WaveformColumn> image_columns(const Scenario& scenario,
                                          std::vector<WaveformColumn> others);

}  // namespace pwmstage
