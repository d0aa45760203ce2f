#include "pwmstage/bench/estimates/bank_prediction.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/estimates/link_response.hpp"
#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage {
namespace {

/// Whether dead time only moves the duties. If not, it adds slivers whose harmonics reach far.
bool keeps_its_pulses(const Result& result) {
  const theory::OperatingPoint& point = *result.predicted.fixed_point;
  const auto switches = [](double duty) { return duty > 0 && duty < 1; };
  const bool shares_an_edge = point.pulses == theory::Pulses::edge_aligned &&
                              switches(point.duty_a) && switches(point.duty_b);
  return result.axes[0].pwm.lost_clocks() == 0 ||
         (load_keeps_its_sign(result) && !shares_an_edge &&
          !result.axes[0].pwm.pattern_for(point.load_current).value().relies_on_diodes);
}

bool keeps_its_capacitance(const CapacitorBank& bank, const Figures<Voltage>& link) {
  const auto [least, most] =
      std::minmax({bank.capacitance_at(link.min), bank.capacitance_at(link.mean),
                   bank.capacitance_at(link.max)});
  return most < 1.05 * least;
}

/// What is assumed and is not so, or null.
const char* failed_assumption(const Result& result) {
  const Measurement& measured = result.measured;
  const auto& banks = result.link.banks;
  if (!result.link.supply.sinks_current && measured.supply_current.min.value() < 1e-9) {
    return "that the supply conducts throughout, but its diode stops";
  }
  if (!std::all_of(banks.begin(), banks.end(), [&](const NamedBank& each) {
        return keeps_its_capacitance(each.bank, measured.link_voltage);
      })) {
    return "a steady capacitance, but the ripple moves one by over 5 %";
  }
  if (!keeps_its_pulses(result)) {
    return "that dead time only moves the duties, but here it changes the pulses' shape";
  }
  if (!result.is_steady_state &&
      std::abs(measured.capacitor_current.mean.value()) >
          (0.02 * measured.capacitor_current.rms + result.predicted.resolution).value()) {
    return "a settled link, but it is still charging or discharging";
  }
  return nullptr;
}

}  // namespace

void predict_banks(Result& result) {
  const auto point = result.names_its_banks() ? bridge_point(result) : std::nullopt;
  if (!point) {
    return;
  }
  Prediction& predicted = result.predicted;
  if (const char* failed = failed_assumption(result)) {
    predicted.failed_assumptions.push_back(
        {FailedAssumption::Reach::banks, std::string("the banks' closed form assumes ") + failed});
    return;
  }
  predicted.bank_rms =
      theory::path_ripples(*point, result.axes[0].pwm.period(), link_paths(result));
  predicted.bank_rms.resize(result.link.banks.size());
  static const Figure& total = *find_figure("capacitor_current.rms");
  for (std::size_t bank = 0; bank < predicted.bank_rms.size(); ++bank) {
    const Current measured = result.bank_currents[bank].rms;
    const Current rms = predicted.bank_rms[bank];
    result.comparisons.push_back({&bank_figure(result.link.banks[bank].name, total),
                                  measured.value(), rms.value(),
                                  (measured - rms) / std::max(rms, predicted.resolution)});
  }
}

}  // namespace pwmstage
