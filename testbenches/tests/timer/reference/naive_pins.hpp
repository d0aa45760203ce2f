#pragma once

#include <array>
#include <cstddef>

namespace naive {

/// One channel's two pins, OCx then OCxN, each with a counter for its dead time.
class Pins {
 public:
  using Pair = std::array<bool, 2>;

  struct Inputs {
    bool reference;
    Pair enabled;
    Pair inverted;
    Pair idle_level;
    bool moe;
    bool ossr;
    bool ossi;
    unsigned dead_time;
  };

  /// Call it once a clock, after that clock's writes.
  void clock(const Inputs& in) {
    const bool both = in.enabled[0] && in.enabled[1];
    const bool either = in.enabled[0] || in.enabled[1];
    const bool moe_fell = moe_ && !in.moe;
    moe_ = in.moe;
    for (std::size_t pin = 0; pin < 2; ++pin) {
      const bool driven = either && (in.moe ? in.enabled[pin] || in.ossr : in.ossi);
      const bool asked = driven && asks_for(in, pin);
      if (in.moe && !both) {
        wait_[pin] = 0;
      } else if (!asked_[pin] || moe_fell) {
        wait_[pin] = in.dead_time;
      } else if (wait_[pin] > 0) {
        --wait_[pin];
      }
      asked_[pin] = asked;
      levels_[pin] = driven && (asked && wait_[pin] == 0) != in.inverted[pin];
    }
  }

  [[nodiscard]] const Pair& levels() const { return levels_; }
  [[nodiscard]] bool waiting() const {
    return (asked_[0] && wait_[0] > 0) || (asked_[1] && wait_[1] > 0);
  }

 private:
  static bool asks_for(const Inputs& in, std::size_t pin) {
    const std::size_t other = 1 - pin;
    if (!in.moe) {
      return in.idle_level[pin] != in.inverted[pin] && in.idle_level[other] == in.inverted[other];
    }
    const bool complemented = pin == 1 && in.enabled[0];
    return in.enabled[pin] && in.reference != complemented;
  }

  Pair asked_{};
  std::array<unsigned, 2> wait_{};
  Pair levels_{};
  bool moe_ = false;
};

}  // namespace naive
