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
  for (const NamedBank& bank : scenario.link.banks) {
    if (has_esl(bank)) {
      signals.push_back(own_voltage(bank));
    }
  }
  for (std::size_t axis = 0; scenario.duration && axis < scenario.axes.size(); ++axis) {
    if (scenario.axes[axis].initial.rotor) {
      signals.push_back(part_name_of(scenario.axes[axis]) + ".speed");
    }
  }
  return signals;
}

std::vector<std::string> consumers(const Scenario& scenario) {
  std::vector<std::string> parts;
  for (std::size_t index = 0; scenario.duration && index < scenario.link.parts.size(); ++index) {
    parts.push_back(scenario.link.parts[index].kind->section());
  }
  return parts;
}

}  // namespace

LinkStretch StageMeter::link_stretch() const {
  LinkStretch link{result(), {}, {}, {}};
  if (scenario_.axes.size() > 1) {
    link.measured.bridge_current = bridge_current();
    link.measured.ripple_parts.reset();
  }
  const std::vector<NamedBank>& banks = scenario_.link.banks;
  for (std::size_t bank = 0; bank < scenario_.capacitors.size(); ++bank) {
    link.bank_currents.push_back(banks.size() > 1 ? current(banks[bank].part_name())
                                                  : link.measured.capacitor_current);
  }
  for (const Part& part : scenario_.link.parts) {
    link.part_losses.push_back(loss(part.kind->section()));
  }
  return link;
}

AxisStretch StageMeter::axis_stretch(std::size_t axis, const LinkStretch& link) const {
  AxisStretch own{scenario_.axes.size() > 1 ? result(axis) : link.measured, shaft(axis)};
  if (scenario_.axes.size() > 1) {
    own.measured.power = power(axis);
  }
  return own;
}

SpectrumMeter::SpectrumMeter(const Start& start, Time length, Frequency pwm) {
  std::vector<std::string> names{"capacitor_current"};
  const std::vector<NamedBank>& banks = start.scenario.link.banks;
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

bool RunRecords::are_wanted(const Scenario& scenario) {
  return scenario.duration ||
         std::any_of(scenario.link.banks.begin(), scenario.link.banks.end(), has_esl);
}

RunRecords::RunRecords(const Start& start)
    : NetworkRecords(start.network, start.scenario.duration.has_value(),
                     watched_signals(start.scenario), consumers(start.scenario)),
      scenario_(start.scenario) {}

void RunRecords::fill(Result& result) const {
  const std::vector<NamedBank>& banks = scenario_.link.banks;
  for (std::size_t bank = 0; bank < banks.size(); ++bank) {
    if (has_esl(banks[bank])) {
      result.bank_peaks[bank] = extremes(own_voltage(banks[bank])).max * si::volts;
    }
  }
  if (!scenario_.duration) {
    return;
  }
  for (const Part& part : scenario_.link.parts) {
    result.part_energies.push_back(energy(part.kind->section()));
  }
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    result.axes[index].whole_run = NetworkRecords::result(index);
    if (const Axis& axis = scenario_.axes[index]; axis.initial.rotor) {
      const auto [max, min, max_at, min_at] = extremes(part_name_of(axis) + ".speed");
      result.axes[index].speeds = {Speed::from_value(max), Speed::from_value(min), max_at, min_at};
    }
  }
  result.whole_run = result.axes.front().whole_run;
}

}  // namespace pwmstage
