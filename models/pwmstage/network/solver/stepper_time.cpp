#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pwmstage/network/solver/stepper.hpp"
#include "pwmstage/network/solver/wave_search.hpp"

namespace pwmstage::network {
namespace {

// Far beyond any real circuit, yet soon reached by one that would otherwise never finish.
constexpr long most_switchings_a_microsecond = 20'000;

constexpr double no_time = 1e-30;  // Seconds; a probe could not even divide by less.

}  // namespace

void Stepper::advance(double span, const std::vector<NetworkProbe*>& probes) {
  if (!(std::isfinite(span) && span >= 0)) {
    throw std::invalid_argument("a network advances by a time that is finite and not negative");
  }
  failed_probes_.clear();
  if (!leap(span, probes)) {
    walk(span, probes);
  }
  if (!std::isfinite(std::accumulate(now_.values.begin(), now_.values.end(), 0.0))) {
    throw SolverError("the currents have grown beyond any number");
  }
  if (!failed_probes_.empty()) {
    std::rethrow_exception(std::exchange(probe_failure_, nullptr));
  }
}

[[gnu::always_inline]] inline void Stepper::finish_step(double span,
                                                        const std::vector<NetworkProbe*>& probes) {
  if (span > no_time) {
    show(probes);
    now_.jump_loss = 0;
  }
  const double* change = motion_.changes().data();
  for (double& value : now_.values) {
    value += *change++;
  }
  time_ += span;
}

/// Most spans follow a gate's edge, and no part switches at their start or within them. One bound
/// shows both, and the span is then one step. If it does not, this leaves the rest to walk().
[[gnu::flatten]] bool Stepper::leap(double span, const std::vector<NetworkProbe*>& probes) {
  if (!are_legs_pending_ || is_switched_ || span == 0 || !shafts_.empty() || layout().is_split) {
    return false;
  }
  are_legs_pending_ = false;
  if (!switch_bridges()) {
    return false;
  }
  cache_->look_up(now_.states, now_.topology);
  const Topology& topology = *now_.topology;
  bool holds = fits_already() && topology.entry_changes.empty() && !topology.shorted_part &&
               span <= topology.longest_span;
  if (holds) {
    motion_.begin(topology, now_.values, span);
    topology.guard_margins.apply(now_.values, margins_);
    motion_.find_guard_reaches(reaches_);
    for (std::size_t guard = 0; guard < topology.guard_margins.rows(); ++guard) {
      holds &= margins_[guard] >= reaches_[guard];
    }
  }
  if (!holds) {
    enter();
    return false;
  }
  has_new_legs_ = knows_margins_ = false;
  now_.fitting_hash = topology.fitting_hash;
  finish_step(span, probes);
  chatter_.note_progress(false);
  return true;
}

void Stepper::walk(double span, const std::vector<NetworkProbe*>& probes) {
  take_legs(span == 0);
  long steps = 0;
  double landmark = span;
  for (long double left = span; left > 0;) {
    has_new_legs_ = is_switched_ = false;
    const auto rest = static_cast<double>(left);
    const double taken = take_step(rest, probes);
    left = taken == rest ? 0 : left - taken;
    if (++steps % most_switchings_a_microsecond == 0 &&
        std::exchange(landmark, rest) - rest < 1e-6 && !(topology().longest_span < 1e-9)) {
      throw SolverError("a diode switches billions of times a second " + at_this_time() +
                        ": give the supply's leads or the capacitors some resistance");
    }
  }
}

/// Goes on for `left` at most, or until a part switches, and returns how long that was.
double Stepper::take_step(double left, const std::vector<NetworkProbe*>& probes) {
  const Topology& topology = *now_.topology;
  double span = std::min(left, topology.longest_span);
  for (Shaft& shaft : shafts_) {
    span = shaft.predict(topology, now_.values, span);
  }
  if (!shafts_.empty()) {
    force(span);
  }
  motion_.begin(topology, now_.values, span, forcing_.rises.empty() ? nullptr : &forcing_);
  const std::optional<Event> event = first_event();
  if (event) {
    force(span *= event->place);
    motion_.shorten(event->place);
  }
  for (Shaft& shaft : shafts_) {
    shaft.follow(motion_);
  }
  finish_step(span, probes);
  for (Shaft& shaft : shafts_) {
    shaft.finish(now_.values);
  }
  if (!event || event->place > 1e-7 || span * topology.fastest_rate > 1e-4) {
    chatter_.note_progress(event.has_value());
  }
  if (event) {
    if (follower_ != nullptr) {
      follower_->follow_guard(event->guard);
    }
    apply(topology.changes[event->guard]);
    enter();
    if (follower_ != nullptr) {
      follower_->follow_entry();
    }
  }
  return span;
}

void Stepper::force(double span) {
  forcing_.terms = 1;
  for (const Shaft& shaft : shafts_) {
    forcing_.terms = std::max(forcing_.terms, shaft.terms(span));
  }
  for (Shaft& shaft : shafts_) {
    shaft.force(span, forcing_);
  }
}

std::optional<Stepper::Event> Stepper::first_event() {
  if (!knows_margins_) {
    find_margins();
  }
  knows_margins_ = false;  // The step is about to move them.

  motion_.find_guard_reaches(reaches_);
  const Topology& topology = *now_.topology;
  std::optional<Event> first;
  for (std::size_t guard = 0; guard < topology.changes.size(); ++guard) {
    const double margin = margins_[guard];
    if (margin >= reaches_[guard] || !heeds(guard)) {
      continue;
    }
    const double noise = chatter_.tolerance() * topology.guard_noise(guard, now_.values);
    if (const auto place = first_above(motion_.wave(topology.guards, guard), -1, margin + noise,
                                       first ? first->place : 1, noise / 16)) {
      first = {guard, *place};
    }
  }
  return first;
}

void Stepper::show(const std::vector<NetworkProbe*>& probes) {
  const NetworkStep step = StepAccess::make(*this, motion_);
  for (NetworkProbe* probe : probes) {
    try {
      if (failed_probes_.empty() || !has_failed(probe)) {
        probe->observe(step);
      }
    } catch (...) {
      if (failed_probes_.empty()) {
        probe_failure_ = std::current_exception();
      }
      failed_probes_.push_back(probe);
    }
  }
}

double Stepper::signal(std::size_t index) const {
  for (const Shaft& shaft : shafts_) {
    if (shaft.gives(index)) {
      return shaft.value(index, topology(), values());
    }
  }
  return topology().value(topology().signals.at(index), values());
}

Wave Stepper::wave(std::size_t signal) const {
  for (const Shaft& shaft : shafts_) {
    if (shaft.gives(signal)) {
      return shaft.wave(signal, motion_);
    }
  }
  return motion_.wave(motion_.topology().signals.at(signal));
}

Values Stepper::slopes() const {
  // A motion keeps its changes apart from its start, so even this short a one has all its digits.
  const double span = 1e-14 / std::max(topology().fastest_rate, 1e6);
  Forcing forcing{Shaft::least_terms, forcing_.rises};
  for (Shaft shaft : shafts_) {
    shaft.predict(topology(), values(), span);
    shaft.force(span, forcing);
  }
  Motion motion;
  motion.begin(topology(), values(), span, forcing.rises.empty() ? nullptr : &forcing);
  Values slopes = motion.changes();
  slopes.resize(values().size());
  for (double& slope : slopes) {
    slope /= span;
  }
  return slopes;
}

}  // namespace pwmstage::network
