#include "tool/output/report_impedance.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "pwmstage/bench/estimates/link_response.hpp"

namespace pwmstage {
namespace {

/// In hertz: well past the PWM frequency and every resonance, and on each of those exactly.
std::vector<double> plotted_frequencies(const theory::LinkPaths& paths,
                                        const std::vector<Frequency>& peaks, double pwm,
                                        double lowest_line) {
  std::vector<double> points{pwm / 20, pwm * 50, lowest_line};
  for (const Frequency& peak : peaks) {
    points.push_back(peak.value());
  }
  for (const auto& [resistance, inductance, capacitance] : paths) {
    if (capacitance && inductance.value() > 0) {
      points.push_back(1 / (2 * pi * std::sqrt((inductance * *capacitance).value())));
    }
  }
  const double low = *std::min_element(points.begin(), points.end()) / 5;
  const double high = *std::max_element(points.begin(), points.end()) * 5;
  constexpr int steps = 500;
  for (int step = 0; step <= steps; ++step) {
    points.push_back(low * std::pow(high / low, static_cast<double>(step) / steps));
  }
  std::sort(points.begin(), points.end());
  return points;
}

template <typename Paths>
Json magnitudes(const Paths& paths, const std::vector<double>& frequencies) {
  Json ohms = Json::array();
  for (const double hertz : frequencies) {
    ohms.push_back(std::abs(theory::impedance(paths, hertz * si::hertz).value()));
  }
  return ohms;
}

}  // namespace

Json impedance_curves(const Result& result) {
  const auto& banks = result.link.banks;
  if (banks.empty()) {
    return nullptr;
  }
  constexpr int most_lines = 200;
  constexpr double usual_pwm = 20e3;  // Where to look if the timer is stopped
  const theory::LinkPaths paths = link_paths(result);
  const std::vector<Frequency> peaks = theory::anti_resonances(paths);
  const std::vector<BridgeHarmonic> lines = bridge_harmonics(result, most_lines);
  const Time period = result.axes.front().pwm.period();
  const double pwm = period > Time() ? 1 / period.value() : usual_pwm;
  const std::vector<double> frequencies =
      plotted_frequencies(paths, peaks, pwm, lines.empty() ? pwm : lines[0].frequency.value());

  Json curves{{"frequencies", frequencies},
              {"whole", magnitudes(paths, frequencies)},
              {"peaks", Json::array()},
              {"harmonics", Json::array()},
              {"has_closed_form", bridge_point(result).has_value()}};
  for (std::size_t index = 0; index < banks.size(); ++index) {
    curves["banks"].push_back(
        Json::array({banks[index].name, magnitudes(paths[index], frequencies)}));
  }
  if (paths.size() > banks.size()) {
    curves["supply"] = magnitudes(paths.back(), frequencies);
  }
  for (const Frequency& peak : peaks) {
    curves["peaks"].push_back({peak.value(), std::abs(theory::impedance(paths, peak).value())});
  }
  for (const auto& [order, frequency, amplitude] : lines) {
    curves["harmonics"].push_back({frequency.value(), amplitude.value()});
  }
  return curves;
}

}  // namespace pwmstage
