#include "pwmstage/bench/stm32/drive_program.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/control/hall_sensors.hpp"
#include "pwmstage/control/modulator.hpp"
#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

CommonMode common_mode_of(Scheme scheme) {
  return scheme == Scheme::space_vector    ? CommonMode::centered
         : scheme == Scheme::discontinuous ? CommonMode::clamped
                                           : CommonMode::none;
}

}  // namespace

DriveProgram::DriveProgram(const Axis& axis)
    : drive_(*axis.drive),
      program_(axis.timer),
      gate_driver_(axis.driver.value_or(GateDriverParameters())),
      legs_(axis.initial.bridge.legs),
      clock_(axis.clock.value()),
      radians_per_clock_(2 * pi * axis.output_frequency().value() / axis.clock.value()),
      conditions_(&axis.initial),
      demand_(axis.initial.demand),
      is_reversed_(demand_.duty_b > 0) {}

void DriveProgram::set_up(TimerPort& port) const {
  const auto channel = [](std::size_t leg, CompareMode mode) {
    return ccmr::ocm[leg](mode) | ccmr::pe[leg]();
  };
  const std::uint32_t control = cr1::cms(program_->base.alignment == Alignment::center ? 1 : 0) |
                                cr1::arpe() | cr1::ckd(program_->dead_time.ckd);
  port.write(Register::cr1, control);
  port.write(Register::psc, program_->base.prescaler);
  port.write(Register::arr, program_->base.auto_reload);
  port.write(Register::rcr, program_->repetition);
  port.write(Register::ccmr1, channel(0, CompareMode::pwm1) |
                                  channel(1, drive_.scheme == Scheme::bipolar ? CompareMode::pwm2
                                                                              : CompareMode::pwm1));
  if (legs_ == 3) {
    port.write(Register::ccmr2, channel(2, CompareMode::pwm1));
  }
  write_fixed_duties(port);
  if (drive_.scheme == Scheme::six_step) {  // The first commutation enables the outputs.
    port.write(Register::cr2, idle_levels() | cr2::ccpc());
    port.write(Register::ccer, polarities());
  } else {
    port.write(Register::cr2, idle_levels());
    port.write(Register::ccer, polarities() | output_enables());
  }
  port.write(Register::egr, egr::ug());
  port.write(Register::sr, 0);
  // An active-low input is not left to its resistor, but is driven to its inactive level.
  const std::uint32_t off_states = polarities() != 0 ? bdtr::ossi() | bdtr::ossr() : 0;
  port.write(Register::bdtr, bdtr::dtg(program_->dead_time.dtg) | off_states | bdtr::bke() |
                                 bdtr::bkp() | bdtr::aoe(program_->auto_restart ? 1 : 0) |
                                 bdtr::moe());
  port.write(Register::cr1, control | cr1::cen());
}

std::uint32_t DriveProgram::polarities() const {
  std::uint32_t bits = 0;
  for (std::size_t leg = 0; leg < legs_; ++leg) {
    bits |= ccer::p[leg](gate_driver_.high_is_active_low) |
            ccer::np[leg](gate_driver_.low_is_active_low);
  }
  return bits;
}

std::uint32_t DriveProgram::idle_levels() const {
  std::uint32_t bits = 0;
  for (std::size_t leg = 0; leg < legs_; ++leg) {
    bits |= cr2::ois[leg](gate_driver_.high_is_active_low) |
            cr2::oisn[leg](gate_driver_.low_is_active_low);
  }
  return bits;
}

std::uint32_t DriveProgram::output_enables() const {
  if (drive_.scheme == Scheme::coast) {  // OCxN enabled alone follows the reference.
    return demand_.duty_b > 0 ? ccer::ne[0]() | ccer::e[1]() : ccer::e[0]() | ccer::ne[1]();
  }
  std::uint32_t enables = 0;
  for (std::size_t leg = 0; leg < legs_; ++leg) {
    enables |= ccer::e[leg]() | ccer::ne[leg](!gate_driver_.has_one_input);
  }
  return enables;
}

void DriveProgram::write_fixed_duties(TimerPort& port) const {
  const bool has_one_duty = drive_.scheme == Scheme::coast || drive_.scheme == Scheme::six_step;
  const double first = has_one_duty ? demand_.duty_a + demand_.duty_b : demand_.duty_a;
  const double second = has_one_duty || drive_.scheme == Scheme::bipolar ? first : demand_.duty_b;
  port.write(Register::ccr1, program_->base.compare_for(first));
  port.write(Register::ccr2, program_->base.compare_for(second));
  if (legs_ == 3 && !is_modulated(drive_.scheme)) {
    port.write(Register::ccr3, program_->base.compare_for(has_one_duty ? first : demand_.duty_c));
  }
}

ShaftState DriveProgram::read_shaft(Clocks now, Plant* plant) const {
  const Rotor& rotor = *conditions_->rotor;
  if (plant != nullptr && rotor.inertia) {
    return plant->read_shaft();
  }
  return {rotor.angle + rotor.speed * (static_cast<double>(now) / clock_ * si::seconds),
          rotor.speed,
          {}};
}

void DriveProgram::write_modulated_duties(TimerPort& port, Plant* plant) {
  // Writes may have changed the timer since set-up, so this goes by the timer itself. Aiming at
  // the middle of the time for which the duties will hold leaves the voltage with no lag.
  const TimerCore& timer = port.timer();
  const double middle =
      static_cast<double>(timer.next_update()) + static_cast<double>(update_interval(timer)) / 2;
  const TimeBase base{is_centered(timer) ? Alignment::center : Alignment::edge, 0,
                      static_cast<std::uint16_t>(timer.read(Register::arr))};
  double angle = drive_.start_angle + radians_per_clock_ * middle - demand_.emf_lead;
  if (drive_.follows_the_rotor) {
    if (reading_.for_update != timer.next_update()) {
      reading_ = {timer.next_update(), timer.now(), read_shaft(timer.now(), plant)};
    }
    const ShaftState& shaft = reading_.shaft;
    const double ahead = (middle - static_cast<double>(reading_.at)) / clock_;
    angle = static_cast<double>(conditions_->rotor->pole_pairs) *
            (shaft.angle.value() + shaft.speed.value() * ahead);
    angle += drive_.runs_backward ? pi + demand_.emf_lead : -demand_.emf_lead;
  }
  const auto duties =
      modulated_duties(common_mode_of(drive_.scheme), legs_, demand_.modulation, angle);
  for (std::size_t leg = 0; leg < legs_; ++leg) {
    const bool is_inverted = timer.active_compare(leg).mode == CompareMode::pwm2;
    port.write(compare_register(leg),
               base.compare_for(is_inverted ? 1 - duties[leg] : duties[leg]));
  }
}

void DriveProgram::set_demand(const Demand& demand, TimerPort& port) {
  const std::uint32_t enables = output_enables();
  demand_ = demand;
  if (!is_modulated(drive_.scheme)) {
    write_fixed_duties(port);
  }
  if (drive_.scheme == Scheme::six_step) {
    reverses_at_ = (demand_.duty_b > 0) != is_reversed_ ? port.timer().next_update() : never;
  } else if (output_enables() != enables) {
    opens_at_ = port.timer().next_update();
    closes_at_ = never;
  }
}

void DriveProgram::set_load(const Conditions& conditions) {
  conditions_ = &conditions;
  halls_due_ = -never;
}

Clocks DriveProgram::commutate(TimerPort& port, Plant* plant) {
  const Clocks now = port.timer().now();
  if (now >= completes_at_) {
    six_step_.complete(is_rising_, port);
    completes_at_ = never;
  }
  if (now >= reverses_at_) {
    is_reversed_ = !is_reversed_;
    reverses_at_ = never;
    halls_due_ = now;
  }
  if (now >= halls_due_) {
    follow_the_halls(port, plant);
  }
  return std::min({halls_due_, reverses_at_, completes_at_});
}

void DriveProgram::follow_the_halls(TimerPort& port, Plant* plant) {
  const Clocks now = port.timer().now();
  Rotor rotor = *conditions_->rotor;
  rotor.inertia = plant != nullptr ? rotor.inertia : std::nullopt;
  const ShaftState shaft = read_shaft(now, plant);
  // Three steps on, the same two legs carry the current the other way.
  const std::size_t step = (sector_of(rotor, shaft.angle).index() + (is_reversed_ ? 3 : 0)) % 6;
  if (six_step_.commutate(step, port)) {
    completes_at_ = now + 1;
    is_rising_ = shaft.speed.value() >= 0;
  }
  const Time quiet = hall_quiet_time(rotor, conditions_->load, shaft,
                                     rotor.inertia ? plant->read_sensors() : SensorReadings{});

  halls_due_ =
      now + static_cast<Clocks>(std::clamp(std::ceil(quiet.value() * clock_), 1.0, clock_));
}

Clocks DriveProgram::service(TimerPort& port, Plant* plant) {
  if (drive_.scheme == Scheme::six_step) {
    return commutate(port, plant);
  }
  const TimerCore& timer = port.timer();
  if (is_modulated(drive_.scheme) && timer.period() > 0) {
    write_modulated_duties(port, plant);
    return timer.next_update();
  }
  if (timer.now() >= opens_at_) {
    port.write(Register::ccer, polarities());
    opens_at_ = never;
    closes_at_ = timer.now() + drive_.dead_time;
  }
  if (timer.now() >= closes_at_) {
    port.write(Register::ccer, polarities() | output_enables());
    closes_at_ = never;
  }
  return std::min(opens_at_, closes_at_);
}

}  // namespace pwmstage
