#pragma once

#include <cstdint>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

enum class Alignment : std::uint8_t { center, edge };

/// The PSC and ARR that come nearest to a wanted frequency.
///
///     const auto base = TimeBase::nearest(168e6 * si::hertz, 20e3 * si::hertz, Alignment::center);
///     base.auto_reload;       // 4200
///     base.compare_for(0.7);  // 2940
struct TimeBase {
  Alignment alignment = Alignment::center;
  std::uint16_t prescaler = 0;
  std::uint16_t auto_reload = 0;

  /// Takes the smallest prescaler that fits. Throws std::out_of_range, stating the limit, for a
  /// frequency that the timer cannot make.
  static TimeBase nearest(Frequency clock, Frequency wanted, Alignment alignment);

  /// The compare value that gives 100 % duty.
  [[nodiscard]] std::uint32_t full_scale() const;
  [[nodiscard]] Clocks period() const;
  /// Rounds to the nearest, halves up. The duty is clamped to 0 to 1.
  [[nodiscard]] std::uint16_t compare_for(double duty) const;
};

/// A dead time as the registers hold it.
struct DeadTimeCode {
  std::uint8_t ckd = 0;
  std::uint8_t dtg = 0;

  /// The shortest that is no shorter than `wanted`, at the smallest CKD that reaches it. Throws
  /// std::out_of_range, stating the limit, if none does.
  static DeadTimeCode at_least(Frequency clock, Time wanted);

  [[nodiscard]] Clocks clocks() const;
};

}  // namespace pwmstage
