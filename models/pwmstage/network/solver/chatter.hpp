#pragma once

#include <cmath>
#include <utility>

#include "pwmstage/network/solver/description.hpp"

namespace pwmstage::network {

/// Notices when parts switch round in a circle while no time passes, by Brent's method.
///
/// Mostly rounding is to blame, which has put a diode on the wrong side of zero in both of its
/// states. So each round widens the guards' tolerance, until that can no longer be the cause.
class Chatter {
 public:
  /// Times each guard's rounding noise.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] bool is_endless() const { return tolerance_ > 1e7; }

  void note_switching(const PartStates& states) {
    if (switchings_ > 0 && states == landmark_) {
      tolerance_ *= 8;
      switchings_ = 0;
    }
    ++switchings_;
    if ((switchings_ & (switchings_ - 1)) == 0) {
      landmark_ = states;
    }
  }

  /// Of a part with hysteresis. Says whether it keeps up a pace of megahertz, which only the delay
  /// of a real comparator would limit.
  bool note_a_chop(double time) {
    if (constexpr std::size_t many = 2000; ++chops_ % many != 0) {
      return false;
    }
    return time - std::exchange(chopped_at_, time) < 5e-4;
  }
  void rewind() { chopped_at_ = -HUGE_VAL; }

  void note_progress(bool has_switched) {
    switchings_ = 0;
    tolerance_ = has_switched ? tolerance_ : 1;
  }

 private:
  double tolerance_ = 1;
  std::size_t switchings_ = 0;
  PartStates landmark_;
  std::size_t chops_ = 0;
  double chopped_at_ = -HUGE_VAL;
};

}  // namespace pwmstage::network
