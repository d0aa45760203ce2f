#pragma once

#include <cstdint>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/driver/gate_driver_core.hpp"

namespace pwmstage {

class TimerCore;
struct OutputControl;

/// What is done about an over-current.
enum class LimitAction : std::uint8_t {
  report,      ///< Nothing but to say so, until the comparator lets go: for the timer's break
  slow_decay,  ///< The low switches close until the next period.
  fast_decay,  ///< All switches open until the next period.
};

struct Chopping {
  LimitAction action = LimitAction::report;
  /// The comparator is ignored while an edge waits out a dead time or a delay, and for this long
  /// after any switch's edge. At zero it is never ignored.
  Time blanking{};
};

/// Cycle-by-cycle current limiting, as a value with no kernel. PwmUnit and PwmStage hold one.
///
/// It acts ahead of the dead time, which so guards its edges too. It acts one time step after its
/// cause, so that the order of things within an instant does not matter.
class Chopper {
 public:
  /// Throws std::invalid_argument for a negative time, or fast decay with a one-input driver.
  Chopper(const Chopping& chopping, const GateDriverParameters& driver);

  /// Goes on to a time no later than next_change() or next_look(), with the timer as it is then.
  /// Says whether is_limiting() or apply() has changed.
  bool advance_to(Femtoseconds now, const TimerCore& timer);
  /// Gives what holds from that time on. A second call replaces the first.
  void watch(bool is_over_current, const LegStates& gates, bool is_switching) {
    latest_ = {is_over_current, gates, is_switching};
  }

  /// When it next acts on what it has seen, or `end_of_time`.
  [[nodiscard]] Femtoseconds next_change() const;
  /// The clock on which it must next see the timer, or `never`.
  [[nodiscard]] Clocks next_look() const { return next_look_; }
  [[nodiscard]] bool is_limiting() const { return phase_ == Phase::limiting; }

  /// Overrides what a channel gives its dead time.
  void apply(bool& reference, OutputControl& control) const;

 private:
  enum class Phase : std::uint8_t { watching, limiting, recovering };

  struct Sight {
    bool is_over_current = false;
    LegStates gates{};
    bool is_switching = false;
  };

  [[nodiscard]] Femtoseconds blanked_until() const;
  void look_at(const TimerCore& timer);

  LimitAction action_;
  Femtoseconds blanking_;
  bool high_is_active_low_;
  bool low_is_active_low_;

  Phase phase_ = Phase::watching;
  Femtoseconds now_ = -end_of_time;
  Femtoseconds last_edge_ = -end_of_time;
  Femtoseconds tripped_at_ = -end_of_time;
  Clocks next_look_ = never;
  Sight settled_;  // As it was just before now_
  Sight latest_;
};

}  // namespace pwmstage
