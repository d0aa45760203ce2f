#include "pwmstage/bench/checks/link_gain.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "pwmstage/bench/checks/link_response.hpp"

namespace pwmstage {
namespace {

/// One harmonic of the bridge's current.
struct Line {
  double omega;
  double square;
};

/// From the closed form. Where there is none, those of pulses that come once or twice in a period.
std::vector<std::vector<Line>> likely_spectra(const Result& result) {
  // Only banks beside one another ring far above the PWM's frequency.
  const int last_order = result.link.banks.size() > 1 ? 200 : 24;
  std::vector<std::vector<Line>> spectra;
  const auto add = [&](const RealisedPwm& pwm, int stride, const auto& amplitude_of) {
    std::vector<Line>& lines = spectra.emplace_back();
    for (int order = stride; order <= last_order && pwm.period_clocks > 0; order += stride) {
      lines.push_back({2 * pi * order / pwm.period().value(), std::pow(amplitude_of(order), 2)});
    }
  };
  if (const auto point = bridge_point(result);
      point && result.is_steady_state &&
      theory::capacitor_rms(*point) > result.predicted.resolution) {
    add(result.pwm, 1,
        [&](int order) { return theory::capacitor_harmonic(*point, order).value(); });
    return spectra;
  }
  for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
    for (const int pulses : {1, 2}) {
      add(result.axis(axis).pwm, pulses, [](int order) { return 1.0 / order; });
    }
  }
  return spectra;
}

/// The mean squares of each bank's current, then of their sum, and last of the link's voltage.
std::vector<double> squares_in(const theory::LinkPaths& paths, std::size_t banks,
                               const std::vector<Line>& lines) {
  constexpr double least_ohms = 1e-12;
  std::vector<double> squares(banks + 2);
  std::vector<std::complex<double>> admittances(paths.size());
  for (const auto& [omega, square] : lines) {
    std::complex<double> of_all;
    std::complex<double> of_the_banks;
    for (std::size_t index = 0; index < paths.size(); ++index) {
      const auto& [resistance, inductance, capacitance] = paths[index];
      const std::complex<double> ohms(
          resistance.value() + least_ohms,
          omega * inductance.value() - (capacitance ? 1 / (omega * capacitance->value()) : 0));
      of_all += admittances[index] = std::conj(ohms) / std::norm(ohms);
      of_the_banks = index < banks ? of_all : of_the_banks;
    }
    const double volts = square / std::norm(of_all);
    for (std::size_t bank = 0; bank < banks; ++bank) {
      squares[bank] += volts * std::norm(admittances[bank]);
    }
    squares[banks] += volts * std::norm(of_the_banks);
    squares[banks + 1] += volts;
  }
  return squares;
}

}  // namespace

Resistance ring_among(const theory::LinkPaths& banks) {
  double greatest = 0;
  for (const theory::LinkPath& own : banks) {
    // The banks with more capacitance are, at that speed, one inductance and one resistance.
    double inverse_henrys = 0;
    double siemens = 0;
    for (const theory::LinkPath& other : banks) {
      if (other.capacitance > own.capacitance) {
        inverse_henrys += 1 / other.inductance.value();
        siemens += 1 / other.resistance.value();
      }
    }
    if (inverse_henrys > 0 && std::isfinite(inverse_henrys)) {
      const double loop = 1 / inverse_henrys + own.inductance.value();
      const double surge = std::sqrt(loop / own.capacitance->value());
      const double theirs = 1 / siemens;
      const double ohms = own.resistance.value();
      const double damping = (theirs + ohms) / (2 * surge);
      // At the edge itself the current divides by inductance, and not by resistance.
      const double share = 1 / (inverse_henrys * loop);
      const double jump =
          share * share * ohms + std::pow(1 - share, 2) * theirs - 1 / (siemens + 1 / ohms);
      greatest = std::max(greatest, jump + share * share * surge * std::exp(-damping * pi / 2));
    }
  }
  return greatest * si::ohms;
}

Leeway gain_among(const std::vector<theory::LinkPaths>& others, const theory::LinkPaths& judged,
                  const Result& result) {
  const std::size_t banks = result.link.banks.size();
  std::vector<double> gains(banks + 2, 1);
  for (const std::vector<Line>& lines : likely_spectra(result)) {
    const std::vector<double> before = squares_in(judged, banks, lines);
    for (const theory::LinkPaths& paths : others) {
      const std::vector<double> after = squares_in(paths, banks, lines);
      for (std::size_t index = 0; index < gains.size() && !lines.empty(); ++index) {
        // What a supply with no impedance has left at zero cannot be scaled up.
        const double gain = std::sqrt(after[index] / before[index]);
        gains[index] = std::max(gains[index], gain > 1e6 ? HUGE_VAL : gain);
      }
    }
  }
  Leeway leeway;
  leeway.ripple = gains[banks];
  leeway.swing = gains[banks + 1];
  gains.resize(banks);
  leeway.bank_ripple = std::move(gains);
  return leeway;
}

}  // namespace pwmstage
