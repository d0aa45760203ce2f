#include "pwmstage/probes/network_meter.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "pwmstage/network/solver/bridge_legs.hpp"
#include "pwmstage/network/solver/fourier.hpp"
#include "pwmstage/network/solver/stepper.hpp"
#include "pwmstage/probes/sums/chopped_current.hpp"
#include "pwmstage/probes/sums/ledger.hpp"
#include "pwmstage/probes/sums/output_analysis.hpp"
#include "pwmstage/probes/sums/recent_steps.hpp"
#include "pwmstage/probes/sums/shaft_sums.hpp"
#include "pwmstage/probes/sums/tally.hpp"
#include "pwmstage/probes/sums/wave_record.hpp"

namespace pwmstage {
namespace {

using network::BridgeLegs;
using network::Description;
using sums::Ledger;
using sums::Tally;

}  // namespace

class NetworkMeter::Sums {
 public:
  Sums(Frequency pwm, Frequency output, std::optional<std::size_t> only_axis)
      : pwm_(pwm), output_(output), only_axis_(only_axis) {
    if (pwm.value() > 0 && !only_axis) {
      fourier_.emplace(2 * pi * pwm.value());
    }
  }

  void align_periods_to(Time period_start) { period_start_ = period_start; }

  void add(const NetworkStep& step);
  [[nodiscard]] Measurement result(std::size_t axis) const;
  [[nodiscard]] Figures<Current> current(std::string_view name) const;
  [[nodiscard]] Power loss(std::string_view name) const;
  [[nodiscard]] Figures<Current> currents(std::size_t tally, double offset = 0) const {
    require_time();
    return tallies_.at(tally).figures<Current>(duration_, offset);
  }
  [[nodiscard]] PowerFlow power(std::size_t axis) const;
  [[nodiscard]] std::optional<ShaftMeasurement> shaft(std::size_t axis) const;

 private:
  using Fourier = solver::Fourier<static_cast<int>(pwm_harmonics)>;

  struct PartSums {
    std::string name;
    std::optional<std::size_t> tally;
    double loss = 0;
    Ledger ledger{};
  };
  struct AxisSums {
    std::size_t number;
    std::size_t load;  // Its place among the parts
    std::size_t first_signal;
    std::size_t phases;
    std::size_t bridge_tally;  // The phases' follow.
    bool is_a_star = false;    // So that the third phase carries the other two back
    double load_flux = 0;
    sums::ChoppedCurrent chopped{};
    std::unique_ptr<sums::OutputAnalysis> output{};
    std::optional<sums::ShaftSums> shaft{};
  };

  /// What a step that keeps coming round adds to the sums.
  struct Repeat {
    std::vector<std::pair<double*, double>> increments;
    Fourier::Stretch harmonics;
  };

  void lay_out(const Description& layout);
  void measure(const network::Stepper& stepper, const network::Motion& motion);
  Repeat measure_apart(const network::Stepper& stepper, const network::Motion& motion);
  std::vector<double*> all_sums();
  void add_axis(AxisSums& axis, const network::Motion& motion, double time);
  void add_energies(const network::Stepper& stepper, const network::Motion& motion);
  void require_time() const;
  [[nodiscard]] const AxisSums& sums_of(std::size_t axis) const;

  Frequency pwm_;
  Frequency output_;
  std::optional<Time> period_start_;
  std::optional<std::size_t> only_axis_;
  bool has_an_ideal_link_ = false;
  double duration_ = 0;
  std::vector<Tally> tallies_;  // The totals come first, in the order of their signals.
  std::vector<PartSums> parts_;
  std::vector<AxisSums> axes_;
  std::vector<std::size_t> store_owners_;  // Among the parts
  double jump_losses_ = 0;
  std::optional<Fourier> fourier_;
  Fourier::Sums harmonics_ = Fourier::Sums::zero();
  sums::StepWaves waves_;
  sums::RecentSteps<std::unique_ptr<Repeat>> recent_;
};

void NetworkMeter::Sums::lay_out(const Description& layout) {
  has_an_ideal_link_ = layout.has_an_ideal_link;
  for (std::size_t total = 0; total < Description::totals; ++total) {
    tallies_.push_back({total});
  }
  for (const Description::Part& part : layout.parts) {
    store_owners_.resize(part.first_store);
    store_owners_.resize(layout.stores.size(), parts_.size());
    parts_.push_back({part.name, std::nullopt});
    if (part.current && !only_axis_) {
      parts_.back().tally = tallies_.size();
      tallies_.push_back({*part.current});
    }
  }
  for (std::size_t number = 0; number < layout.axes.size(); ++number) {
    if (only_axis_.value_or(number) != number) {
      continue;
    }
    const Description::Axis& axis = layout.axes[number];
    axes_.push_back({number, axis.load, axis.first_signal, axis.bridge.legs == 2 ? 1 : max_legs,
                     tallies_.size()});
    axes_.back().is_a_star =
        std::none_of(layout.edges.begin(), layout.edges.end(), [&](auto& edge) {
          return edge.part == axis.load && std::min(edge.from, edge.to) <= Netlist::link().index;
        });
    tallies_.push_back({axis.first_signal + BridgeLegs::bridge_current});
    for (std::size_t phase = 0; phase < axes_.back().phases; ++phase) {
      tallies_.push_back({axis.first_signal + BridgeLegs::first_leg_current + phase});
    }
    if (output_.value() > 0) {
      axes_.back().output = std::make_unique<sums::OutputAnalysis>(pwm_, output_);
      axes_.back().output->align_periods_to(period_start_);
    }
    if (axis.shaft && !only_axis_) {
      axes_.back().shaft.emplace(layout.shafts[*axis.shaft]);
    }
  }
}

void NetworkMeter::Sums::add(const NetworkStep& step) {
  const network::Stepper& stepper = network::StepAccess::stepper(step);
  const network::Motion& motion = network::StepAccess::motion(step);
  if (tallies_.empty()) {
    lay_out(stepper.layout());
  } else if (parts_.size() != stepper.layout().parts.size()) {
    throw std::logic_error("a meter measures only one network");
  }
  duration_ += motion.span();
  jump_losses_ += only_axis_ ? 0 : stepper.jump_loss();
  std::unique_ptr<Repeat>* repeat = output_.value() > 0 ? nullptr : recent_.match(motion);
  if (repeat == nullptr) {
    measure(stepper, motion);
    return;
  }
  if (!*repeat) {
    *repeat = std::make_unique<Repeat>(measure_apart(stepper, motion));
  }
  for (const auto& [sum, increment] : (*repeat)->increments) {
    *sum += increment;
  }
  if (fourier_) {
    fourier_->add((*repeat)->harmonics, harmonics_);
  }
}

std::vector<double*> NetworkMeter::Sums::all_sums() {
  std::vector<double*> all;
  const auto note = [&all](auto&... sums) { (all.push_back(&sums), ...); };
  for (Tally& tally : tallies_) {
    note(tally.total.plain, tally.total.square);
  }
  for (PartSums& part : parts_) {
    note(part.loss, part.ledger.stored);
    std::for_each(part.ledger.booked.begin(), part.ledger.booked.end(), note);
  }
  for (AxisSums& axis : axes_) {
    note(axis.load_flux);
    axis.chopped.show_sums(note);
    if (axis.shaft) {
      axis.shaft->show_sums(note);
    }
  }
  return all;
}

/// Leaves the sums as they were.
NetworkMeter::Sums::Repeat NetworkMeter::Sums::measure_apart(const network::Stepper& stepper,
                                                             const network::Motion& motion) {
  Repeat repeat;
  for (double* sum : all_sums()) {
    repeat.increments.emplace_back(sum, std::exchange(*sum, 0));
  }
  const Fourier::Sums harmonics = std::exchange(harmonics_, Fourier::Sums::zero());
  const Fourier::Sums phases =
      fourier_ ? fourier_->exchange_phases(Fourier::Sums::all(1)) : harmonics;
  measure(stepper, motion);
  repeat.harmonics = {std::exchange(harmonics_, harmonics),
                      fourier_ ? fourier_->exchange_phases(phases) : phases};
  auto& increments = repeat.increments;
  for (auto& [sum, increment] : increments) {
    std::swap(*sum, increment);
  }
  increments.erase(std::remove_if(increments.begin(), increments.end(),
                                  [](auto& each) { return each.second == 0; }),
                   increments.end());
  return repeat;
}

void NetworkMeter::Sums::measure(const network::Stepper& stepper, const network::Motion& motion) {
  const network::Topology& topology = motion.topology();
  waves_.begin(motion);
  for (Tally& tally : tallies_) {
    const network::Topology::Tap tap = topology.signals.at(tally.signal);
    tally.record.add(waves_, tap, motion, 0, [] { return false; });
    tally.add(waves_.means(tap), motion.span());
  }
  if (fourier_) {
    fourier_->begin(motion.span());
    add_harmonics(*fourier_, waves_.wave(topology.signals[Description::capacitor_current]),
                  harmonics_);
  }
  for (AxisSums& axis : axes_) {
    add_axis(axis, motion, stepper.time());
  }
  if (!only_axis_) {
    add_energies(stepper, motion);
  }
}

void NetworkMeter::Sums::add_axis(AxisSums& axis, const network::Motion& motion, double time) {
  const std::vector<network::Topology::Tap>& signals = motion.topology().signals;
  const auto tap = [&](std::size_t report) { return signals[axis.first_signal + report]; };
  const network::Topology::Tap voltage = tap(BridgeLegs::load_voltage);
  axis.load_flux += waves_.means(voltage).plain() * motion.span();
  if (axis.phases == 1) {
    const network::Topology::Tap drawn = tap(BridgeLegs::bridge_current);
    const network::Topology::Tap load = tap(BridgeLegs::first_leg_current);
    const bool draws_load =
        drawn.output == load.output && load.output != network::Topology::Tap::zero;
    axis.chopped.add(draws_load ? drawn.sign * load.sign : 0, tallies_[axis.bridge_tally + 1].last,
                     motion.span());
  }
  if (axis.output) {
    axis.output->begin(time, motion.span());
    for (std::size_t phase = 0; phase < std::min<std::size_t>(axis.phases, axis.is_a_star ? 2 : 3);
         ++phase) {
      axis.output->add_phase(phase, waves_.wave(tap(BridgeLegs::first_leg_current + phase)));
    }
    axis.output->add_link(waves_.wave(voltage),
                          waves_.wave(signals[Description::capacitor_current]));
  }
}

void NetworkMeter::Sums::add_energies(const network::Stepper& stepper,
                                      const network::Motion& motion) {
  const network::Topology& topology = motion.topology();
  for (const network::Topology::Loss& loss : topology.losses) {
    const sums::StepWaves::Powers powers = waves_.powers(loss);
    PartSums& part = parts_[loss.part];
    part.ledger[loss.heat_account] += powers.heat * motion.span();
    part.ledger[loss.drop_account] += powers.drop * motion.span();
    part.loss += sums::StepWaves::loss_in(loss, powers) * motion.span();
  }
  for (std::size_t store = 0; store < topology.stores.size(); ++store) {
    if (!topology.stores[store].is_rotor) {
      const double change = motion.changes()[store];
      parts_[store_owners_[store]].ledger.stored +=
          topology.stores[store].size * change * (motion.start()[store] + change / 2);
    }
  }
  for (AxisSums& axis : axes_) {
    if (axis.shaft) {
      const network::Shaft& shaft = stepper.shafts()[*stepper.layout().axes[axis.number].shaft];
      const double work = axis.shaft->add(shaft, motion);
      // The EMF of a free brushed rotor is a store's voltage, and not a drop.
      const bool is_a_store =
          !shaft.description().first_driven && shaft.description().rotor.inertia;
      parts_[axis.load].ledger[Account::back_emf] += is_a_store ? work : 0;
    }
  }
}

void NetworkMeter::Sums::require_time() const {
  if (duration_ == 0) {
    throw std::logic_error("the meter has not seen any time pass");
  }
}

Measurement NetworkMeter::Sums::result(std::size_t axis) const {
  require_time();
  Measurement result;
  result.duration = duration_ * si::seconds;
  result.link_voltage = tallies_[Description::link_voltage].figures<Voltage>(duration_);
  const Current steady =
      has_an_ideal_link_ ? currents(Description::capacitor_current).mean : Current();
  result.supply_current =
      has_an_ideal_link_
          ? Figures<Current>{steady, std::abs(steady.value()) * si::amperes, {}, steady, steady, {}}
          : currents(Description::supply_current);
  result.capacitor_current = currents(Description::capacitor_current, steady.value());
  Ledger whole;
  for (const PartSums& part : parts_) {
    whole.add(part.ledger);
  }
  // It is lost in the switch that forces the step of current.
  whole[Account::conduction] += jump_losses_;
  whole.stored -= jump_losses_;
  result.power = whole.over(duration_);
  if (fourier_) {
    const Fourier::Sums unity = fourier_->of_unity();
    int order = 1;
    for (Current& amplitude : result.harmonics.emplace()) {
      const auto integral = harmonics_.harmonic(order) - steady.value() * unity.harmonic(order);
      amplitude = 2 * std::abs(integral) / duration_ * si::amperes;
      ++order;
    }
  }
  if (axes_.empty() && axis == 0) {
    return result;
  }
  const AxisSums& own = sums_of(axis);
  result.bridge_current = currents(own.bridge_tally);
  result.mean_load_voltage = own.load_flux / duration_ * si::volts;
  for (std::size_t phase = 0; phase < own.phases; ++phase) {
    result.phase_currents.push_back(currents(own.bridge_tally + 1 + phase));
  }
  if (own.phases == 1) {
    result.ripple_parts = own.chopped.result(result.phase_currents[0].mean.value(),
                                             tallies_[own.bridge_tally + 1].record.origin());
  }
  if (own.output) {
    result.output = own.output->result(result, steady.value());
  }
  return result;
}

const NetworkMeter::Sums::AxisSums& NetworkMeter::Sums::sums_of(std::size_t axis) const {
  require_time();
  return axes_.at(axis - only_axis_.value_or(0));
}

PowerFlow NetworkMeter::Sums::power(std::size_t axis) const {
  const std::size_t load = sums_of(axis).load;
  Ledger own = parts_[load].ledger;
  own.add(parts_[load + 1].ledger);
  return own.over(duration_);
}

std::optional<ShaftMeasurement> NetworkMeter::Sums::shaft(std::size_t axis) const {
  const auto& shaft = sums_of(axis).shaft;
  return shaft ? std::optional(shaft->result(duration_)) : std::nullopt;
}

Figures<Current> NetworkMeter::Sums::current(std::string_view name) const {
  require_time();
  for (const PartSums& part : parts_) {
    if (part.name == name && part.tally) {
      return currents(*part.tally);
    }
  }
  throw std::invalid_argument("no part named " + std::string(name) + " reports a current");
}

Power NetworkMeter::Sums::loss(std::string_view name) const {
  require_time();
  std::optional<double> lost;
  for (const PartSums& part : parts_) {  // An axis is two parts.
    lost = part.name == name ? lost.value_or(0) + part.loss : lost;
  }
  if (!lost) {
    throw std::invalid_argument("there is no part named " + std::string(name));
  }
  return *lost / duration_ * si::watts;
}

NetworkMeter::NetworkMeter(Frequency pwm, Frequency output)
    : sums_(std::make_unique<Sums>(pwm, output, std::nullopt)) {}
NetworkMeter::NetworkMeter(Frequency pwm, Frequency output, std::size_t only_axis)
    : sums_(std::make_unique<Sums>(pwm, output, only_axis)) {}
NetworkMeter::NetworkMeter(NetworkMeter&& other) noexcept = default;
NetworkMeter& NetworkMeter::operator=(NetworkMeter&& other) noexcept = default;
NetworkMeter::~NetworkMeter() = default;

void NetworkMeter::align_periods_to(Time period_start) { sums_->align_periods_to(period_start); }

void NetworkMeter::observe(const NetworkStep& step) { sums_->add(step); }

Measurement NetworkMeter::result(std::size_t axis) const { return sums_->result(axis); }

Figures<Current> NetworkMeter::current(std::string_view part) const { return sums_->current(part); }

Power NetworkMeter::loss(std::string_view part) const { return sums_->loss(part); }

Figures<Current> NetworkMeter::bridge_current() const {
  return sums_->currents(Description::bridge_current);
}

PowerFlow NetworkMeter::power(std::size_t axis) const { return sums_->power(axis); }

std::optional<ShaftMeasurement> NetworkMeter::shaft(std::size_t axis) const {
  return sums_->shaft(axis);
}

}  // namespace pwmstage
