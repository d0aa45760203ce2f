#include "pwmstage/timer/timer_setup.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace pwmstage {
namespace {

constexpr double max_ticks = 65535;
constexpr double max_division = 65536;
constexpr std::uint8_t max_ckd = 2;
constexpr unsigned max_dtg = 255;

// Decimal wishes are not exact in binary, and that must not move a result by a whole step.
constexpr double noise = 1e-9;

double round_half_up(double value) { return std::floor(value + 0.5 + noise); }
double round_up(double value) { return std::ceil(value - noise); }

template <typename... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  throw std::out_of_range(message.str());
}

}  // namespace

TimeBase TimeBase::nearest(Frequency clock, Frequency wanted, Alignment alignment) {
  const bool centered = alignment == Alignment::center;
  const double sweep_rate = clock.value() / (centered ? 2 : 1);
  const double clocks = sweep_rate / wanted.value();
  const double division = std::max(1.0, round_up(clocks / max_ticks));
  if (!(clocks > 0 && division <= max_division)) {
    refuse("the lowest frequency that the timer can make from this clock is ",
           sweep_rate / max_ticks / max_division, " Hz");
  }
  if (wanted.value() > clock.value() / 2) {
    refuse("the highest frequency that the timer can make is half its clock, ", clock.value() / 2e6,
           " MHz");
  }
  const double ticks = round_half_up(clocks / division);
  return {alignment, static_cast<std::uint16_t>(division - 1),
          static_cast<std::uint16_t>(centered ? ticks : ticks - 1)};
}

std::uint32_t TimeBase::full_scale() const {
  return alignment == Alignment::center ? auto_reload : auto_reload + 1U;
}

Clocks TimeBase::period() const {
  return Clocks{full_scale()} * (prescaler + 1) * (alignment == Alignment::center ? 2 : 1);
}

std::uint16_t TimeBase::compare_for(double duty) const {
  const double ticks = round_half_up(std::clamp(duty, 0.0, 1.0) * full_scale());
  return static_cast<std::uint16_t>(std::min(ticks, max_ticks));
}

DeadTimeCode DeadTimeCode::at_least(Frequency clock, Time wanted) {
  const double clocks = round_up(wanted.value() * clock.value());
  for (std::uint8_t ckd = 0; ckd <= max_ckd; ++ckd) {
    for (unsigned dtg = 0; dtg <= max_dtg; ++dtg) {
      const DeadTimeCode code{ckd, static_cast<std::uint8_t>(dtg)};
      if (static_cast<double>(code.clocks()) >= clocks) {
        return code;
      }
    }
  }
  const Clocks longest = DeadTimeCode{max_ckd, max_dtg}.clocks();
  refuse("the longest dead time that the timer can make is ", longest, " clocks, ",
         1e6 * static_cast<double>(longest) / clock.value(), " us at this clock");
}

Clocks DeadTimeCode::clocks() const {
  Clocks units = dtg;
  if (dtg >= 0xE0) {
    units = (32 + (units & 0x1F)) * 16;
  } else if (dtg >= 0xC0) {
    units = (32 + (units & 0x1F)) * 8;
  } else if (dtg >= 0x80) {
    units = (64 + (units & 0x3F)) * 2;
  }
  return units << std::min(ckd, max_ckd);
}

}  // namespace pwmstage
