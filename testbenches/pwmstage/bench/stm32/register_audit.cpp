#include "pwmstage/bench/stm32/register_audit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace pwmstage {
namespace {

std::uint32_t enables_of(std::size_t channel) { return ccer::e[channel]() | ccer::ne[channel](); }

bool waits_for_commutation(const TimerCore& timer, std::size_t legs) {
  const std::uint32_t enables = timer.read(Register::ccer);
  bool waits = false;
  for (std::size_t leg = 0; leg < legs; ++leg) {
    const OutputControl& control = timer.output_control(leg);
    const std::uint32_t modes = timer.read(mode_register(leg));
    waits |= !ccmr::ccs[leg].is_set(modes) &&
             (ccer::e[leg].is_set(enables) != control.high.enabled ||
              ccer::ne[leg].is_set(enables) != control.low.enabled ||
              static_cast<CompareMode>(ccmr::ocm[leg].of(modes)) != timer.active_compare(leg).mode);
  }
  return waits;
}

bool waits_for_update(const TimerCore& timer, std::size_t legs) {
  bool waits = timer.read(Register::arr) != timer.active_auto_reload() ||
               timer.read(Register::psc) != timer.active_prescaler();
  for (std::size_t leg = 0; leg < legs; ++leg) {
    waits |= timer.read(compare_register(leg)) != timer.active_compare(leg).value;
  }
  return waits;
}

/// Whether the comparator asserted the break before any event did.
bool has_tripped(const Axis& axis, const AxisResult& result) {
  if (!axis.current_limit || !result.first_break || axis.initial.break_asserted) {
    return false;
  }
  return std::none_of(axis.events.begin(), axis.events.end(), [&](const Event& event) {
    return event.after.break_asserted && event.at <= *result.first_break + 1.0 / axis.clock;
  });
}

/// Says why the bridge is not switching, unless a break that was asked for is why.
void doubt_idleness(const Axis& axis, const TimerCore& timer, bool has_switched, bool is_steady,
                    AxisResult& result) {
  const std::uint32_t outputs = timer.read(Register::bdtr);
  // A scenario's own writes and events may stop a bridge that has worked.
  const bool is_meant = has_switched && !is_steady && !axis.has_firmware();
  const Topic topic = is_meant ? Topic::outputs_off : Topic::idle_bridge;
  const bool has_made_its_pulse = cr1::opm.is_set(timer.read(Register::cr1)) && !is_steady &&
                                  (has_switched || result.peak_load_current().value() > 1e-6);
  if (timer.period() == 0 && !has_made_its_pulse) {
    result.warnings.push_back(
        {topic,
         fmt::format(
             "the counter is stopped at the end: {}{}CEN in CR1 is clear, or ARR is 0",
             axis.runs_the_image ? "its clock is off in RCC, " : "",
             smcr::sms.is_set(timer.read(Register::smcr)) ? "SMCR's slave mode holds it, " : "")});
  }
  if (result.first_break && !bdtr::bke.is_set(outputs)) {
    result.warnings.push_back(
        {Topic::timer_set_up, "the break was asserted, but BKE in BDTR is not set"});
  }
  if (bdtr::moe.is_set(outputs) || bdtr::aoe.is_set(outputs)) {
    return;
  }
  const char* mend = axis.drive ? "; pwm.auto_restart = true would turn them on again" : "";
  if (has_tripped(axis, result)) {
    result.warnings.push_back(
        {Topic::tripped,
         fmt::format("protection.current_limit trips at {}, and the outputs are off at the end{}",
                     engineering(result.first_break->value(), Unit::second), mend)});
  } else if (!timer.break_active()) {
    const bool was_broken = result.first_break || sr::bif.is_set(timer.read(Register::sr));
    result.warnings.push_back(
        {topic, fmt::format("the outputs are off at the end, since MOE in BDTR is clear{}{}",
                            was_broken ? " after a break" : "", was_broken ? mend : "")});
  }
}

/// A leg may do with its diode where every leg has one switch, and some of those are low ones.
bool lacks_its_low_side(const Axis& axis, std::uint32_t enabled, std::size_t channel) {
  if (axis.drive || axis.runs_the_image || (axis.driver && axis.driver->has_one_input) ||
      ccer::ne[channel].is_set(enabled)) {
    return false;
  }
  bool has_a_low_side = false;
  bool has_a_pair = false;
  for (std::size_t leg = 0; leg < axis.initial.bridge.legs; ++leg) {
    has_a_low_side |= ccer::ne[leg].is_set(enabled);
    has_a_pair |= ccer::ne[leg].is_set(enabled) && ccer::e[leg].is_set(enabled);
  }
  return has_a_pair || !has_a_low_side;
}

}  // namespace

void RegisterAudit::write(TimerPort& port, Register target, std::uint32_t value) {
  const TimerCore& timer = port.timer();
  if (std::exchange(last_write_, timer.now()) != timer.now()) {
    look_at(timer);
  }
  port.write(target, value);
  note_write(timer, target, value);
}

void RegisterAudit::note_write(const TimerCore& timer, Register target, std::uint32_t value) {
  has_switched_ |= timer.period() > 0 && timer.output_control(0).main_enabled;
  if (target == Register::sr) {  // A 1 there means "leave it", as in ~FLAG.
    return;
  }
  if (target == Register::arr) {
    note_an_overrun(timer);
  }
  enables_written_ |= target == Register::ccer ? value : 0;
  has_commutated_ |= target == Register::egr && egr::comg.is_set(value);
  constexpr std::uint32_t half_word = 0xFFFF;
  constexpr std::uint32_t events = 0xFF;
  // DIR only reports in center mode, and DMA has a warning of its own.
  const std::uint32_t exempt = target == Register::cr1    ? cr1::dir()
                               : target == Register::dmar ? half_word
                                                          : 0;
  const std::uint32_t kept = target == Register::egr ? value & events : timer.read(target);
  const std::uint32_t lost = (value ^ kept) & ~exempt;
  if (lost == 0) {
    return;
  }
  const std::uint32_t implemented = register_map[index_of(target)].implemented;
  const std::uint32_t directions =
      target == Register::ccmr1 || target == Register::ccmr2 ? ccmr::ccs[0]() | ccmr::ccs[1]() : 0;
  const std::uint32_t main_enable = target == Register::bdtr ? bdtr::moe() : 0;
  note(Loss::too_wide, target, value, lost & ~half_word);
  note(Loss::reserved, target, value, lost & half_word & ~implemented);
  note(Loss::channel_on, target, value, lost & directions);
  note(Loss::break_active, target, value, lost & main_enable);
  note(Loss::locked, target, value, lost & implemented & ~directions & ~main_enable);
}

void RegisterAudit::note(Loss loss, Register target, std::uint32_t value, std::uint32_t bits) {
  constexpr std::array<std::string_view, 5> causes{
      "the register has no bits above 15", "they are reserved on this timer",
      "LOCK in BDTR has frozen them", "CCxS cannot change while its channel is enabled",
      "MOE cannot be set while a break lasts"};
  const auto cause = static_cast<std::size_t>(loss);
  std::uint8_t& told = losses_told_[index_of(target)];
  if (bits != 0 && (told >> cause) % 2 == 0) {
    told = static_cast<std::uint8_t>(told | 1U << cause);
    lost_.push_back(
        {Topic::dropped_bits,
         fmt::format("of the write of 0x{:04X} to {}, bits 0x{:04X} are dropped: {}", value,
                     register_map[index_of(target)].name, bits, causes.at(cause))});
  }
}

void RegisterAudit::note_an_overrun(const TimerCore& timer) {
  const std::uint32_t count = timer.read(Register::cnt);
  if (timer.period() > 0 && !cr1::dir.is_set(timer.read(Register::cr1)) &&
      count > timer.active_auto_reload() && !has_any(lost_, {Topic::pwm_timing})) {
    lost_.push_back({Topic::pwm_timing, fmt::format("ARR is set to {} with the count at {}, so the "
                                                    "counter runs on to 65535: set ARPE in CR1",
                                                    timer.active_auto_reload(), count)});
  }
}

void RegisterAudit::look_at(const TimerCore& timer) {
  for (std::size_t leg = 0; leg < max_legs; ++leg) {
    const OutputControl& control = timer.output_control(leg);
    const bool switches = control.main_enabled && timer.period() > 0;
    has_switched_ |= switches;
    if (switches && control.high.enabled && control.low.enabled) {
      least_dead_time_ =
          std::min(least_dead_time_.value_or(never), static_cast<Clocks>(control.dead_time));
    }
  }
}

void RegisterAudit::warn_of_channels(const Axis& axis, const TimerCore& timer,
                                     AxisResult& result) const {
  const std::size_t legs = result.bridge.legs;
  const std::uint32_t enabled = enables_written_ | timer.read(Register::ccer);
  for (std::size_t channel = 0; channel < timer_channels; ++channel) {
    const bool is_enabled = (enabled & enables_of(channel)) != 0;
    const bool may_trigger_an_adc = axis.runs_the_image && channel == max_legs;
    const bool times_something = may_trigger_an_adc ||
                                 dier::ccie[channel].is_set(timer.read(Register::dier)) ||
                                 cr2::mms.of(timer.read(Register::cr2)) ==
                                     static_cast<std::size_t>(TriggerSource::reference1) + channel;
    if (channel >= legs && is_enabled && !times_something) {
      result.warnings.push_back(
          {channel < max_legs ? Topic::timer_set_up : Topic::unused_key,
           fmt::format(
               "channel {} is enabled in CCER, but drives nothing: {}", channel + 1,
               channel < max_legs ? "bridge.legs is 2" : "only channels 1 to 3 reach a leg")});
    } else if (channel < legs && axis.driver && axis.driver->has_one_input &&
               !ccer::e[channel].is_set(enabled)) {
      result.warnings.push_back(
          {Topic::timer_set_up,
           fmt::format("leg {} stays low, since CCER never sets CC{}E for the driver's one input",
                       static_cast<char>('A' + channel), channel + 1)});
    } else if (channel < legs && !is_enabled && !axis.drive) {
      result.warnings.push_back(
          {Topic::timer_set_up,
           fmt::format("leg {} stays open, since CCER never enables channel {}",
                       static_cast<char>('A' + channel), channel + 1)});
    } else if (const auto [mode, compare] = timer.active_compare(channel);
               channel < legs && mode == CompareMode::frozen && compare != 0 &&
               !ccmr::ocm[channel].is_set(timer.read(mode_register(channel)))) {
      result.warnings.push_back(
          {Topic::timer_set_up,
           fmt::format("CCR{0} does nothing, since OC{0}M leaves the channel frozen: 6 is PWM",
                       channel + 1)});
    } else if (channel < legs && compare != 0 && lacks_its_low_side(axis, enabled, channel)) {
      result.warnings.push_back(
          {Topic::timer_set_up,
           fmt::format("leg {} never closes its low switch, since CCER never sets CC{}NE",
                       static_cast<char>('A' + channel), channel + 1)});
    }
  }
}

void RegisterAudit::report(const Axis& axis, const TimerCore& timer, bool is_steady,
                           AxisResult& result) {
  Findings& warnings = result.warnings;
  for (const std::string_view feature : timer.unsupported_features()) {
    warnings.push_back({Topic::not_modelled, fmt::format("the timer does not model {}", feature)});
  }
  for (std::size_t input = 0; input < internal_triggers && !axis.runs_the_image; ++input) {
    if (timer.uses_trigger_input(input)) {
      warnings.push_back(
          {Topic::timer_set_up, fmt::format("SMCR's slave mode or CR2's CCUS waits for ITR{}, and "
                                            "only firmware.image has another "
                                            "timer to drive that",
                                            input)});
    }
  }
  warnings.insert(warnings.end(), lost_.begin(), lost_.end());
  const Bridge& bridge = result.bridge;
  // Firmware that commutates always has the next step waiting.
  const bool commutates = (axis.has_firmware() && has_commutated_) ||
                          (axis.drive && axis.drive->scheme == Scheme::six_step);
  if (waits_for_commutation(timer, bridge.legs) && !commutates) {
    warnings.push_back(
        {Topic::timer_set_up,
         "the enables and modes that were written still wait for a COM event, since CCPC in CR2 is "
         "set: write COMG (0x20) to EGR after them"});
  }
  if (cr1::udis.is_set(timer.read(Register::cr1)) && waits_for_update(timer, bridge.legs)) {
    warnings.push_back({Topic::timer_set_up,
                        "preloaded values never take effect, since UDIS in CR1 stops updates"});
  }
  warn_of_channels(axis, timer, result);
  look_at(timer);
  // A drive's own writes are not audited, and a break may have turned its outputs off since.
  if (axis.drive && !axis.initial.break_asserted) {
    has_switched_ = true;
    if (axis.drive->scheme != Scheme::coast && !least_dead_time_) {
      least_dead_time_ = result.pwm.dead_time_clocks;
    }
  }
  if (const GateDriverParameters driver = axis.driver.value_or(GateDriverParameters());
      least_dead_time_ || driver.has_one_input) {
    result.least_dead_time =
        driver.real_dead_time(static_cast<double>(least_dead_time_.value_or(0)) / result.pwm.clock);
  }
  doubt_idleness(axis, timer, has_switched_, is_steady, result);
}

}  // namespace pwmstage
