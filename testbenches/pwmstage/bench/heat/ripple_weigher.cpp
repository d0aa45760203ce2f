#include "pwmstage/bench/heat/ripple_weigher.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage {
namespace {

double weight_at(const std::vector<CurvePoint>& multipliers, Frequency frequency) {
  const double factor = multiplier_at(multipliers, frequency);
  return 1 / (factor * factor);
}

/// What lies above the spectrum's lines is taken to fall as an edge's harmonics do, as 1/f².
double weight_above(const std::vector<CurvePoint>& multipliers, Frequency from) {
  constexpr int steps = 16;
  double sum = 0;
  for (int step = 0; step < steps; ++step) {
    sum += weight_at(multipliers, from * (steps / (step + 0.5)));
  }
  return sum / steps;
}

Time span_for(const Scenario& scenario, Time length) {
  double least = 0.25;
  for (const CapacitorPart& part : scenario.capacitors) {
    least = part.multipliers.empty() ? least : std::max(least, 25 / part.multipliers.front().at);
  }
  return length / std::max(std::floor(length.value() / std::min(least, 1.0)), 1.0);
}

double root_of_ratio(double weighted, double plain) {
  return plain > 0 && weighted > 0 ? std::sqrt(weighted / plain) : 1;
}

}  // namespace

double multiplier_at(const std::vector<CurvePoint>& multipliers, Frequency frequency) {
  const double hertz = frequency.value();
  if (hertz >= multipliers.back().at || hertz <= multipliers.front().at) {
    return (hertz >= multipliers.back().at ? multipliers.back() : multipliers.front()).share;
  }
  const auto above =
      std::partition_point(multipliers.begin(), multipliers.end(),
                           [hertz](const CurvePoint& each) { return each.at < hertz; });
  const CurvePoint& below = *std::prev(above);
  return below.share +
         (above->share - below.share) * std::log(hertz / below.at) / std::log(above->at / below.at);
}

RippleWeigher::RippleWeigher(const Scenario& scenario, const Network& network, Time length,
                             Frequency pwm)
    : scenario_(scenario), pwm_(pwm), span_(span_for(scenario, length)) {
  const bool is_ideal = !scenario.link.lumped();
  const Frequency most = pwm.value() > 0 ? 32.0 * pwm : 1e6 * si::hertz;
  std::vector<Weighing*> of_the_bridges;
  Frequency highest_of_all;
  for (std::size_t bank = 0; bank < scenario.capacitors.size(); ++bank) {
    const std::vector<CurvePoint>& multipliers = scenario.capacitors[bank].multipliers;
    if (multipliers.empty()) {
      continue;
    }
    const Frequency highest = std::min(multipliers.back().at * si::hertz, most);
    add_channel(network.signal(scenario.capacitors.size() == 1
                                   ? "capacitor_current"
                                   : scenario.link.banks[bank].part_name() + ".current"),
                {&weighings_.emplace_back(Weighing{bank, &RippleWeight::own, is_ideal})}, highest);
    if (scenario.leaves_out(Key::supply_inductance)) {
      of_the_bridges.push_back(
          &weighings_.emplace_back(Weighing{bank, &RippleWeight::bridge, true}));
      highest_of_all = std::max(highest_of_all, highest);
    }
  }
  if (!of_the_bridges.empty()) {
    add_channel(network.signal("bridge_current"), of_the_bridges, highest_of_all);
  }
}

void RippleWeigher::add_channel(SignalId signal, const std::vector<Weighing*>& weighings,
                                Frequency highest) {
  const auto take_all = [this, weighings](const Spectrum& spectrum) {
    for (Weighing* weighing : weighings) {
      take(spectrum, *weighing);
    }
  };
  channels_.push_back({signal, SpectrumAnalyser(span_, highest, take_all)});
}

void RippleWeigher::observe(const NetworkStep& step) {
  for (Channel& channel : channels_) {
    channel.analyser.add(network::StepAccess::stepper(step).wave(channel.signal.index),
                         step.duration().value());
  }
}

void RippleWeigher::take(const Spectrum& spectrum, Weighing& weighing) const {
  const std::vector<CurvePoint>& multipliers = scenario_.capacitors[weighing.bank].multipliers;
  Sums sums = weighing.marks.back();
  Frequency frequency;
  for (const double square : spectrum.squares) {
    sums.plain += square;
    sums.weighted += square * weight_at(multipliers, frequency);
    frequency += spectrum.spacing;
  }
  sums.plain += spectrum.rest;
  sums.weighted += spectrum.rest * weight_above(multipliers, std::max(frequency, pwm_));
  sums.mean += spectrum.mean;
  ++sums.spans;
  weighing.marks.push_back(sums);

  const double a_second = std::ceil(1 / span_.value());
  if (sums.spans - weighing.marks.front().spans == a_second) {
    const auto [plain, weighted] = squares(weighing, weighing.marks.front(), sums);
    weighing.worst_plain = std::max(weighing.worst_plain, plain);
    weighing.worst_weighted = std::max(weighing.worst_weighted, weighted);
    weighing.marks.pop_front();
  }
}

std::pair<double, double> RippleWeigher::squares(const Weighing& weighing, const Sums& from,
                                                 const Sums& to) const {
  const double spans = std::max(to.spans - from.spans, 1.0);
  const double mean = weighing.drops_the_mean ? (to.mean - from.mean) / spans : 0;
  const double plain = (to.plain - from.plain) / spans;
  const double ripple = plain - mean * mean;
  return {ripple > 1e-12 * plain ? ripple : 0,
          (to.weighted - from.weighted) / spans -
              mean * mean * weight_at(scenario_.capacitors[weighing.bank].multipliers, {})};
}

std::vector<RippleWeight> RippleWeigher::finish() {
  for (Channel& channel : channels_) {
    channel.analyser.finish();
  }
  std::vector<RippleWeight> weights(scenario_.capacitors.size());
  for (const Weighing& weighing : weighings_) {
    const auto [plain, weighted] = squares(weighing, {}, weighing.marks.back());
    weights[weighing.bank].*weighing.member = root_of_ratio(weighted, plain);
  }
  return weights;
}

std::vector<RippleWeight> RippleWeigher::of_the_worst_second() const {
  std::vector<RippleWeight> weights(scenario_.capacitors.size());
  for (const Weighing& weighing : weighings_) {
    weights[weighing.bank].*weighing.member =
        root_of_ratio(weighing.worst_weighted, weighing.worst_plain);
  }
  return weights;
}

}  // namespace pwmstage
