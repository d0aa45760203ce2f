#include "pwmstage/power/circuit.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <tuple>
#include <utility>

#include "pwmstage/power/solver/leap.hpp"
#include "pwmstage/power/solver/mode_cache.hpp"
#include "pwmstage/power/solver/segment_access.hpp"

namespace pwmstage {
namespace {

using solver::State;
using StateView = Eigen::Map<State>;
using ConstStateView = Eigen::Map<const State>;

// Far beyond any real circuit, yet soon reached by one that would otherwise never finish.
constexpr long max_segments_per_step = 20'000'000;
constexpr int max_switchings_at_once = 100;

constexpr double no_time = 1e-30;  // Seconds; a probe could not even divide by less.

void require(bool holds, const char* what) {
  if (!holds) {
    throw std::invalid_argument(what);
  }
}

template <typename... Quantity>
bool are_sizes(const Quantity&... value) {
  return ((std::isfinite(value.value()) && value.value() >= 0) && ...);
}

const StageParameters& validated(const StageParameters& stage) {
  const auto& [supply, capacitor, bridge, load] = stage;
  require(bridge.legs == 2 || bridge.legs == 3, "a bridge has 2 or 3 legs");
  require(are_sizes(bridge.on_resistance, bridge.diode_drop),
          "the bridge's on-resistance and diode drop must be finite and not negative");
  require(are_sizes(supply.voltage, supply.resistance, supply.inductance),
          "the supply's voltage, resistance and inductance must be finite and not negative");
  require(!capacitor || (are_sizes(capacitor->capacitance, capacitor->esr) &&
                         capacitor->capacitance.value() > 0),
          "the capacitor needs a positive capacitance, and an ESR that is not negative");
  require(are_sizes(load.inductance, load.resistance) && load.inductance.value() > 0,
          "the load needs a positive inductance, and a resistance that is not negative");
  require(are_sizes(load.sine_emf.rms, load.sine_emf.frequency) &&
              std::isfinite(load.back_emf.value() + load.back_emf_b.value() +
                            load.sine_emf.angle.value()),
          "the load's EMF must be finite, with an RMS value and frequency that are not negative");
  return stage;
}

/// Everything that the modes depend on. The EMF's size and angle are states instead.
auto components(const StageParameters& stage) {
  const auto& [supply, capacitor, bridge, load] = stage;
  const Capacitor bank = capacitor.value_or(Capacitor{});
  return std::make_tuple(supply.voltage, supply.resistance, supply.inductance, supply.sinks_current,
                         bank.capacitance, bank.esr, bridge.legs, bridge.on_resistance,
                         bridge.diode_drop, load.resistance, load.inductance,
                         load.sine_emf.frequency);
}

Path path_for(LegState leg, double current) {
  if (leg == LegState::high || leg == LegState::low) {
    return leg == LegState::high ? Path::high_switch : Path::low_switch;
  }
  if (current == 0) {
    return Path::none;
  }
  return current > 0 ? Path::low_diode : Path::high_diode;
}

/// Cuts the series short at the first guard to fail, and returns that guard.
const solver::Guard* stop_at_first_event(const solver::Mode& mode, solver::Expansion& series) {
  const solver::Guard* first = nullptr;
  for (const solver::Guard& guard : mode.guards) {
    if (const auto place = series.curve(guard.margin).first_below(guard.trip_level(series.start))) {
      series.shorten(*place);
      first = &guard;
    }
  }
  return first;
}

}  // namespace

Circuit::Circuit(const StageParameters& parameters, const CircuitState& state)
    : parameters_(validated(parameters)), modes_(std::make_shared<solver::ModeCache>(parameters)) {
  static_assert(std::tuple_size_v<decltype(state_)> == solver::state_size);
  restart(state);
}

void Circuit::restart(const CircuitState& state) {
  time_ = time_carry_ = phase_shift_ = 0;
  resume_from(state);
  arrived_in_ = mode_;
}

void Circuit::resume_from(const CircuitState& state) {
  const bool has_link = parameters_.capacitor.has_value();
  const bool has_leads = has_link && parameters_.supply.inductance.value() > 0;
  state_[solver::current_a] = state.current_a.value();
  state_[solver::current_b] = parameters_.bridge.legs == 3 ? state.current_b.value() : 0;
  state_[solver::link_rise] = has_link ? state.link_rise.value() : 0;
  state_[solver::lead_current] = has_leads ? state.lead_current.value() : 0;
  state_[solver::one] = 1;
  load_emf();
  choose_paths(!has_link || parameters_.supply.sinks_current || state_[solver::lead_current] > 0);
}

void Circuit::set_parameters(const StageParameters& parameters) {
  require(parameters.bridge.legs == parameters_.bridge.legs, "a bridge cannot gain or lose a leg");
  if (components(validated(parameters)) != components(parameters_)) {
    solver::Topology arrival = arrived_in_->topology;
    arrival.supply_conducts |= parameters.supply.sinks_current;
    modes_ = std::make_shared<solver::ModeCache>(parameters);
    arrived_in_ = &(*modes_)[arrival];
  }
  CircuitState carried = state();
  carried.link_rise += parameters_.supply.voltage - parameters.supply.voltage;
  phase_shift_ +=
      2 * pi * time_ *
      (parameters_.load.sine_emf.frequency - parameters.load.sine_emf.frequency).value();
  parameters_ = parameters;
  resume_from(carried);
}

void Circuit::load_emf() {
  const Load& load = parameters_.load;
  const double peak = std::sqrt(2.0) * load.sine_emf.rms.value();
  const double angle =
      2 * pi * load.sine_emf.frequency.value() * time_ + load.sine_emf.angle.value() + phase_shift_;
  state_[solver::emf_sine] = peak * std::sin(angle);
  state_[solver::emf_cosine] = peak * std::cos(angle);
  state_[solver::emf_a] = load.back_emf.value();
  state_[solver::emf_b] = load.back_emf_b.value();
}

void Circuit::set_legs(const LegStates& legs) {
  legs_ = legs;
  choose_paths(mode_->topology.supply_conducts);
}

void Circuit::choose_paths(bool supply_conducts) {
  const solver::Topology topology{
      {path_for(legs_[0], leg_current(0).value()), path_for(legs_[1], leg_current(1).value()),
       parameters_.bridge.legs == 3 ? path_for(legs_[2], leg_current(2).value()) : Path::none},
      supply_conducts};
  mode_ = &(*modes_)[topology];
  if (!mode_->is_plain) {
    enter(mode_->topology);
  }
}

/// Goes on from `topology` until no diode in it is biased the wrong way.
void Circuit::enter(const solver::Topology& topology) {
  const StateView state(state_.data());
  mode_ = &(*modes_)[topology];
  for (int switchings = 0; switchings < max_switchings_at_once; ++switchings) {
    mode_->constrain(state);
    const auto failed = std::find_if(mode_->guards.begin(), mode_->guards.end(), [&](auto& guard) {
      const double margin = guard.margin.dot(state);
      return margin < 0 && margin < guard.trip_level(state);
    });
    if (failed == mode_->guards.end()) {
      return;
    }
    mode_ = &(*modes_)[failed->next];
  }
  throw SolverError("no set of conducting diodes is consistent at " + std::to_string(time_) + " s");
}

void Circuit::advance(Time span, const std::vector<Probe*>& probes) {
  require(are_sizes(span), "a circuit advances by a time that is finite and not negative");
  failed_probes_.clear();
  int stalled = 0;
  for (double left = span.value(); left > 0;) {
    const double taken = follow_mode(left, probes);
    arrived_in_ = mode_;
    pass_time(taken);
    stalled = taken > 1e-12 * left ? 0 : stalled + 1;
    if (stalled > max_switchings_at_once) {
      throw SolverError("a diode switches without end at " + std::to_string(time_) + " s");
    }
    left -= taken;
  }
  if (!std::isfinite(state_[solver::current_a] + state_[solver::link_rise])) {
    throw SolverError("the currents have grown beyond any number");
  }
  if (!failed_probes_.empty()) {
    std::rethrow_exception(std::exchange(probe_failure_, nullptr));
  }
}

/// Goes on for `span` or until a diode switches, and returns how long that was.
[[gnu::always_inline]] inline double Circuit::follow_mode(double span,
                                                          const std::vector<Probe*>& probes) {
  const solver::Mode& mode = *mode_;
  const State start = ConstStateView(state_.data());
  const solver::Motion rates = mode.propagator.rates(start);
  if (!mode.surely_holds(start, rates, span)) {
    return walk(span, probes, true);
  }
  // The leap is taken with probes too, or they would change the last digits.
  const solver::Motion change = mode.propagator.leap(start, rates, span);
  wanting_segments_.clear();
  const solver::Leap leap{mode, start, rates, change, time_, span};
  for (Probe* probe : probes) {
    if (!probe->makes_do_with(leap)) {
      wanting_segments_.push_back(probe);
    }
  }
  if (!wanting_segments_.empty()) {
    walk(span, wanting_segments_, false);
  }
  StateView state(state_.data());
  state.head<solver::moving_size>() = start.head<solver::moving_size>() + change;
  if (!mode.is_plain) {
    mode.constrain(state);
  }
  return span;
}

/// The same, a segment at a time.
double Circuit::walk(double span, const std::vector<Probe*>& probes, bool may_switch) {
  const solver::Mode& mode = *mode_;
  StateView state(state_.data());
  const solver::Guard* event = nullptr;
  double age = 0;
  solver::Expansion series;
  for (long segments = 0; age < span && event == nullptr; ++segments) {
    if (segments == max_segments_per_step) {
      throw SolverError(
          "the circuit rings millions of times between two switchings: give the supply's leads or "
          "the capacitor some resistance");
    }
    const double left = span - age;
    mode.propagator.expand(state, age, left, series);
    event = may_switch ? stop_at_first_event(mode, series) : nullptr;
    if (series.duration > no_time) {
      show(solver::SegmentAccess::make(parameters_, legs_, mode, series,
                                       (time_ + age) * si::seconds),
           probes);
    }
    state.head<solver::moving_size>() += series.change;
    age = series.duration == left ? span : age + series.duration;
  }
  mode.constrain(state);
  if (event != nullptr) {
    enter(event->next);
  }
  return std::min(age, span);
}

void Circuit::show(const Segment& segment, const std::vector<Probe*>& probes) {
  for (Probe* probe : probes) {
    try {
      if (std::find(failed_probes_.begin(), failed_probes_.end(), probe) == failed_probes_.end()) {
        probe->observe(segment);
      }
    } catch (...) {
      if (failed_probes_.empty()) {
        probe_failure_ = std::current_exception();
      }
      failed_probes_.push_back(probe);
    }
  }
}

void Circuit::pass_time(double span) {
  const double addend = span + time_carry_;
  const double sum = time_ + addend;
  time_carry_ = addend - (sum - time_);
  time_ = sum;
}

CircuitState Circuit::state() const {
  return {state_[solver::current_a] * si::amperes, state_[solver::current_b] * si::amperes,
          state_[solver::link_rise] * si::volts, state_[solver::lead_current] * si::amperes};
}

Current Circuit::leg_current(std::size_t leg) const {
  const double a = state_[solver::current_a];
  const double b = parameters_.bridge.legs == 2 ? -a : state_[solver::current_b];
  return std::array{a, b, -a - b}.at(leg) * si::amperes;
}

Voltage Circuit::link_voltage() const {
  return arrived_in_->outputs.row(solver::link_out).dot(ConstStateView(state_.data())) * si::volts;
}

}  // namespace pwmstage
