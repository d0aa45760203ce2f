#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Shows each axis's gates to a BootstrapWatch.
class BootstrapProbe : public NetworkProbe {
 public:
  explicit BootstrapProbe(const Scenario& scenario);

  void observe(const NetworkStep& step) override;

  void give_to(Evidence& evidence) const;

 private:
  struct Watches {
    BootstrapWatch as_given;
    BootstrapWatch likely;
  };

  void dwell(std::size_t axis, const LegStates& legs, Time span);

  std::vector<Watches> watches_;
};

/// Whether the last period, which is the window, is one of a chopping that may not repeat.
bool is_chopped_unevenly(const Scenario& scenario, const Result& result);

/// What to add to a shoot-through's message, where the driver may be its cause.
std::string likely_cause_of_shoot_through(const TimerCore& timer, std::size_t leg,
                                          const Result& axis);

/// Holds each axis to driver.max_on_time and protection.current_limit.
void judge_drivers(const Scenario& scenario, const Evidence& evidence, Result& result);

}  // namespace pwmstage
