#include "pwmstage/network/solver/cycle_run.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage::network {

void CycleRun::Tangent::add(const Values& more, double factor) {
  for (std::size_t index = 0; index < std::min(more.size(), values.size()); ++index) {
    values[index] += factor * more[index];
    change[index] += factor * more[index];
  }
}

CycleRun::CycleRun(const Stepper& start, const Values* values, const Schedule& cycle, EmfAim& aim,
                   bool wants_slopes)
    : stepper_(start), aim_(aim), residual_(start.layout().stores.size()), flow_(aim.no_flows()) {
  const Values first = values != nullptr ? *values : start.values();
  const std::size_t stores = residual_.size();
  for (std::size_t unknown = 0; wants_slopes && unknown < stores + aim.unknowns().size();
       ++unknown) {
    tangents_.push_back({Values(first.size()), Values(first.size()), aim.no_flows()});
    tangents_.back().values[unknown < stores ? unknown : aim.unknowns()[unknown - stores]] = 1;
  }
  for (Tangent& tangent : tangents_) {
    live_.push_back(&tangent);
  }
  stepper_.set_follower(this);
  if (values != nullptr) {
    stepper_.assume(*values);
  } else {
    CycleRun::follow_fit(start.topology(), {});
  }
  aim.restart();
  run_cycle(stepper_, cycle, {this});
  stepper_.set_follower(nullptr);

  const double duration = cycle.duration;
  const std::vector<double> misses = aim.misses(first, flow_, duration);
  residual_.insert(residual_.end(), misses.begin(), misses.end());
  finish_slopes(first, duration);
}

void CycleRun::finish_slopes(const Values& start, double duration) {
  const std::size_t stores = stepper_.layout().stores.size();
  for (std::size_t unknown = 0; unknown < tangents_.size(); ++unknown) {
    Tangent& tangent = tangents_[unknown];
    std::vector<double>& slope = slopes_.emplace_back(std::move(tangent.change));
    slope.resize(stores);
    // The misses are a plain function of the flow and the EMF, so a difference will do.
    const bool is_source = unknown >= stores;
    const std::size_t place = is_source ? aim_.unknowns()[unknown - stores] : unknown;
    const double amperes = peak_amperes_ + aim_.wanted_amperes() + 1e-9;
    const Description::Store* store = is_source ? nullptr : &stepper_.layout().stores[place];
    const double ohms = is_source ? aim_.ohms(unknown - stores, duration)
                        : !store->is_capacitor || flow_.empty() ? 1
                                                                : aim_.ohms(0, duration);
    const double step = 1e-7 * amperes * ohms;
    Values moved = start;
    moved[place] += step;
    EmfAim::Flows flow = flow_;
    for (std::size_t aim = 0; aim < flow.size(); ++aim) {
      flow[aim].add(tangent.flow[aim], step);
    }
    for (const double miss : aim_.misses(moved, flow, duration)) {
      slope.push_back((miss - residual_[slope.size()]) / step);
    }
  }
}

void CycleRun::observe(const NetworkStep& step) {
  const Motion& motion = StepAccess::motion(step);
  const Topology& topology = motion.topology();
  for (std::size_t store = 0; store < topology.stores.size(); ++store) {
    residual_[store] += motion.changes()[store];
    if (!topology.stores[store].is_capacitor) {
      peak_amperes_ = std::max(peak_amperes_, std::abs(motion.start()[store]));
    }
  }
  ++steps_;
  aim_.begin_step(motion.span());
  aim_.add(motion, flow_);
  for (Tangent* tangent : live_) {
    motion_.begin(topology, tangent->values, motion.span());
    aim_.add(motion_, tangent->flow);
    tangent->add(motion_.changes(), 1);
  }
  if (constexpr std::size_t now_and_then = 64; steps_ % now_and_then == 0) {
    forget_what_has_died(topology);
  }
}

/// In a long cycle, a small change of a store at the start leaves no trace by the end.
void CycleRun::forget_what_has_died(const Topology& topology) {
  const auto& stores = topology.stores;
  const auto has_died = [&](const Tangent* tangent) {
    const auto unknown = static_cast<std::size_t>(tangent - tangents_.data());
    double energy = 0;
    for (std::size_t store = 0; store < stores.size(); ++store) {
      energy += stores[store].size * tangent->values[store] * tangent->values[store];
    }
    return unknown < stores.size() && energy < 1e-14 * stores[unknown].size;
  };
  live_.erase(std::remove_if(live_.begin(), live_.end(), has_died), live_.end());
}

void CycleRun::follow_fit(const Topology& topology, const Values& jumps) {
  for (std::size_t store = 0; store < jumps.size() && store < topology.stores.size(); ++store) {
    residual_[store] += jumps[store];
  }
  for (Tangent* tangent : live_) {
    topology.find_jumps(tangent->values, jumps_);
    tangent->add(jumps_, 1);
  }
}

void CycleRun::follow_guard(std::size_t guard) {
  if (live_.empty()) {
    return;
  }
  const Topology& topology = stepper_.topology();
  const Values slopes = stepper_.slopes();
  const double fall = -topology.guards.values.dot(guard, slopes);
  // A guard that is only grazed has no time of crossing to speak of.
  const bool is_crossed = fall > 1e-9 * topology.guards.values.gross(guard, slopes);
  for (Tangent* tangent : live_) {
    tangent->delay = is_crossed ? topology.guards.values.dot(guard, tangent->values) / fall : 0;
    tangent->add(slopes, tangent->delay);
  }
}

void CycleRun::follow_entry() {
  const Values slopes = live_.empty() ? Values() : stepper_.slopes();
  for (Tangent* tangent : live_) {
    tangent->add(slopes, -tangent->delay);
  }
}

}  // namespace pwmstage::network
