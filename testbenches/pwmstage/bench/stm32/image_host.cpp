#include "pwmstage/bench/stm32/image_host.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "pwmstage/bench/stm32/image_ending.hpp"
#include "pwmstage/bench/support/progress.hpp"
#include "pwmstage/bench/support/resources.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/control/hall_sensors.hpp"

namespace pwmstage {

namespace {

using sc_core::sc_time;

chip::GateWiring gates_of(const Scenario& scenario, std::size_t index) {
  const Scenario& axis = scenario.axis(std::min(index, scenario.axis_count() - 1));
  const unsigned all = (1U << 2 * axis.initial.bridge.legs) - 1;
  constexpr unsigned high_sides = 0b01'01'01;
  return {axis.driver && axis.driver->has_one_input ? all & high_sides : all,
          scenario.image->gate_pins};
}

}  // namespace

ImageHost::ImageHost(const sc_core::sc_module_name& name, const Scenario& scenario,
                     std::vector<Axis> axes, TimerLog* log, bool shows_output)
    : sc_module(name),
      scenario_(scenario),
      setup_(*scenario.image),
      axes_(std::move(axes)),
      log_(log),
      shows_output_(shows_output),
      chip_("chip", process_,
            {setup_.crystal,
             setup_.program.vector_table(),
             axes_[0].stage,
             axes_.size() > 1 && scenario.axis(1).image ? &axes_[1].stage : nullptr,
             {gates_of(scenario, 0), gates_of(scenario, 1)}},
            *this) {
  chip_.cpu().observer(*this);
  cpu::Shared& shared = process_.shared();
  for (const auto& [address, bytes] : setup_.program.pieces()) {
    std::copy(bytes.begin(), bytes.end(),
              shared.at(address, static_cast<std::uint32_t>(bytes.size())));
  }
  shared.instruction_time = static_cast<std::uint32_t>(
      std::lround(setup_.clocks_per_instruction * cpu::parts_of_a_clock));
  shared.breakpoint = setup_.program.function_named("main").value_or(shared.breakpoint);
  process_.start(cpu_program());

  if (scenario.axis(0).initial.has_three_phase_rotor()) {
    for (std::size_t phase = 0; phase < halls_.size(); ++phase) {
      chip_.input(setup_.hall_pins[phase]).bind(halls_[phase]);
    }
    chip_.bind_halls(halls_);
    SC_METHOD(follow_halls);
  }
  SC_METHOD(change_variables);
  sensitive << change_due_;
  dont_initialize();

  SC_METHOD(throw_the_halt);
  sensitive << chip_.cpu().halted();
  dont_initialize();

  SC_METHOD(note_the_first_edge);
  for (std::size_t axis = 0; axis < axes_.size() && scenario.axis(axis).image; ++axis) {
    for (std::size_t leg = 0; leg < scenario.axis(axis).initial.bridge.legs; ++leg) {
      sensitive << axes_[axis].stage.gate_high(leg).posedge_event()
                << axes_[axis].stage.gate_low(leg).posedge_event();
    }
  }
  dont_initialize();
}

ImageHost::~ImageHost() { end_the_line(); }

std::optional<Voltage> ImageHost::analog_input(unsigned channel) {
  const std::optional<AnalogInput>& input = setup_.inputs.at(channel);
  if (!input) {
    return std::nullopt;
  }
  const auto& [plant, stage, controller] = axes_[input->axis];
  const SensorReadings readings = plant.read_sensors();
  double signal = input->signal == AnalogInput::Signal::link_voltage
                      ? readings.link_voltage.value()
                      : readings.leg_currents.at(input->leg()).value();
  if (input->is_shunt()) {
    // With both switches open, a current that leaves the leg comes through the low diode.
    const bool low_side_conducts = stage.gate_low(input->leg()).read() ||
                                   (!stage.gate_high(input->leg()).read() && signal > 0);
    signal = low_side_conducts ? signal : 0;
  }
  return input->offset + input->gain * signal * si::volts;
}

std::optional<std::int64_t> ImageHost::encoder_edges(unsigned timer) {
  const std::vector<unsigned>& timers = setup_.encoder_timers;
  const auto axis =
      static_cast<std::size_t>(std::find(timers.begin(), timers.end(), timer) - timers.begin());
  if ((!timers.empty() && axis == timers.size()) || axis >= axes_.size() ||
      !scenario_.axis(axis).initial.rotor) {
    return std::nullopt;
  }
  const double turns = axes_[axis].plant.read_shaft().angle.value() / (2 * pi);
  // The rotor starts half-way between two edges.
  return std::llround(turns * 4 * setup_.encoder_lines);
}

void ImageHost::follow_halls() {
  const auto& [plant, stage, controller] = axes_[0];
  const Conditions& conditions = controller.conditions();
  const ShaftState shaft = plant.read_shaft();
  const unsigned code = sector_of(*conditions.rotor, shaft.angle).halls();
  for (unsigned phase = 0; phase < halls_.size(); ++phase) {
    halls_[phase].write(Field{phase}.is_set(code));
  }
  double quiet =
      hall_quiet_time(*conditions.rotor, conditions.load, shaft, plant.read_sensors()).value();
  // An event may change the load, which voids the forecast.
  if (const std::size_t next = controller.events_passed(); next < scenario_.events.size()) {
    quiet = std::min(quiet, (scenario_.events[next].at - time_of(now())).value());
  }
  constexpr double resolution = 5e-9;
  next_trigger(std::clamp(quiet, resolution, 1.0), sc_core::SC_SEC);
}

void ImageHost::receive(char character) {
  constexpr std::size_t longest_line = 1000;
  has_printed_ = true;
  if (character != '\n' && character != '\r') {
    line_ += character == '\t' ? ' ' : character;
  }
  if (character == '\n' || line_.size() == longest_line) {
    end_the_line();
  }
}

void ImageHost::end_the_line() {
  if (shows_output_ && !line_.empty()) {
    show_beside_progress(printable(line_));
  }
  line_.clear();
}

void ImageHost::note_breakpoint() {
  has_reached_main_ = true;
  change_variables();
}

void ImageHost::change_variables() {
  const Timeline timeline(scenario_.clock);
  for (; next_change_ < setup_.changes.size(); ++next_change_) {
    const auto& [at, variable, value] = setup_.changes[next_change_];
    if (const Instant due = timeline.instant_of(at); due > now()) {
      change_due_.notify(sc_time::from_value(due - now()));
      break;
    }
    variable.write(value, process_.shared().at(variable.address, variable.size));
  }
  note_progress();
}

double ImageHost::value_of(const Variable& variable) const {
  return variable.read(process_.shared().at(variable.address, variable.size));
}

void ImageHost::note_progress() {
  if (log_ == nullptr) {
    return;
  }
  // In the order of trace_columns().
  const chip::Activity& activity = chip_.cpu().activity();
  traced_ = {activity.is_asleep() ? 0.0 : 1.0, activity.levels().size() > 1 ? 1.0 : 0.0,
             static_cast<double>(activity.levels().back().exception)};
  for (const Variable& variable : setup_.watched) {
    traced_.push_back(value_of(variable));
  }
  log_->note_firmware(now(), traced_);
}

void ImageHost::note_write(std::uint32_t address, std::uint32_t value) {
  for (std::size_t axis = 0; axis < std::min(axes_.size(), chip::stage_addresses.size()); ++axis) {
    const std::uint32_t offset = address - chip::stage_addresses[axis];
    if (offset < register_map.size() * register_stride && offset % register_stride == 0 &&
        scenario_.axis(axis).image && axes_[axis].stage.clock_frequency().value() > 0 &&
        !axes_[axis].stage.reset->read()) {
      axes_[axis].controller.audit().note_write(axes_[axis].stage.core(),
                                                static_cast<Register>(offset), value);
    }
  }
}

void ImageHost::note_the_first_edge() {
  has_switched_ = true;
  next_trigger(never_);
}

// An exception would not leave the CPU's thread cleanly.
void ImageHost::throw_the_halt() {
  throw std::runtime_error(
      describe_halt(*chip_.cpu().halt(), ending_of(setup_, chip_, time_of(now()))));
}

void ImageHost::describe(Result& result) {
  end_the_line();
  ImageEnding ending = ending_of(setup_, chip_, time_of(now()));
  ending.has_switched = has_switched_;
  ending.has_shown_something =
      has_printed_ || !setup_.watched.empty() || axes_[0].stage.core().period() > 0;
  judge_ending(scenario_, ending, result);
  for (const Variable& variable : setup_.watched) {
    result.cpu->variables.emplace_back(variable.name, value_of(variable));
  }
  if (!has_reached_main_ && !setup_.changes.empty()) {
    result.warnings.push_back(
        {Topic::not_simulated, "firmware.variables were not set, since main was never called"});
  }
}

}  // namespace pwmstage
