#include "pwmstage/bench/running/whole_run.hpp"

#include <algorithm>

namespace pwmstage {
namespace {

/// Whether a rating or a limit needs more of the whole run than its extremes.
bool needs_the_whole_run_metered(const Scenario& scenario) {
  const auto needs_it = [&](const Limit& limit) {
    const Figure& figure = *limit.figure;
    if (figure.span != Span::window) {
      return figure.subject == Subject::ripple_stress || figure.subject == Subject::life;
    }
    return limit.over == Span::whole_run ||
           (figure.holds_for_any_span() && limit.guards_the_worst_case() &&
            (scenario.link.banks.empty() || figure.whole_run_twin() == nullptr));
  };
  return scenario.heats_a_core() ||
         std::any_of(scenario.ratings.begin(), scenario.ratings.end(), needs_it) ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(), needs_it);
}

}  // namespace

WholeRun::WholeRun(const Start& start, Time length, Rig& rig)
    : start_(start), rig_(rig), gates_(start.scenario) {
  const Scenario& scenario = start.scenario;
  const bool is_long = length > 1.0 * si::seconds;
  rig.attach(gates_);
  if (RunRecords::are_wanted(scenario)) {
    rig.attach(records_.emplace(start));
  }
  if ((scenario.duration || is_long) && needs_the_whole_run_metered(scenario)) {
    if (scenario.duration) {
      rig.attach(meter_.emplace(scenario));
    }
    if (is_long) {
      worst_second_.emplace(scenario);
    }
    if (scenario.weighs_ripple()) {
      rig.attach(weigher_.emplace(scenario, start.network, length, start.fastest_carrier()));
    }
  }
  if (scenario.heats_its_switches()) {
    rig.attach(heat_.emplace(scenario, start.network).instrument());
  }
}

void WholeRun::mark() {
  if (heat_) {
    heat_->mark();
  }
  if (const StageMeter* meter = meter_ ? &*meter_ : window_meter_;
      worst_second_ && meter != nullptr) {
    worst_second_->mark(meter->link_stretch());
  }
}

void WholeRun::finish(Result& result) {
  rig_.detach(gates_);
  gates_.finish(start_.cycle && !start_.spread, result.axes);
  result.bank_peaks.resize(start_.scenario.capacitors.size());
  if (records_) {
    rig_.detach(*records_);
    records_->fill(result);
  }
  if (meter_) {
    rig_.detach(*meter_);
    const LinkStretch& link = result.metered_run.emplace(meter_->link_stretch());
    for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
      result.axes[axis].metered_run = meter_->axis_stretch(axis, link);
    }
  }
  if (worst_second_) {
    result.worst_second = worst_second_->result();
    worst_second_.reset();
  }
  if (weigher_) {
    rig_.detach(*weigher_);
    std::vector<RippleWeight> weights = weigher_->finish();
    if (result.metered_run) {
      result.metered_run->ripple_weights = std::move(weights);
    }
    if (result.worst_second) {
      result.worst_second->ripple_weights = weigher_->of_the_worst_second();
    }
  }
  if (heat_) {
    rig_.detach(heat_->instrument());
    heat_->fill(result);
    heat_.reset();
  }
}

}  // namespace pwmstage
