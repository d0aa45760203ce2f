#pragma once

#include "pwmstage/network/solver/coupled_motion.hpp"
#include "pwmstage/network/solver/modal_motion.hpp"

namespace pwmstage::network {

/// How the values move over one step, whether their topology is whole or joined from blocks.
class Motion {
 public:
  /// The arguments must outlast the use of this motion. With no forcing, the driven sources stand
  /// still.
  void begin(const Topology& topology, const Values& start, double span,
             const Forcing* forcing = nullptr) {
    topology_ = &topology;
    start_ = &start;
    span_ = span;
    forcing_ = forcing;
    is_coupled_ = topology.coupling != nullptr;
    is_coupled_ ? coupled_.begin(topology, start, span, forcing)
                : modal_.begin(topology, start, span, forcing);
  }

  /// Keeps this share of the step. The forcing must already be that of the shorter one.
  void shorten(double share) {
    span_ *= share;
    is_coupled_ ? coupled_.shorten(share) : modal_.begin(*topology_, *start_, span_, forcing_);
  }

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  [[nodiscard]] const Values& start() const { return *start_; }
  [[nodiscard]] double span() const { return span_; }
  /// Of each value, from the start to the end. Zeros may follow them.
  [[nodiscard]] const Values& changes() const {
    return is_coupled_ ? coupled_.changes() : modal_.changes();
  }
  /// The most that an output strays from its start.
  [[nodiscard]] double reach(const Outputs& outputs, std::size_t row) const {
    return is_coupled_ ? outputs.values.gross(row, coupled_.reach())
                       : outputs.gains.gross(row, modal_.reach());
  }

  /// How an output rises over the step, and the most that its second derivative can be.
  struct Arc {
    double rise = 0;
    double bend = 0;
  };
  [[nodiscard]] Arc arc(const Outputs& outputs, std::size_t row) const {
    if (is_coupled_) {
      return {0, HUGE_VAL};
    }
    return {outputs.gains.dot(row, modal_.moves()), outputs.gains.gross(row, modal_.bends())};
  }
  /// The same for some rows of the gains' sizes. The topology is whole.
  void find_reaches(const PackedTable& gain_sizes, std::vector<double>& reaches) const {
    gain_sizes.apply(modal_.reach(), reaches);
  }
  /// The reach of every guard.
  void find_guard_reaches(std::vector<double>& reaches) const {
    if (!is_coupled_) {
      find_reaches(topology_->guard_reaches, reaches);
      return;
    }
    reaches.resize(topology_->changes.size());
    for (std::size_t guard = 0; guard < reaches.size(); ++guard) {
      reaches[guard] = reach(topology_->guards, guard);
    }
  }

  void fill(Wave& wave, const Outputs& outputs, std::size_t row, double sign = 1) const {
    wave.start = sign * outputs.values.dot(row, *start_);
    is_coupled_ ? coupled_.fill_rise(wave, outputs.values[row], sign)
                : modal_.fill_rise(wave, outputs.gains[row], sign);
  }
  /// The integral of a signal times exp(−jωt), with no wave made. `turn` is that factor at the
  /// step's end, less 1. Empty unless the modes give it alone. ω is that of an oscillator.
  [[nodiscard]] std::optional<Complex> fundamental(Topology::Tap tap, double omega,
                                                   Complex turn) const {
    const auto& modes = topology_->modes;
    // Another oscillator at nearly that frequency would take the digits of its own integral.
    const auto is_near = [omega](const Topology::Mode& mode) {
      return mode.speed != omega && mode.eigenvalue.real() == 0 &&
             std::abs(mode.speed - omega) < 1e-3 * omega;
    };
    if (is_coupled_ || topology_->has_moving_sources ||
        std::any_of(modes.begin(), modes.end(), is_near)) {
      return std::nullopt;
    }
    const Outputs& outputs = topology_->outputs;
    const double rise = outputs.gains.dot(tap.output, modal_.moves());
    const double end = outputs.values.dot(tap.output, *start_) + rise;
    // By parts
    const Complex rest =
        modal_.turning_slope(outputs.gains[tap.output], omega, turn) - rise - end * turn;
    return tap.sign / omega * Complex(rest.imag(), -rest.real());
  }
  [[nodiscard]] Wave wave(const Outputs& outputs, std::size_t row, double sign = 1) const {
    Wave made;
    fill(made, outputs, row, sign);
    return made;
  }
  [[nodiscard]] Wave wave(Topology::Tap tap) const {
    return wave(topology_->outputs, tap.output, tap.sign);
  }

 private:
  const Topology* topology_ = nullptr;
  const Values* start_ = nullptr;
  double span_ = 0;
  const Forcing* forcing_ = nullptr;
  bool is_coupled_ = false;
  ModalMotion modal_;
  CoupledMotion coupled_;
};

}  // namespace pwmstage::network
