#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// The banks' greatest RMS currents over any second, so that a long rest cannot hide an overload.
class WorstSecondSearch {
 public:
  explicit WorstSecondSearch(const Scenario& scenario);

  /// Call every few hundred periods, with the figures of the whole run so far.
  void mark(const LinkStretch& link);
  /// Empty if the run is shorter than a second.
  [[nodiscard]] const std::optional<WorstSecond>& result() const { return worst_; }

 private:
  /// Integrals from the start of the run.
  struct Totals {
    double time = 0;
    double capacitor_square = 0;
    double bridge = 0;
    double bridge_square = 0;
    std::vector<double> bank_squares{};
  };

  bool has_a_real_link_;
  bool takes_the_bridges_ripple_;
  std::deque<Totals> marks_;  // Over the last second
  std::optional<WorstSecond> worst_;
};

}  // namespace pwmstage
