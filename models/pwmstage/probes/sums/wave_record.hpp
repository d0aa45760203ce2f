#pragma once

#include <array>
#include <cmath>

#include "pwmstage/network/solver/shaft.hpp"
#include "pwmstage/network/solver/wave_search.hpp"
#include "pwmstage/probes/sums/step_waves.hpp"

namespace pwmstage::sums {

/// A signal's greatest and least value so far, and when it first reached each. They are kept about
/// its first value, so that a small ripple on a large mean keeps its digits.
class WaveRecord {
 public:
  /// A record is beaten only by more than `resolution` of the signal's size.
  explicit WaveRecord(double resolution = 0) : resolution_(resolution) {}

  /// `is_a_repeat()` says whether it has seen a step just like this one. It is asked only where
  /// bounds do not settle the matter.
  template <typename IsARepeat>
  void add(StepWaves& waves, StepWaves::Tap tap, const network::Motion& motion, double time,
           const IsARepeat& is_a_repeat) {
    const network::Outputs& outputs = motion.topology().outputs;
    const auto peak_of = [&](double side, double needed) -> std::optional<network::Peak> {
      const auto [plain_rise, bend] = motion.arc(outputs, tap.output);
      const double rise = side * tap.sign * plain_rise;
      const network::Peak end = rise > 0 ? network::Peak{rise, 1} : network::Peak{0, 0};
      if (2 * std::abs(rise) >= bend) {  // It goes only one way.
        return end.rise > needed ? std::optional(end) : std::nullopt;
      }
      return end.rise + bend / 8 <= needed || is_a_repeat()
                 ? std::nullopt
                 : peak_above(waves.output(tap), side * tap.sign, needed);
    };
    add(motion.topology().value(tap, motion.start()), motion.reach(outputs, tap.output), peak_of,
        time, motion.span());
  }

  /// Of a signal that the rotor gives.
  void add(const network::Shaft& shaft, std::size_t signal, const network::Motion& motion,
           double time) {
    const auto peak_of = [&](double side, double needed) {
      return peak_above(shaft.wave(signal, motion), side, needed);
    };
    add(shaft.value(signal, motion.topology(), motion.start()), shaft.reach(signal), peak_of, time,
        motion.span());
  }

  void add(const network::Wave& wave, double time, double span) {
    const auto peak_of = [&](double side, double needed) { return peak_above(wave, side, needed); };
    add(wave.start, HUGE_VAL, peak_of, time, span);
  }

  /// Whether a wave that strays no further than that from its start can set no record.
  [[nodiscard]] bool holds(double start, double reach) const {
    return start - origin_ + reach <= bars_[0] && origin_ - start + reach <= bars_[1];
  }

  [[nodiscard]] double origin() const { return origin_; }
  [[nodiscard]] double max() const { return origin_ + records_[0]; }
  [[nodiscard]] double min() const { return origin_ - records_[1]; }
  [[nodiscard]] double peak_to_peak() const { return records_[0] + records_[1]; }
  [[nodiscard]] double max_at() const { return times_[0]; }
  [[nodiscard]] double min_at() const { return times_[1]; }

 private:
  /// `peak_of` is asked only where the wave can reach a record.
  template <typename PeakOf>
  void add(double start, double reach, const PeakOf& peak_of, double time, double span) {
    if (holds(start, reach)) {
      return;
    }
    if (std::isnan(origin_)) {
      origin_ = start;
      times_ = {time, time};
    }
    const double margin = resolution_ * std::max(std::abs(max()), std::abs(min()));
    for (std::size_t end = 0; end < 2; ++end) {
      const double side = end == 0 ? 1 : -1;
      const double head_start = side * (start - origin_);
      const double needed = records_[end] + margin - head_start;
      if (reach <= needed) {
        continue;
      }
      if (const auto peak = peak_of(side, needed)) {
        records_[end] = head_start + peak->rise;
        times_[end] = time + peak->place * span;
      }
    }
    bars_ = {records_[0] + margin, records_[1] + margin};
  }

  double resolution_;
  double origin_ = NAN;
  std::array<double, 2> records_{};  // How far above the origin, and how far below
  std::array<double, 2> bars_{};     // What it takes to beat them
  std::array<double, 2> times_{};
};

}  // namespace pwmstage::sums
