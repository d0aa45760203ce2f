#pragma once

#include <algorithm>
#include <cstdint>

#include "pwmstage/timer/clocks.hpp"

namespace pwmstage::detail {

/// The prescaler and the 16-bit counter. The count is held as of one clock and derived for later
/// ones, so that only the ticks on which something happens need a visit.
class Counter {
 public:
  explicit Counter(Clocks now) : anchor_(now) {}

  [[nodiscard]] bool running() const { return enabled_ && top_ != 0; }
  [[nodiscard]] bool enabled_at(Clocks now) const { return enabled_ && now >= anchor_; }
  [[nodiscard]] bool counting_down() const { return down_; }
  [[nodiscard]] bool centered() const { return centered_; }
  [[nodiscard]] std::uint16_t top() const { return top_; }
  [[nodiscard]] Clocks tick_length() const { return tick_length_; }
  /// As of the last settle() or tick().
  [[nodiscard]] std::uint16_t count() const { return count_; }

  /// Brings the count up to `now`, which must come before the next wrap. Precedes any setter.
  void settle(Clocks now) {
    if (now <= anchor_) {
      return;
    }
    if (running()) {
      const Clocks elapsed = phase_ + now - anchor_;
      move(elapsed / tick_length_);
      phase_ = elapsed % tick_length_;
    }
    anchor_ = now;
  }

  void set_enabled(bool enabled, Clocks now) {
    if (enabled != enabled_) {
      anchor_ = enabled ? now + 1 : now;
    }
    enabled_ = enabled;
  }
  void set_centered(bool centered) { centered_ = centered; }
  void set_counting_down(bool down) { down_ = down; }
  void set_top(std::uint16_t top) { top_ = top; }
  void set_tick_length(Clocks length) { tick_length_ = length; }
  void set_count(std::uint16_t count) {
    count_ = count;
    if (centered_ && (count == 0 || count == top_)) {
      down_ = count != 0;
    }
  }

  /// What UG does.
  void restart() {
    phase_ = 0;
    down_ = down_ && !centered_;
    count_ = down_ ? top_ : 0;
  }

  /// Ticks until the count next becomes `value`, if it neither wrapped nor turned.
  [[nodiscard]] Clocks ticks_to(std::uint16_t value) const {
    return static_cast<std::uint16_t>((down_ ? count_ - value : value - count_) - 1) + 1;
  }

  /// Ticks until the next overflow or underflow. A count above the top runs on through 0xFFFF.
  [[nodiscard]] Clocks ticks_to_wrap() const {
    if (down_) {
      return centered_ ? std::max<Clocks>(count_, 1) : count_ + 1;
    }
    return centered_ ? ticks_to(top_) : static_cast<std::uint16_t>(top_ - count_) + 1;
  }

  [[nodiscard]] Clocks clock_of_tick(Clocks ticks) const {
    return anchor_ + ticks * tick_length_ - phase_;
  }

  /// Goes on by `ticks`, no further than the next wrap, and says whether that is where it is. A
  /// wrap is finished by reload(), once any update has loaded the new top.
  bool tick(Clocks ticks) {
    const bool wraps = ticks == ticks_to_wrap();
    anchor_ = clock_of_tick(ticks);
    phase_ = 0;
    move(ticks);
    return wraps;
  }

  void reload() {
    down_ = down_ != centered_;
    count_ = down_ ? top_ : 0;
  }

 private:
  void move(Clocks ticks) {
    count_ = static_cast<std::uint16_t>(down_ ? count_ - ticks : count_ + ticks);
  }

  Clocks anchor_;     // The clock at which count_ and phase_ hold
  Clocks phase_ = 0;  // Clocks into the present tick
  Clocks tick_length_ = 1;
  std::uint16_t count_ = 0;
  std::uint16_t top_ = 0xFFFF;
  bool enabled_ = false;
  bool down_ = false;
  bool centered_ = false;
};

}  // namespace pwmstage::detail
