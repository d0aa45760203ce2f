#include "pwmstage/bench/estimates/resonance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "pwmstage/bench/estimates/link_response.hpp"

namespace pwmstage {
namespace {

constexpr double notable_gain = 1.25;
constexpr int most_orders = 20'000;

/// The lines that are known, and past them the 1/k that any chopped current has. Modulation spreads
/// each line into sidebands, so that there the 1/k stands for them all.
std::vector<BridgeHarmonic> harmonics_to(int last_order, const Result& result) {
  std::vector<BridgeHarmonic> lines = bridge_harmonics(result, last_order);
  if (result.axes[0].pwm.output_frequency) {
    lines.resize(!lines.empty() && lines[0].order == 0 ? 1 : 0);
  }
  const bool is_centered = result.axes[0].pwm.is_centered;
  const int stride = is_centered && result.axes[0].bridge.phases() == 1 ? 2 : 1;
  const double strongest_order = is_centered ? 2 : 1;
  for (int order = (lines.empty() ? 0 : lines.back().order) + stride; order <= last_order;
       order += stride) {
    const double ratio = order / strongest_order;
    lines.push_back({order, static_cast<double>(order) / result.axes[0].pwm.period(),
                     std::min(ratio, 1 / ratio) * result.measured.bridge_current.ripple_rms});
  }
  return lines;
}

const BridgeHarmonic& strongest_of(const std::vector<BridgeHarmonic>& lines) {
  return *std::max_element(lines.begin(), lines.end(),
                           [](auto& a, auto& b) { return a.amplitude < b.amplitude; });
}

/// A harmonic, and the bank that carries most of it.
struct Meeting {
  BridgeHarmonic harmonic;
  std::size_t bank;
  double gain;
  bool is_strong = false;

  [[nodiscard]] Current added() const { return (gain - 1) * harmonic.amplitude; }
};

Meeting meeting_of(const BridgeHarmonic& harmonic, const theory::LinkPaths& paths) {
  const auto shares = theory::current_shares(paths, harmonic.frequency);
  Meeting meeting{harmonic, 0, 0};
  for (std::size_t index = 0; index < paths.size(); ++index) {
    if (paths[index].capacitance && std::abs(shares[index]) > meeting.gain) {
      meeting = {harmonic, index, std::abs(shares[index])};
    }
  }
  return meeting;
}

/// What the circulating current takes: the most inductive path, and the most capacitive bank.
std::pair<std::size_t, std::size_t> loop_at(Frequency frequency, const theory::LinkPaths& paths,
                                            std::size_t banks) {
  std::vector<double> susceptances;
  for (const theory::LinkPath& path : paths) {
    susceptances.push_back((1.0 / theory::impedance(path, frequency).value()).imag());
  }
  const auto first = susceptances.begin();
  return {std::min_element(first, susceptances.end()) - first,
          std::max_element(first, first + static_cast<std::ptrdiff_t>(banks)) - first};
}

Resonance describe(const Meeting& meeting, std::optional<Frequency> peak,
                   const theory::LinkPaths& paths, const Result& result) {
  const auto& banks = result.link.banks;
  const auto& [order, frequency, amplitude] = meeting.harmonic;
  const auto [coil, store] = loop_at(peak.value_or(frequency), paths, banks.size());
  if (!peak || banks.size() == 1) {  // The loop's own frequency, which loss does not move
    const Inductance loop = paths[coil].inductance + paths[store].inductance;
    peak = si::hertz / (2 * pi * std::sqrt((loop * paths[store].capacitance.value()).value()));
  }
  const char* leads = result.link.mains ? "the mains' lines" : "the supply's leads";
  if (banks.size() == 1) {
    return {
        fmt::format("{} resonate with the capacitor at {}, near the {}harmonic at {}, and "
                    "multiply it by {:.1f}",
                    leads, roughly(peak->value(), Unit::hertz), meeting.is_strong ? "strong " : "",
                    roughly(frequency.value(), Unit::hertz), meeting.gain),
        meeting.is_strong, true};
  }
  return {
      fmt::format("{} and the capacitance of {} have an anti-resonance at {}, which multiplies "
                  "{}, at {}, by {:.1f} in {}",
                  coil < banks.size() ? "the ESL of " + banks[coil].name : leads,
                  banks.at(store).name, roughly(peak->value(), Unit::hertz),
                  order == 0 ? "twice the output frequency" : fmt::format("harmonic {}", order),
                  roughly(frequency.value(), Unit::hertz), meeting.gain, banks[meeting.bank].name),
      meeting.is_strong, coil == banks.size()};
}

/// Its index, or 0 if there is none.
std::size_t nearest_peak(const std::vector<Frequency>& peaks, Frequency frequency) {
  const auto distance = [&](Frequency peak) {
    return std::abs(std::log((peak / frequency).value()));
  };
  return static_cast<std::size_t>(
      std::min_element(peaks.begin(), peaks.end(),
                       [&](Frequency a, Frequency b) { return distance(a) < distance(b); }) -
      peaks.begin());
}

}  // namespace

std::vector<Resonance> resonances(const Result& result) {
  if (result.link.banks.empty() || result.axes[0].pwm.period_clocks == 0 ||
      result.measured.bridge_current.ripple_rms.value() < 1e-9) {
    return {};
  }
  const theory::LinkPaths paths = link_paths(result);
  const std::vector<Frequency> peaks = theory::anti_resonances(paths);
  const double last_peak = peaks.empty() ? 0 : (peaks.back() * result.axes[0].pwm.period()).value();
  const std::vector<BridgeHarmonic> lines = harmonics_to(
      static_cast<int>(std::min<double>(pwm_harmonics + 2 * last_peak, most_orders)), result);
  const Current strongest = strongest_of(lines).amplitude;

  std::map<std::size_t, Meeting> by_peak;
  for (const BridgeHarmonic& line : lines) {
    Meeting meeting = meeting_of(line, paths);
    if (meeting.gain >= notable_gain && meeting.added() > 1e-3 * strongest) {
      Meeting& worst = by_peak.emplace(nearest_peak(peaks, line.frequency), meeting).first->second;
      const bool is_strong =
          worst.is_strong || meeting.added() > 0.25 * strongest ||
          (line.order <= static_cast<int>(pwm_harmonics) && line.amplitude > 0.1 * strongest);
      worst = meeting.added() > worst.added() ? meeting : worst;
      worst.is_strong = is_strong;
    }
  }

  std::vector<std::pair<std::size_t, Meeting>> ranked(by_peak.begin(), by_peak.end());
  std::sort(ranked.begin(), ranked.end(), [](auto& a, auto& b) {
    return std::pair(a.second.is_strong, a.second.added()) >
           std::pair(b.second.is_strong, b.second.added());
  });
  std::vector<Resonance> found;
  found.reserve(ranked.size());
  for (const auto& [peak, meeting] : ranked) {
    found.push_back(describe(meeting, peaks.empty() ? std::nullopt : std::optional(peaks[peak]),
                             paths, result));
  }
  return found;
}

Frequency strongest_harmonic(const Result& result) {
  return strongest_of(harmonics_to(pwm_harmonics, result)).frequency;
}

}  // namespace pwmstage
