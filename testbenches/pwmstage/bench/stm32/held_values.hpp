#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "pwmstage/bench/support/timeline.hpp"

namespace pwmstage {

/// Columns that change in steps, kept until the circuit's waveforms have caught up with them.
class HeldValues {
 public:
  /// They begin as zero.
  explicit HeldValues(std::size_t count) : values_(count) {}

  void note(Instant now, const std::vector<double>& values) {
    if (values != (changes_.empty() ? values_ : changes_.back().second)) {
      changes_.emplace_back(now, values);
    }
  }

  /// Times only go forward.
  void advance_to(Instant time) {
    for (; !changes_.empty() && changes_.front().first <= time; changes_.pop_front()) {
      values_ = std::move(changes_.front().second);
    }
  }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  [[nodiscard]] Instant next_change() const {
    return changes_.empty() ? no_instant : changes_.front().first;
  }

 private:
  std::vector<double> values_;
  std::deque<std::pair<Instant, std::vector<double>>> changes_;
};

}  // namespace pwmstage
