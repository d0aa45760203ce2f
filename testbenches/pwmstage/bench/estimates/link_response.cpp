#include "pwmstage/bench/estimates/link_response.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pwmstage {
namespace {

/// What the bridge must draw at a frequency, for the banks together to carry `in_banks`.
Current drawn_for(Current in_banks, Frequency frequency, const Result& result) {
  const auto shares = theory::current_shares(link_paths(result), frequency);
  const auto banks = static_cast<std::ptrdiff_t>(result.link.banks.size());
  const double share =
      std::abs(std::accumulate(shares.begin(), shares.begin() + banks, std::complex<double>()));
  // A ring that the bridge did not cause is in the banks' spectrum too.
  return std::min(in_banks / std::max(share, 1e-6),
                  std::sqrt(2.0) * result.measured.bridge_current.ripple_rms);
}

}  // namespace

theory::LinkPaths link_paths(const Result& result) {
  theory::LinkPaths paths;
  for (const auto& [name, bank] : result.link.banks) {
    paths.push_back({bank.esr, bank.esl, bank.capacitance_at(result.measured.link_voltage.mean)});
  }
  const Supply& supply = result.link.supply;
  if (supply.sinks_current || result.measured.supply_current.max.value() > 1e-9) {
    paths.push_back({supply.resistance, supply.inductance, std::nullopt});
  }
  return paths;
}

bool load_keeps_its_sign(const Result& result) {
  const Figures<Current>& load = result.measured.phase_currents[0];
  return load.min.value() > 0 || load.max.value() < 0;
}

std::optional<theory::OperatingPoint> bridge_point(const Result& result) {
  const auto& failed = result.predicted.failed_assumptions;
  const bool holds = std::all_of(failed.begin(), failed.end(), [](const FailedAssumption& each) {
    return each.reach <= FailedAssumption::Reach::capacitor_and_link;
  });
  std::optional<theory::OperatingPoint> point = holds ? result.predicted.fixed_point : std::nullopt;
  if (point && load_keeps_its_sign(result)) {
    const double dead = std::copysign(1.0, point->load_current.value()) *
                        result.axes[0].pwm.lost_clocks() /
                        static_cast<double>(result.axes[0].pwm.period_clocks);
    const auto moved = [](double duty, double change) {
      return duty > 0 && duty < 1 ? std::clamp(duty + change, 0.0, 1.0) : duty;
    };
    point->duty_a = moved(point->duty_a, -dead);
    point->duty_b = moved(point->duty_b, dead);
  }
  return point;
}

std::vector<BridgeHarmonic> bridge_harmonics(const Result& result, int last_order) {
  std::vector<BridgeHarmonic> lines;
  const Measurement& measured = result.measured;
  if (measured.output && result.axes[0].bridge.phases() == 1) {
    const Frequency twice = 2.0 * result.axes[0].pwm.output_frequency.value();
    lines.push_back(
        {0, twice, drawn_for(std::sqrt(2.0) * measured.output->low_frequency_rms, twice, result)});
  }
  const auto point = bridge_point(result);
  const int measured_orders = measured.harmonics ? static_cast<int>(pwm_harmonics) : 0;
  for (int order = 1; order <= (point ? last_order : measured_orders); ++order) {
    const Frequency frequency = static_cast<double>(order) / result.axes[0].pwm.period();
    lines.push_back({order, frequency,
                     point ? theory::capacitor_harmonic(*point, order)
                           : drawn_for(measured.harmonics->at(static_cast<std::size_t>(order - 1)),
                                       frequency, result)});
  }
  return lines;
}

}  // namespace pwmstage
