#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace pwmstage::solver {

/// Remembers what was worked out for the last few durations, which at steady duties come round in
/// every period. A value depends only on its duration, so this never changes a result.
template <typename Value, std::size_t Capacity>
class RecentResults {
 public:
  /// `duration` is positive. `make` fills in a value, and is called only if there is none.
  template <typename Make>
  const Value& find_or_make(double duration, const Make& make) {
    std::uint8_t& place = places_[hash_of(duration)];
    if (durations_[place] != duration) {
      place = newest_ = static_cast<std::uint8_t>((newest_ + 1U) % Capacity);
      durations_[place] = duration;
      make(values_[place]);
    }
    return values_[place];
  }

 private:
  static std::uint8_t hash_of(double duration) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &duration, sizeof bits);
    return static_cast<std::uint8_t>(bits * 0x9E3779B97F4A7C15U >> 56U);
  }

  std::array<std::uint8_t, 256> places_{};  // Of the last duration to have each hash
  std::array<double, Capacity> durations_{};
  std::array<Value, Capacity> values_;
  std::uint8_t newest_ = 0;
};

}  // namespace pwmstage::solver
