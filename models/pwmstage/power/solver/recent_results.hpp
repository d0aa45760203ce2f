#pragma once

#include <array>
#include <cstddef>

namespace pwmstage::solver {

/// Remembers what was worked out for the last few durations, which at steady duties come round in
/// every period. A value depends only on its duration, so this never changes a result.
template <typename Value, std::size_t Capacity>
class RecentResults {
 public:
  /// `duration` is positive. `make` fills in a value, and is called only if there is none.
  template <typename Make>
  const Value& find_or_make(double duration, const Make& make) {
    for (std::size_t index = 0; index < Capacity; ++index) {
      if (durations_[index] == duration) {
        return values_[index];
      }
    }
    newest_ = (newest_ + 1) % Capacity;
    durations_[newest_] = duration;
    make(values_[newest_]);
    return values_[newest_];
  }

 private:
  std::array<double, Capacity> durations_{};
  std::array<Value, Capacity> values_;
  std::size_t newest_ = 0;
};

}  // namespace pwmstage::solver
