#include "pwmstage/bench/estimates/estimates.hpp"

#include "pwmstage/bench/estimates/assumptions.hpp"
#include "pwmstage/bench/estimates/bank_prediction.hpp"
#include "pwmstage/bench/estimates/prediction.hpp"

namespace pwmstage {

void estimate(const Scenario& scenario, Ripple ripple, Result& result) {
  result.predicted = predict(scenario, result);
  result.comparisons = compare_with_prediction(result);
  test_assumptions(result);
  predict_banks(result);
  estimate_stress(scenario, ripple, result);
}

}  // namespace pwmstage
