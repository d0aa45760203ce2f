#pragma once

#include <algorithm>
#include <cstdint>

#include "pwmstage/core/clocks.hpp"

namespace pwmstage::detail {

/// The prescaler and the counter. The count is held as of one clock and derived for later
/// ones, so that only the ticks on which something happens need a visit.
class Counter {
 public:
  /// `largest` is the count with all its bits set.
  Counter(Clocks now, std::uint32_t largest) : anchor_(now), largest_(largest), top_(largest) {}

  [[nodiscard]] bool running() const { return enabled_ && top_ != 0; }
  [[nodiscard]] bool counting_down() const { return down_; }
  [[nodiscard]] bool centered() const { return centered_; }
  [[nodiscard]] std::uint32_t largest() const { return largest_; }
  [[nodiscard]] std::uint32_t top() const { return top_; }
  [[nodiscard]] Clocks tick_length() const { return tick_length_; }
  /// As of the last settle() or tick().
  [[nodiscard]] std::uint32_t count() const { return count_; }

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

  void set_enabled(bool enabled, Clocks from) {
    if (enabled != enabled_) {
      anchor_ = from;
    }
    enabled_ = enabled;
  }
  void set_centered(bool centered) { centered_ = centered; }
  void set_counting_down(bool down) { down_ = down; }
  void set_top(std::uint32_t top) { top_ = top; }
  void set_tick_length(Clocks length) { tick_length_ = length; }
  void set_count(std::uint32_t count) {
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
  [[nodiscard]] Clocks ticks_to(std::uint32_t value) const {
    return Clocks{counts_before(value)} + 1;
  }

  /// Likewise to the first of some values, or to zero: the comparisons change there too, when a
  /// count above the top rolls over.
  template <typename... Values>
  [[nodiscard]] Clocks ticks_to_zero_or(Values... values) const {
    std::uint32_t fewest = counts_before(0);
    ((fewest = std::min(fewest, counts_before(values))), ...);
    return Clocks{fewest} + 1;
  }

  /// Ticks until the next overflow or underflow. A count above the top runs on and rolls over.
  [[nodiscard]] Clocks ticks_to_wrap() const {
    if (down_) {
      return centered_ ? std::max<Clocks>(count_, 1) : Clocks{count_} + 1;
    }
    return centered_ ? ticks_to(top_) : Clocks{(top_ - count_) & largest_} + 1;
  }

  [[nodiscard]] Clocks clock_of_tick(Clocks ticks) const {
    return anchor_ + ticks * tick_length_ - phase_;
  }

  /// Goes on by `ticks`, no further than the next wrap, and says whether that is where it is. A
  /// wrap is finished by reload(), once any update has loaded the new top.
  bool tick(Clocks ticks) {
    anchor_ = clock_of_tick(ticks);
    return step(ticks);
  }

  /// Gives the prescaler one edge of an external clock, and says whether a step() is due.
  bool prescale() { return top_ != 0 && ++phase_ == tick_length_; }

  /// A tick() that takes no time.
  bool step(Clocks ticks) {
    const bool wraps = ticks == ticks_to_wrap();
    phase_ = 0;
    move(ticks);
    return wraps;
  }

  void reload() {
    down_ = down_ != centered_;
    count_ = down_ ? top_ : 0;
  }

 private:
  [[nodiscard]] std::uint32_t counts_before(std::uint32_t value) const {
    return ((down_ ? count_ - value : value - count_) - 1) & largest_;
  }
  void move(Clocks ticks) {
    count_ = static_cast<std::uint32_t>(down_ ? count_ - ticks : count_ + ticks) & largest_;
  }

  Clocks anchor_;     // The clock at which count_ and phase_ hold
  Clocks phase_ = 0;  // Clocks into the present tick
  Clocks tick_length_ = 1;
  std::uint32_t largest_;
  std::uint32_t count_ = 0;
  std::uint32_t top_;
  bool enabled_ = false;
  bool down_ = false;
  bool centered_ = false;
};

}  // namespace pwmstage::detail
