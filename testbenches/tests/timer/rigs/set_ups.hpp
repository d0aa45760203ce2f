#pragma once

#include <cstdint>

#include "tests/timer/rigs/plain_timer.hpp"

namespace pwmstage::test {

// Values of CR1, less CEN.
inline constexpr std::uint32_t up = 0;
inline constexpr std::uint32_t down = cr1::dir();
inline constexpr std::uint32_t center = cr1::cms(1);

/// CCER with both pins of channel 1 on.
inline constexpr std::uint32_t both_pins = ccer::e[0]() | ccer::ne[0]();

/// CCMR with its first channel in this mode.
constexpr std::uint32_t in_mode(CompareMode mode) {
  return ccmr::ocm[0](static_cast<std::uint32_t>(mode));
}

constexpr std::uint32_t triggering_on(TriggerSource source) {
  return cr2::mms(static_cast<std::uint32_t>(source));
}

/// Channel 1 in this mode, with no flag set, at the start of its first period. `more` is written
/// before UG.
inline PlainTimer running_in(CompareMode mode, std::uint32_t control, std::uint32_t arr,
                             std::uint32_t ccr, std::initializer_list<RegisterWrite> more = {}) {
  PlainTimer timer{{Register::cr1, control}, {Register::arr, arr}, {Register::ccr1, ccr}};
  timer.write(Register::ccmr1, in_mode(mode));
  for (const auto& [target, value] : more) {
    timer.write(target, value);
  }
  timer.write(Register::egr, egr::ug());
  timer.write(Register::sr, 0);
  timer.write(Register::cr1, control | cr1::cen());
  timer.run_for(1);
  return timer;
}

inline PlainTimer running_pwm(std::uint32_t control, std::uint32_t arr, std::uint32_t ccr,
                              std::initializer_list<RegisterWrite> more = {}) {
  return running_in(CompareMode::pwm1, control, arr, ccr, more);
}

/// Channel 1 with its reference forced active and MOE set, long after any dead time.
inline PlainTimer forced_active(std::uint32_t ccer_value, std::uint32_t bdtr_value,
                                std::uint32_t cr2_value = 0) {
  PlainTimer timer{{Register::ccmr1, in_mode(CompareMode::force_active)},
                   {Register::ccer, ccer_value},
                   {Register::cr2, cr2_value},
                   {Register::bdtr, bdtr_value | bdtr::moe()}};
  timer.run_for(5000);
  return timer;
}

}  // namespace pwmstage::test
