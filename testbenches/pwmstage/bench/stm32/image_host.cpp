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
  const Axis& axis = scenario.axes[std::min(index, scenario.axes.size() - 1)];
  const unsigned all = (1U << 2 * axis.initial.bridge.legs) - 1;
  constexpr unsigned high_sides = 0b01'01'01;
  return {axis.driver && axis.driver->has_one_input ? all & high_sides : all,
          scenario.image->gate_pins};
}

}  // namespace

ImageHost::ImageHost(const sc_core::sc_module_name& name, const Scenario& scenario,
                     std::vector<TimerModule*> axes, bool is_traced, bool is_quiet)
    : sc_module(name),
      scenario_(scenario),
      setup_(*scenario.image),
      axes_(std::move(axes)),
      is_traced_(is_traced),
      is_quiet_(is_quiet),
      chip_("chip", process_,
            {setup_.crystal,
             setup_.program.vector_table(),
             axes_[0]->stage(),
             axes_.size() > 1 && scenario.axes[1].runs_the_image ? &axes_[1]->stage() : nullptr,
             {gates_of(scenario, 0), gates_of(scenario, 1)}},
            *this) {
  chip_.cpu().observer(*this);
  cpu::Shared& shared = process_.shared();
  for (const auto& [address, bytes] : setup_.program.pieces()) {
    std::copy(bytes.begin(), bytes.end(),
              shared.at(address, static_cast<std::uint32_t>(bytes.size())));
  }
  shared.instruction_time = static_cast<std::uint32_t>(
      std::lround(scenario.clocks_per_instruction * cpu::parts_of_a_clock));
  shared.breakpoint = setup_.program.function_named("main").value_or(shared.breakpoint);
  process_.start(cpu_program());

  if (scenario.axes[0].initial.has_three_phase_rotor()) {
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
  for (std::size_t axis = 0; axis < axes_.size() && scenario.axes[axis].runs_the_image; ++axis) {
    for (std::size_t leg = 0; leg < scenario.axes[axis].initial.bridge.legs; ++leg) {
      sensitive << axes_[axis]->stage().gate_high(leg).posedge_event()
                << axes_[axis]->stage().gate_low(leg).posedge_event();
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
  TimerModule& plant = *axes_[input->axis];
  const PwmStage& stage = plant.stage();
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
      !scenario_.axes[axis].initial.rotor) {
    return std::nullopt;
  }
  const double turns = axes_[axis]->read_shaft().angle.value() / (2 * pi);
  // The rotor starts half-way between two edges.
  return std::llround(turns * 4 * setup_.encoder_lines);
}

void ImageHost::follow_halls() {
  TimerModule& plant = *axes_[0];
  const Controller& controller = plant.controller();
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
  if (!is_quiet_ && !line_.empty()) {
    show_beside_progress(printable(line_));
  }
  line_.clear();
}

void ImageHost::note_breakpoint() {
  has_reached_main_ = true;
  change_variables();
}

void ImageHost::change_variables() {
  for (; next_change_ < setup_.changes.size(); ++next_change_) {
    const auto& [at, variable, value] = setup_.changes[next_change_];
    if (const Instant due = scenario_.instant_of(at); due > now()) {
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
  if (!is_traced_) {
    return;
  }
  // In the order of image_columns().
  const chip::Activity& activity = chip_.cpu().activity();
  traced_ = {activity.is_asleep() ? 0.0 : 1.0, activity.levels().size() > 1 ? 1.0 : 0.0,
             static_cast<double>(activity.levels().back().exception)};
  for (const Variable& variable : setup_.watched) {
    traced_.push_back(value_of(variable));
  }
  held_.note(now(), traced_);
}

Instant ImageHost::follow(Instant time) {
  held_.advance_to(time);
  return held_.next_change();
}

GateTrace::Cell ImageHost::fill(const std::vector<LegStates>& /*legs*/, Cell cell) const {
  return std::copy(held_.values().begin(), held_.values().end(), cell);
}

void ImageHost::note_write(std::uint32_t address, std::uint32_t value) {
  for (std::size_t axis = 0; axis < std::min(axes_.size(), chip::stage_addresses.size()); ++axis) {
    const std::uint32_t offset = address - chip::stage_addresses[axis];
    if (offset < register_map.size() * register_stride && offset % register_stride == 0 &&
        scenario_.axes[axis].runs_the_image && axes_[axis]->stage().clock_frequency().value() > 0 &&
        !axes_[axis]->stage().reset->read()) {
      axes_[axis]->controller().audit().note_write(axes_[axis]->stage().core(),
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
  is_quiet_ = true;
  ImageEnding ending = ending_of(setup_, chip_, time_of(now()));
  ending.has_switched = has_switched_;
  ending.has_shown_something =
      has_printed_ || !setup_.watched.empty() || axes_[0]->stage().core().period() > 0;
  judge_ending(scenario_, ending, result);
  for (const Variable& variable : setup_.watched) {
    result.cpu->variables.emplace_back(variable.name, value_of(variable));
  }
  if (!has_reached_main_ && !setup_.changes.empty()) {
    result.warnings.push_back(
        {Topic::not_simulated, "firmware.variables were not set, since main was never called"});
  }
}

std::unique_ptr<Processor> host_the_image(const Scenario& scenario,
                                          const std::vector<std::unique_ptr<Gates>>& axes,
                                          bool is_traced, bool is_quiet) {
  std::vector<TimerModule*> modules;
  modules.reserve(axes.size());
  for (const std::unique_ptr<Gates>& each : axes) {
    modules.push_back(&dynamic_cast<TimerModule&>(*each));
  }
  return std::make_unique<ImageHost>("image", scenario, modules, is_traced, is_quiet);
}

std::vector<WaveformColumn> image_columns(const Scenario& scenario,
                                          std::vector<WaveformColumn> others) {
  using Kind = WaveformColumn::Kind;
  std::vector<WaveformColumn> columns{{cpu_scope, "cpu_awake", Kind::bit},
                                      {cpu_scope, "cpu_in_handler", Kind::bit},
                                      {cpu_scope, "cpu_exception", Kind::count}};
  others.insert(others.end(), columns.begin(), columns.end());
  others.push_back({"", "time"});
  for (const Variable& variable : scenario.image->watched) {
    std::string name = replaced(variable.name, "]", "");
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    // A CSV has no scopes.
    while (
        std::any_of(others.begin(), others.end(), [&](auto& each) { return each.name == name; })) {
      name += "_variable";
    }
    others.push_back(columns.emplace_back(WaveformColumn{cpu_scope, name}));
  }
  return columns;
}

}  // namespace pwmstage
