#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <random>

namespace pwmstage::test {

/// Seeded draws that are the same with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  /// As likely in one decade as in another.
  double decades(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  bool chance(double share) { return between(0, 1) < share; }
  double zero_or_decades(double low, double high) { return chance(0.2) ? 0 : decades(low, high); }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[engine_() % choices.size()];
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace pwmstage::test
