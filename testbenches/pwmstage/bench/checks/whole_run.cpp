#include "pwmstage/bench/checks/whole_run.hpp"

#include <algorithm>

#include "pwmstage/bench/checks/limits.hpp"

namespace pwmstage {

WholeRun::WholeRun(const Start& start, Time length, Rig& rig)
    : scenario_(start.scenario), rig_(rig) {
  const bool is_long = length > 1.0 * si::seconds;
  if (RunRecords::are_wanted(start)) {
    rig.attach(records_.emplace(start));
  }
  if ((scenario_.duration || is_long) && needs_whole_run_metered(scenario_)) {
    if (scenario_.duration) {
      rig.attach(meter_.emplace(start));
    }
    if (is_long) {
      worst_second_.emplace(scenario_);
    }
    if (scenario_.weighs_ripple()) {
      rig.attach(weigher_.emplace(start, length, start.fastest_carrier()));
    }
  }
  if (scenario_.switches) {
    rig.attach(heat_.emplace(start).instrument());
  }
  if (scenario_.rates_a_bootstrap() ||
      std::any_of(scenario_.axes.begin(), scenario_.axes.end(),
                  [](const Scenario& axis) { return axis.rates_a_bootstrap(); })) {
    rig.attach(bootstraps_.emplace(scenario_));
  }
}

void WholeRun::mark() {
  if (heat_) {
    heat_->mark();
  }
  if (const StageMeter* meter = meter_ ? &*meter_ : window_meter_;
      worst_second_ && meter != nullptr) {
    const Measurement so_far = meter->totals();
    worst_second_->mark(so_far, meter->link_result(so_far));
  }
}

void WholeRun::finish(Result& result, Evidence& evidence) {
  result.link_records.bank_peaks.resize(scenario_.initial.link.banks.size());
  if (records_) {
    rig_.detach(*records_);
    result.link_records = records_->link_records();
  }
  if (scenario_.duration) {
    result.whole_run = records_->result(0);
    for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
      result.axis(axis).whole_run = records_->result(axis);
      result.axis(axis).link_records.speed = records_->speeds(axis);
    }
  }
  if (meter_) {
    rig_.detach(*meter_);
    evidence.whole_run_link = meter_->link_result(evidence.whole_run.emplace(meter_->totals()));
    for (std::size_t axis = 0; axis < evidence.axes.size(); ++axis) {
      evidence.axes[axis].whole_run = meter_->axis_result(axis);
      evidence.axes[axis].whole_run_link = meter_->axis_parts(axis);
    }
  }
  if (weigher_) {
    rig_.detach(*weigher_);
    std::vector<RippleWeight> weights = weigher_->finish();
    evidence.worst_second_weights = weigher_->of_the_worst_second();
    if (scenario_.duration) {
      evidence.whole_run_link.ripple_weights = std::move(weights);
    }
  }
  if (heat_) {
    rig_.detach(heat_->instrument());
    evidence.heat = heat_->result();
    heat_.reset();
  }
  if (bootstraps_) {
    rig_.detach(*bootstraps_);
    bootstraps_->give_to(evidence);
  }
  if (worst_second_) {
    evidence.worst_second = worst_second_->rms();
    evidence.banks_worst_second = worst_second_->banks_rms();
    worst_second_.reset();
  }
}

}  // namespace pwmstage
