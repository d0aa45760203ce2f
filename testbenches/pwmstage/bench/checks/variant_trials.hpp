#pragma once

#include <functional>

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Solves variants of a steady state, and gives the worst of each of the link's figures as the
/// evidence's whole run.
class VariantTrials {
 public:
  /// All must outlast it.
  VariantTrials(const Start& start, const Result& result, Evidence& evidence)
      : start_(start), result_(result), evidence_(evidence) {}

  /// `solve` is given the start, with no checks. Returns the banks' mean square current.
  double attempt(const std::function<Start(Start)>& solve);

  /// Where the mean square goes nearly as the cosine of a phase, four points find its crest.
  /// `square` is the one at zero. Returns the worst phase that was tried, and its mean square.
  static std::pair<double, double> find_crest(double square,
                                              const std::function<double(double)>& square_at);

 private:
  const Start& start_;
  const Result& result_;
  Evidence& evidence_;
};

/// A variant that cannot be solved is likely to be the worst.
void allow_for_unsolved_variants(const Evidence& evidence, Leeways& leeways);

}  // namespace pwmstage
