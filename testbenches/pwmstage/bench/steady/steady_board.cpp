// Carriers, shafts and mains seldom share a period. So the gates are recorded over a common span
// that ends at time zero, and the state is found that this span would bring back. Where the span
// does not quite close, its jolt comes at its start, and has died away by time zero. From there on
// the run is the true one, with no frequency moved.

#include "pwmstage/bench/steady/steady_board.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/steady/common_span.hpp"
#include "pwmstage/bench/steady/steady_link.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/network/steady_network.hpp"

namespace pwmstage {
namespace {

Angle turn_of(Frequency frequency, Time span) {
  const double periods = frequency * span;
  return 2 * pi * (periods - std::round(periods)) * si::radians;
}

/// Its time zero is that much earlier.
Scenario begun_earlier(Scenario scenario, Instant length) {
  const Time span = time_of(length);
  if (auto& mains = scenario.link.mains) {
    mains->angle -= turn_of(mains->frequency, span);
  }
  for (Axis& axis : scenario.axes) {
    axis.carrier_delay += std::llround(span * axis.clock);
    delay_the_output(turn_of(axis.output_frequency(), span), axis);
  }
  return scenario;
}

SteadyNetwork solve_over(const Scenario& scenario, const GateSources& sources, Instant length,
                         const Network* guess, double precision) {
  std::vector<CyclingAxis> axes;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const Axis& axis = scenario.axes[index];
    const Conditions& own = axis.initial;
    axes.push_back({part_name_of(axis), own.bridge, own.load, sources[index]->record(axis, length),
                    own.rotor ? std::nullopt : own.target, own.rotor});
  }
  return solve_steady_link(scenario.link, axes, guess, precision);
}

SteadyNetwork solve_up_to_time_zero(const Scenario& scenario, Instant length, const Network* guess,
                                    double precision) {
  const Scenario earlier = begun_earlier(scenario, length);
  return solve_over(earlier, sources_of(earlier), length, guess, precision);
}

/// There is no use in solving far more finely than the span closes, or a rotor's search ends.
double precision_for(const Scenario& scenario, const CommonSpan& span, Care care) {
  double least = care == Care::rough ? 1e-4 : 1e-9;
  for (const Axis& axis : scenario.axes) {
    least = std::max(least, axis.initial.has_three_phase_rotor() ? 1e-6 : 0);
  }
  return std::clamp(span.miss / 100, least, 1e-4);
}

}  // namespace

Scenario on_a_plain_link(Scenario scenario) {
  for (NamedBank& each : scenario.link.banks) {
    each.bank = {each.bank.capacitance_at(scenario.link.supply.voltage), each.bank.esr};
  }
  for (Part& part : scenario.link.parts) {
    part.is_rough = !scenario.duration;
  }
  return scenario;
}

void delay_the_output(Angle turn, Axis& axis) {
  if (axis.drive) {
    axis.drive->start_angle -= turn.value();
  }
  for (std::size_t events = 0; events <= axis.events.size(); ++events) {
    Conditions& own = axis.conditions_after(events);
    own.load.sine_emf.angle -= turn;
    if (auto& rotor = own.rotor) {
      rotor->angle -=
          std::copysign(1.0, rotor->speed.value()) / static_cast<double>(rotor->pole_pairs) * turn;
    }
  }
}

Start solve_steady_board(Scenario scenario, const Network* guess, Care care) {
  GateSources sources = sources_of(scenario);
  const CommonSpan span = find_common_span(scenario, sources, care);
  const double precision = precision_for(scenario, span, care);
  const Instant lead = span.miss > 0 ? span.length : 0;
  SteadyNetwork steady = lead > 0 ? solve_up_to_time_zero(scenario, lead, guess, precision)
                                  : solve_over(scenario, sources, span.length, guess, precision);
  if (time_of(span.length).value() * static_cast<double>(steady.cycles) > limits::seconds) {
    throw SolverError(
        fmt::format("no steady state was found: it takes more than the limit of {} s to average",
                    limits::seconds));
  }

  for (std::size_t index = 0; index < sources.size(); ++index) {
    Axis& axis = scenario.axes[index];
    if (Load& load = axis.initial.load; !axis.initial.rotor) {
      load = load_of(steady.network, part_name_of(axis), load);
      load.sine_emf.angle += load.sine_emf.rms.value() != 0
                                 ? turn_of(axis.output_frequency(), time_of(lead))
                                 : Angle();
    }
  }
  if (scenario.has_axes_or_a_rotor()) {
    steady.network.restart(board_of(scenario));
  }
  scenario.warnings.insert(scenario.warnings.end(), span.warnings.begin(), span.warnings.end());

  Start start{std::move(scenario), std::move(sources), std::move(steady.network)};

  start.cycle = span.length * steady.cycles;
  if (span.miss > 0 || steady.spread) {
    start.spread = span.miss + steady.spread.value_or(0);
  }
  return start;
}

}  // namespace pwmstage
