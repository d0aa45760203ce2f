#pragma once

#include <array>
#include <cstdint>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/core/legs.hpp"

namespace pwmstage {

/// What the registers ask of one channel's two pins, OCx and OCxN.
struct OutputControl {
  struct Pin {
    bool enabled = false;     ///< CCxE, CCxNE
    bool inverted = false;    ///< CCxP, CCxNP
    bool idle_level = false;  ///< OISx, OISxN
  };

  Pin high;
  Pin low;
  bool main_enabled = false;     ///< MOE
  bool drive_when_off = false;   ///< OSSR
  bool drive_when_idle = false;  ///< OSSI
  std::uint16_t dead_time = 0;   ///< In clocks

  /// Both pins on and active high: the usual set-up of a bridge leg.
  static OutputControl complementary(std::uint16_t dead_time);
};

bool operator==(const OutputControl& a, const OutputControl& b);
inline bool operator!=(const OutputControl& a, const OutputControl& b) { return !(a == b); }

/// Which of a channel's pins the timer drives. It has released the others.
GatePair driven_pins(const OutputControl& control);

/// One channel's dead-time and output logic, with no kernel. Each turn-on waits for the dead time,
/// so a pulse no longer than that never appears.
///
///     DeadTimeGenerator leg;
///     leg.drive(100, true, OutputControl::complementary(84));
///     leg.next_change(100);  // 184
///     leg.pins(184).high;    // true
class DeadTimeGenerator {
 public:
  /// Gives the inputs from clock `now` on. A second call for the same clock replaces the first.
  void drive(Clocks now, bool reference, const OutputControl& control);

  [[nodiscard]] GatePair pins(Clocks now) const {
    return {outputs_[0].level(now), outputs_[1].level(now)};
  }

  /// When a pin next changes if the inputs stay, or `never`.
  [[nodiscard]] Clocks next_change(Clocks now) const {
    // At most one output is ever asked to be active.
    const Clocks due = outputs_[outputs_[0].active_from == never ? 1 : 0].active_from;
    return due > now ? due : never;
  }

 private:
  struct Output {
    Clocks active_from = never;
    bool inactive_level = false;

    [[nodiscard]] bool level(Clocks now) const { return (now >= active_from) != inactive_level; }
  };

  std::array<Output, 2> outputs_;
  bool idle_ = true;
  // As they stood before the clock that was driven last.
  std::array<Output, 2> earlier_outputs_;
  bool earlier_idle_ = true;
  Clocks driven_at_ = never;
};

}  // namespace pwmstage
