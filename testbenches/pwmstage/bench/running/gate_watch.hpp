#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/step.hpp"

namespace pwmstage {

/// Watches the switches of every axis: their pulses and dead times, any shoot-through, and the
/// bootstraps that are rated.
class GateWatch : public NetworkProbe {
 public:
  explicit GateWatch(const Scenario& scenario);

  void observe(const NetworkStep& step) override;

  /// A steady state's cycle is closed on itself.
  void finish(bool is_a_cycle, std::vector<AxisResult>& results);

 private:
  /// A time that is not known is infinite.
  using Seconds = long double;

  struct Leg {
    LegState state = LegState::open;
    std::array<Seconds, 2> changed_at{-HUGE_VALL,
                                      -HUGE_VALL};  // Of its high switch, and its low one
    LegState last_closed = LegState::open;
    /// Its first few changes, which follow its last ones in a cycle.
    std::array<std::pair<Seconds, LegState>, 6> first{};
    std::size_t changes = 0;
  };
  struct Watched {
    std::array<Leg, max_legs> legs{};
    std::array<Seconds, 2> shortest_pulses{HUGE_VALL, HUGE_VALL};
    Seconds shortest_dead_time = HUGE_VALL;
    std::optional<ShootThrough> shoot_through{};
    std::optional<BootstrapWatch> bootstrap{};
  };

  void note(Watched& axis, std::size_t number, LegState state, const NetworkStep& step) const;
  static void change(Watched& axis, Leg& leg, LegState state, Seconds now);

  std::vector<Watched> axes_;
  Seconds elapsed_ = 0;
};

}  // namespace pwmstage
