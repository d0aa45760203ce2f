#include "tool/output/spice_gates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {
namespace {

struct GateWave {
  bool starts_closed;
  std::vector<double> changes;
  double length;
};

GateWave wave_of(const SwitchingCycle& cycle, std::size_t leg, LegState side) {
  GateWave wave{cycle.front().legs.at(leg) == side, {}, 0};
  bool is_closed = wave.starts_closed;
  for (const auto& [legs, duration] : cycle) {
    if (is_closed != (legs.at(leg) == side)) {
      is_closed = !is_closed;
      wave.changes.push_back(wave.length);
    }
    wave.length += duration.value();
  }
  return wave;
}

double shortest_stretch(const GateWave& wave, bool repeats) {
  double shortest = wave.length;
  for (std::size_t index = 1; index < wave.changes.size(); ++index) {
    shortest = std::min(shortest, wave.changes[index] - wave.changes[index - 1]);
  }
  if (repeats && !wave.changes.empty()) {
    const double last = wave.changes.size() > 1 ? wave.changes.back() : wave.length;
    shortest = std::min({shortest, last - wave.changes[0], wave.length - last + wave.changes[0]});
  }
  return shortest;
}

std::string pulse(const GateWave& wave, double edge) {
  if (wave.changes.size() > 2) {
    throw InputError("a SPICE deck cannot express a channel in toggle mode beside one in PWM mode");
  }
  const double from = wave.changes.front();
  const double to = wave.changes.size() > 1 ? wave.changes[1] : wave.length;
  return fmt::format("pulse({:d} {:d} {:.12g} {:.6g} {:.6g} {:.12g} {:.12g})", wave.starts_closed,
                     !wave.starts_closed, from, edge, edge, to - from - edge, wave.length);
}

std::string piecewise(const GateWave& wave, double edge) {
  std::string text = fmt::format("pwl(0 {:d}", wave.starts_closed);
  bool is_closed = wave.starts_closed;
  for (std::size_t index = 0; index < wave.changes.size(); ++index, is_closed = !is_closed) {
    text += fmt::format("{}{:.12g} {:d} {:.12g} {:d}", index % 2 == 0 ? "\n+ " : " ",
                        wave.changes[index], is_closed, wave.changes[index] + edge, !is_closed);
  }
  return text + ")";
}

}  // namespace

std::string gate_sources(const SwitchingCycle& cycle, std::size_t legs, const std::string& tag,
                         bool repeats, double edge) {
  // A driver's delays can leave a pulse or a gap that is shorter than a clock.
  for (std::size_t leg = 0; leg < legs; ++leg) {
    for (const LegState side : {LegState::high, LegState::low}) {
      edge = std::min(edge, 0.6 * shortest_stretch(wave_of(cycle, leg, side), repeats));
    }
  }
  std::string text;
  for (std::size_t leg = 0; leg < legs; ++leg) {
    for (const LegState side : {LegState::high, LegState::low}) {
      const GateWave wave = wave_of(cycle, leg, side);
      text += fmt::format("Vgate_{0}_{1} gate_{0}_{1} 0 {2}\n", static_cast<char>('a' + leg) + tag,
                          side == LegState::high ? "high" : "low",
                          wave.changes.empty() ? fmt::format("{:d}", wave.starts_closed)
                          : repeats            ? pulse(wave, edge)
                                               : piecewise(wave, edge));
    }
  }
  return text;
}

}  // namespace pwmstage
