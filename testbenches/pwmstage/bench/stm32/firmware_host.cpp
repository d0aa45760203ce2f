#include "pwmstage/bench/stm32/firmware_host.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/unit.hpp"
#include "pwmstage/control/hall_sensors.hpp"

namespace pwmstage {
namespace {

static_assert(PWMSTAGE_CCR1 == static_cast<int>(Register::ccr1) &&
              PWMSTAGE_DMAR == static_cast<int>(register_map.back().id));

constexpr int max_returns_with_line_high = 1000;
constexpr int max_writes_in_a_hook = 100'000;

/// Firmware's calls carry no context, as on a real chip.
FirmwareHost* host = nullptr;

}  // namespace

FirmwareHost::FirmwareHost(const Axis& axis, RegisterAudit& audit)
    : setup_(*axis.firmware),
      initial_(axis.initial),
      audit_(audit),
      library_(setup_.library),
      adc_(setup_.adc_bits, setup_.current_range, setup_.voltage_range),
      unasked_(axis.final_conditions().parameters) {
  mcu_.read = [](std::uint32_t offset) {
    return host->accepts_offset(offset) ? host->plant_->timer().read(static_cast<Register>(offset))
                                        : 0;
  };
  mcu_.write = [](std::uint32_t offset, std::uint32_t value) {
    if (host->accepts_offset(offset)) {
      host->write(static_cast<Register>(offset), value);
    }
  };
  mcu_.adc = [](std::uint32_t channel) {
    return host->accepts_channel(channel) ? host->read_adc(channel) : 0;
  };
  mcu_.adc_step = [](std::uint32_t channel) {
    return host->accepts_channel(channel) ? host->adc_.step(channel) : 0;
  };
  mcu_.parameter = [](const char* name, double fallback) {
    const FirmwareParameters& parameters = *host->parameters_;
    if (!host->unasked_.empty()) {
      host->unasked_.erase(lower_case(name));
    }
    auto found = parameters.find(std::string_view(name));
    found = found != parameters.end() ? found : parameters.find(lower_case(name));
    return found == parameters.end() ? fallback : found->second;
  };
  mcu_.time = [] { return time_of(host->now_).value(); };
  mcu_.clock = axis.clock.value();
  mcu_.halls = [] {
    const Angle angle = host->read_shaft(true, "the Hall signals").angle;
    return std::uint32_t{sector_of(host->initial_.rotor.value_or(Rotor{}), angle).halls()};
  };
  mcu_.rotor_angle = [] {
    const double turns = host->read_shaft(false, "the rotor's angle").angle.value() / (2 * pi);
    return 2 * pi * (turns - std::floor(turns));
  };
  mcu_.rotor_speed = [] { return host->read_shaft(false, "the rotor's speed").speed.value(); };
}

Clocks FirmwareHost::step(Instant now, Clocks upcoming, const FirmwareParameters& parameters,
                          Plant& plant) {
  host = this;
  plant_ = &plant;
  parameters_ = &parameters;
  now_ = now;
  const TimerCore& timer = plant.timer();
  follow_trigger();
  if (!std::exchange(is_started_, true)) {
    library_.init(mcu_);
    throw_complaint();
    follow_trigger();
  }
  if (handler_due_ == never && timer.interrupt()) {
    handler_due_ = upcoming + setup_.latency;
  }
  if (handler_due_ <= timer.now()) {
    run_handler();
  }
  return handler_due_;
}

void FirmwareHost::add_warnings(const Axis& axis, Findings& warnings) const {
  // With MMS at its reset value, the UG of a set-up makes one pulse. A loop may also sample only
  // now and then, but hardly less than once in the second half of a run.
  constexpr int many = 8;
  const Instant sampled = last_sample_.value_or(0);
  if (last_read_ && (!last_sample_ || (sampled == 0 && *last_read_ > 0 && stale_hooks_ > 2) ||
                     (stale_hooks_ > many && sampled < *last_read_ / 2))) {
    warnings.push_back(
        {Topic::firmware_input,
         fmt::format("the firmware read the ADC, but the trigger output never rose{}: select it "
                     "with MMS in CR2",
                     !last_sample_ ? ""
                     : sampled == 0
                         ? " after the set-up"
                         : " after " + engineering(time_of(sampled).value(), Unit::second))});
  }
  for (const auto& [has_clipped, key] :
       {std::pair(has_read_clipped_current_, Key::firmware_current_range),
        std::pair(has_read_clipped_voltage_, Key::firmware_voltage_range)}) {
    if (has_clipped) {  // A range that was given clips on the board too.
      warnings.push_back({axis.leaves_out(key) ? Topic::firmware_input : Topic::adc_clipped,
                          fmt::format("the firmware read a value beyond {}, which the ADC clipped",
                                      info(key).name)});
    }
  }
  for (const auto& [name, value] : unasked_) {
    warnings.push_back(
        {Topic::firmware_input, fmt::format("the firmware never asked for firmware.parameters.{}: "
                                            "check its spelling, or leave it out",
                                            name)});
  }
}

void FirmwareHost::write(Register target, std::uint32_t value) {
  if (++writes_in_hook_ > max_writes_in_a_hook) {
    NativeLibrary::stop_endless_hook();
  }
  audit_.write(*plant_, target, value);
}

std::int32_t FirmwareHost::read_adc(std::uint32_t channel) {
  stale_hooks_ += std::exchange(last_read_, now_) == now_ ? 0 : 1;
  (channel == PWMSTAGE_ADC_LINK_VOLTAGE ? has_read_clipped_voltage_ : has_read_clipped_current_) |=
      adc_.is_clipped(channel);
  return adc_.code(channel);
}

ShaftState FirmwareHost::read_shaft(bool needs_three_phases, const char* what) {
  if (needs_three_phases ? !initial_.has_three_phase_rotor() : !initial_.rotor) {
    complaint_ = fmt::format("the firmware read {}, but there is no {}[motor]", what,
                             needs_three_phases ? "three-phase " : "");
    return {};
  }
  try {
    return plant_->read_shaft();
  } catch (const std::exception& error) {  // The circuit catches up first, and may fail.
    complaint_ = error.what();
    return {};
  }
}

void FirmwareHost::run_handler() {
  // A trace holds each write until the circuit has caught up with it.
  writes_since_catching_up_ += std::exchange(writes_in_hook_, 0);
  if (writes_since_catching_up_ > max_writes_in_a_hook) {
    writes_since_catching_up_ = 0;
    plant_->network();
  }
  library_.interrupt(mcu_);
  throw_complaint();
  follow_trigger();
  const TimerCore& timer = plant_->timer();
  handler_due_ = timer.interrupt() ? timer.now() + std::max<Clocks>(setup_.latency, 1) : never;
  returns_with_line_high_ = timer.interrupt() ? returns_with_line_high_ + 1 : 0;
  if (returns_with_line_high_ == max_returns_with_line_high) {
    throw std::runtime_error(fmt::format(
        "the firmware's interrupt handler never clears its flag: by {} it had returned "
        "{} times in a row with SR & DIER = {:#06x}. Write 0 to that bit of SR, or, while a break "
        "lasts, clear BIE",
        engineering(time_of(now_).value(), Unit::second), max_returns_with_line_high,
        timer.read(Register::sr) & timer.read(Register::dier)));
  }
}

void FirmwareHost::follow_trigger() {
  if (adc_.is_triggered_by(plant_->timer().trigger())) {
    adc_.sample(plant_->read_sensors());
    last_sample_ = now_;
    stale_hooks_ = 0;
  }
}

bool FirmwareHost::accepts_offset(std::uint32_t offset) {
  const bool exists =
      offset % register_stride == 0 && offset / register_stride < register_map.size();
  if (!exists) {
    complaint_ =
        fmt::format("the firmware used offset {:#x}, where the timer has no register", offset);
  }
  return exists;
}

bool FirmwareHost::accepts_channel(std::uint32_t channel) {
  if (channel >= Adc::channels) {
    complaint_ = fmt::format("the firmware read ADC channel {}, which does not exist", channel);
  }
  return channel < Adc::channels;
}

void FirmwareHost::throw_complaint() const {
  if (!complaint_.empty()) {
    throw std::runtime_error(complaint_);
  }
}

}  // namespace pwmstage
