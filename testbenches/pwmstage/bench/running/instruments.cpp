#include "pwmstage/bench/running/instruments.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage {
namespace {

bool has_esl(const NamedBank& named) { return named.bank.esl.value() > 0; }

std::string own_voltage(const NamedBank& named) { return named.part_name() + ".voltage"; }

std::vector<std::string> watched_signals(const Scenario& scenario) {
  std::vector<std::string> signals;
  for (const NamedBank& bank : scenario.initial.link.banks) {
    if (has_esl(bank)) {
      signals.push_back(own_voltage(bank));
    }
  }
  for (std::size_t axis = 0; scenario.duration && axis < scenario.axis_count(); ++axis) {
    if (scenario.axis(axis).initial.rotor) {
      signals.push_back(part_name_of(scenario.axis(axis)) + ".speed");
    }
  }
  return signals;
}

std::vector<std::string> consumers(const Scenario& scenario) {
  std::vector<std::string> parts;
  if (scenario.duration && scenario.initial.link.brake) {
    parts.emplace_back("brake");
  }
  if (scenario.duration && scenario.initial.link.clamp) {
    parts.emplace_back("clamp");
  }
  return parts;
}

}  // namespace

StageMeter::StageMeter(const Start& start, Frequency pwm, Frequency output)
    : NetworkMeter(pwm, output),
      has_axes_(!start.scenario.axes.empty()),
      link_(start.scenario.initial.link) {}

Measurement StageMeter::totals() const {
  Measurement measured = result();
  if (has_axes_) {
    measured.bridge_current = bridge_current();
    measured.ripple_parts.reset();
  }
  return measured;
}

Measurement StageMeter::axis_result(std::size_t axis) const {
  Measurement measured = result(axis);
  measured.power = power(axis);
  return measured;
}

LinkMeasurement StageMeter::axis_parts(std::size_t axis) const {
  LinkMeasurement measured;
  measured.shaft = shaft(axis);
  return measured;
}

LinkMeasurement StageMeter::link_result(const Measurement& whole) const {
  LinkMeasurement measured = has_axes_ ? LinkMeasurement() : axis_parts(0);
  for (const NamedBank& bank : link_.banks) {
    measured.bank_currents.push_back(link_.banks.size() == 1 ? whole.capacitor_current
                                                             : current(bank.part_name()));
  }
  if (link_.brake) {
    measured.brake_loss = loss("brake");
  }
  if (link_.clamp) {
    measured.clamp_loss = loss("clamp");
  }
  return measured;
}

SpectrumMeter::SpectrumMeter(const Start& start, Time length, Frequency pwm) {
  std::vector<std::string> names{"capacitor_current"};
  const std::vector<NamedBank>& banks = start.scenario.initial.link.banks;
  for (std::size_t bank = 0; banks.size() > 1 && bank < banks.size(); ++bank) {
    names.push_back(banks[bank].part_name() + ".current");
  }
  for (const std::string& name : names) {
    signals_.push_back(start.network.signal(name));
    analysers_.emplace_back(length, 32.0 * pwm,
                            [this](const Spectrum& spectrum) { spectra_.push_back(spectrum); });
  }
}

void SpectrumMeter::observe(const NetworkStep& step) {
  for (std::size_t index = 0; index < signals_.size(); ++index) {
    analysers_[index].add(network::StepAccess::stepper(step).wave(signals_[index].index),
                          step.duration().value());
  }
}

std::vector<Spectrum> SpectrumMeter::finish() {
  for (SpectrumAnalyser& analyser : analysers_) {
    analyser.finish();
  }
  return std::move(spectra_);
}

bool RunRecords::are_wanted(const Start& start) {
  const std::vector<NamedBank>& banks = start.scenario.initial.link.banks;
  return start.scenario.duration || std::any_of(banks.begin(), banks.end(), has_esl);
}

RunRecords::RunRecords(const Start& start)
    : NetworkRecords(start.network, start.scenario.duration.has_value(),
                     watched_signals(start.scenario), consumers(start.scenario)),
      scenario_(start.scenario) {}

std::optional<Extremes<Speed>> RunRecords::speeds(std::size_t axis) const {
  if (!scenario_.axis(axis).initial.rotor) {
    return std::nullopt;
  }
  const auto [max, min, max_at, min_at] = extremes(part_name_of(scenario_.axis(axis)) + ".speed");
  return Extremes<Speed>{Speed::from_value(max), Speed::from_value(min), max_at, min_at};
}

LinkRecords RunRecords::link_records() const {
  const LinkParts& link = scenario_.initial.link;
  LinkRecords records;
  for (const NamedBank& bank : link.banks) {
    auto& peak = records.bank_peaks.emplace_back();
    if (has_esl(bank)) {
      peak = extremes(own_voltage(bank)).max * si::volts;
    }
  }
  if (scenario_.duration && link.brake) {
    records.brake_energy = energy("brake");
  }
  if (scenario_.duration && link.clamp) {
    records.clamp_energy = energy("clamp");
  }
  return records;
}

}  // namespace pwmstage
