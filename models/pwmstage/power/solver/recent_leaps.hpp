#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "pwmstage/power/solver/leap.hpp"

namespace pwmstage::solver {

/// The last steps of a mode, which come round in every period once a run has settled.
class RecentLeaps {
 public:
  static constexpr std::size_t capacity = 2;  // A center-aligned period has most modes twice.

  enum class Finding : std::uint8_t {
    repeat,  ///< It is one of them again, all but rounding.
    added,   ///< It has become one of them.
    ignored
  };

  [[gnu::always_inline]] Finding look_up(const Leap& leap) {
    // While the run has not settled, a look now and then is enough.
    constexpr unsigned looks = 4;
    constexpr unsigned steps_between_tries = 128;
    if (misses_++ % steps_between_tries >= looks) {
      return Finding::ignored;
    }
    const auto stored = leap.start.head<storage_size>().array();
    const auto emfs = leap.start.segment<4>(emf_sine);
    for (std::size_t place = 0; place < capacity; ++place) {
      if (const Step& step = steps_[place];
          step.span == leap.span &&
          ((stored - step.stored).abs() - 1e-13 * stored.abs()).maxCoeff() <= 1e-14 &&
          emfs == step.emfs) {
        misses_ = 0;
        place_ = place;
        return Finding::repeat;
      }
    }
    place_ = newest_ = (newest_ + 1) % capacity;
    steps_[place_] = {stored, emfs, leap.span};
    return Finding::added;
  }

  /// Of the step that was last found or added, below `capacity`.
  [[nodiscard]] std::size_t place() const { return place_; }

 private:
  struct Step {
    Eigen::Array<double, storage_size, 1> stored = Eigen::Array<double, storage_size, 1>::Zero();
    Eigen::Vector4d emfs = Eigen::Vector4d::Zero();
    double span = 0;
  };

  std::array<Step, capacity> steps_;
  std::size_t newest_ = 0;
  std::size_t place_ = 0;
  unsigned misses_ = 0;
};

}  // namespace pwmstage::solver
