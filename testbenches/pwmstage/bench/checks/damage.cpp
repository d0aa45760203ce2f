#include "pwmstage/bench/checks/damage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/likely.hpp"
#include "pwmstage/bench/checks/requirement.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

struct Low {
  Voltage voltage;
  std::optional<Time> at;
};

/// The lowest that the link falls to. Where it starts low, that is no fall.
std::optional<Low> lowest_fall(const Scenario& scenario, const Result& result, Voltage supply) {
  const Low in_the_window{result.measured.link_voltage.min, std::nullopt};
  if (!result.whole_run) {
    return in_the_window;
  }
  const Extremes<Voltage>& run = result.whole_run->link_voltage;
  const std::optional<Voltage>& start = scenario.link.initial_voltage;
  if (!start || *start >= 0.5 * supply || run.min < *start - 1e-3 * supply) {
    return Low{run.min, run.min_at};
  }
  return run.max_at < result.window_start ? std::optional(in_the_window) : std::nullopt;
}

void judge_fallen_link(const Scenario& scenario, Result& result) {
  Voltage supply = scenario.link.supply.voltage;
  for (const LinkEvent& event : scenario.events) {
    supply = std::min(supply, event.after.supply.voltage);
  }
  const std::optional<Low> low = lowest_fall(scenario, result, supply);
  if (!low || low->voltage >= 0.5 * supply) {
    return;
  }
  const double volts = std::abs(low->voltage.value()) < 1e-9 ? 0 : low->voltage.value();
  const std::string fall =
      fmt::format("the link falls to {}{}", engineering(volts, Unit::volt),
                  low->at ? " at " + engineering(low->at->value(), Unit::second) : "");
  // Diodes with no drop hold it at zero itself.
  if (low->voltage > 1e-6 * supply) {
    result.warnings.push_back(
        {Topic::low_link,
         fall + ", under half of the supply's voltage, where few drives still work"});
    return;
  }
  const bool stays_down =
      result.is_steady_state && result.measured.link_voltage.mean < 0.05 * supply;
  result.checks.push_back(Check::outside_the_model(
      "link_voltage.min", Unit::volt,
      fmt::format(
          "{}, where only the bridge's diodes hold it{}. Polarised parts and gate drivers do not "
          "survive that, and their failure is outside the model",
          fall, stays_down ? ": the supply cannot give the load's current" : "")));
}

bool is_bounded(const Scenario& scenario, const Figure& figure) {
  const auto bounds_it = [&](const Limit& limit) { return limit.max && limit.figure == &figure; };
  return std::any_of(scenario.limits.begin(), scenario.limits.end(), bounds_it) ||
         std::any_of(scenario.ratings.begin(), scenario.ratings.end(), bounds_it);
}

/// A rating or a limit on a part's loss says what it stands.
void judge_the_parts(const Scenario& scenario, Result& result) {
  for (std::size_t index = 0; index < result.link.parts.size(); ++index) {
    const Part& part = result.link.parts[index];
    const std::optional<PartKind::Harm> harm = part.kind->harm(part, result.run_of(index));
    if (!harm) {
      continue;
    }
    const Figure& figure =
        part_figure(*part.kind, harm->is_of_the_energy ? Subject::part_energy : Subject::part_loss);
    if (!is_bounded(scenario, figure) &&
        !is_bounded(scenario, part_figure(*part.kind, Subject::part_loss))) {
      result.checks.push_back(Check::outside_the_model(
          figure.path, figure.unit,
          fmt::format("{}, or give {} a max under [expect]", harm->text, figure.path)));
    }
  }
}

/// Fails a temperature above what hardly any part is rated for.
void judge_an_unrated_temperature(const Figure& figure, double most, const std::string& key,
                                  const Scenario& scenario, Result& result) {
  Check check = Requirement{Check::Kind::rating, {&figure, {}, most}}.check_on(scenario, result);
  if (check.value > most) {
    check.remark = fmt::format("{} unless {} allows more", check.describe(), key);
  }
  if (!check.remark.empty()) {
    result.checks.push_back(check);
  }
}

void judge_the_capacitors(const Scenario& scenario, Result& result) {
  for (const CapacitorPart& part : scenario.capacitors) {
    if (part.thermal_resistance && !part.rated_temperature) {
      judge_an_unrated_temperature(bank_figure(part.bank, *find_figure("stress.core_temperature")),
                                   150, part.name_of(Key::capacitor_rated_temperature), scenario,
                                   result);
    }
    if (part.rated_temperature && part.ambient > part.rated_temperature) {
      result.checks.push_back({Check::Kind::rating,
                               interned(part.name_of(Key::capacitor_ambient)),
                               Unit::celsius,
                               part.ambient->value() - zero_celsius,
                               {},
                               part.rated_temperature->value() - zero_celsius,
                               {}});
    }
  }
}

void report_a_shoot_through(const Axis& axis, const ShootThrough& seen, Result& result) {
  const Timeline timeline(axis.clock);
  const auto instant = static_cast<Instant>(std::llround(seen.start.value() * instants_per_second));
  // The steps' sum may be short of an edge by its rounding.
  const std::string clock =
      axis.gate_file ? "" : fmt::format(" (clock {})", timeline.edge_at_or_before(instant + 100));
  result.checks.insert(
      result.checks.begin(),
      {Check::Kind::shoot_through,
       "shoot_through",
       Unit::second,
       time_of(instant).value(),
       {},
       {},
       fmt::format("shoot-through: both switches of leg {}{} are closed at {}{}{}",
                   static_cast<char>('A' + seen.leg), axis.of_it(),
                   brief(time_of(instant).value(), Unit::second), clock, seen.cause)});
  result.warnings.push_back(
      {Topic::shoot_through,
       "the current of a shoot-through is not modelled: the figures take such a leg as open"});
}

void judge_the_dead_time(const Axis& axis, AxisResult& result) {
  const GateDriverParameters driver = axis.driver.value_or(GateDriverParameters());
  // A switch's fall takes half of its switching time.
  const Time needed = axis.switches ? axis.switches->switching_time / 2.0 : Time();
  if (!result.least_dead_time ||
      result.bridge.on_resistance.value() + result.bridge.diode_drop.value() + needed.value() ==
          0) {
    return;
  }
  const auto is_too_short = [&](Time dead) { return dead.value() <= 0 || dead < 0.999 * needed; };
  const Time real = *result.least_dead_time;
  const Key key = driver.has_one_input ? Key::driver_dead_time : Key::pwm_dead_time;
  const std::string mend = axis.drive || driver.has_one_input ? std::string(info(key).name)
                           : axis.gate_file                   ? "the dead time in gates.file"
                                                              : "DTG in BDTR";
  if (axis.leaves_out(key) && result.pwm.dead_time_clocks == 0) {
    if (is_too_short(real)) {
      result.warnings.push_back(
          {Topic::left_out,
           mend + " is left out, so the switches change over in no time, as real ones cannot"});
    }
  } else if (real.value() >= 0 && is_too_short(real)) {  // An overlap shows as a shoot-through.
    result.warnings.push_back(
        {Topic::short_dead_time,
         fmt::format("the switches have {} dead time{}, so a real bridge would shoot through at "
                     "every edge: raise {}",
                     real.value() == 0 ? "no" : engineering(real.value(), Unit::second) + " of",
                     needed.value() > 0
                         ? " and take " + brief(needed.value(), Unit::second) + " to turn off"
                         : "",
                     mend)});
  } else if (axis.leaves_out(Key::driver_off_delay) &&
             is_too_short(real - driver.on_delay - 1e-15 * si::seconds)) {
    result.warnings.push_back(
        {Topic::short_dead_time,
         "shoot-through cannot be judged: the dead time comes of driver.on_delay, and a real "
         "driver's off_delay takes that back. Give driver.off_delay, or raise " +
             mend});
  } else if (axis.leaves_out(Key::bridge_switching_time) && real.value() > 0 &&
             real < 0.999 * likely::switching_time / 2.0) {
    result.warnings.push_back(
        {Topic::thin_dead_time, fmt::format("many switches take longer than {} of dead time to "
                                            "turn off: give bridge.switching_time",
                                            engineering(real.value(), Unit::second))});
  }
}

bool expects_its_current(const Scenario& scenario, const Axis& axis) {
  return std::any_of(scenario.limits.begin(), scenario.limits.end(), [&](const Limit& limit) {
    const Statistic statistic = limit.figure->statistic;
    const bool has_a_bound =
        statistic == Statistic::min ? limit.min.has_value()
        : statistic == Statistic::mean
            ? limit.max > 0.0 || (limit.min && *limit.min < 0)
            : limit.max && (statistic == Statistic::max || statistic == Statistic::rms);
    return is_of_a_load_current(*limit.figure) && limit.figure->axis == axis.name && has_a_bound;
  });
}

/// What the current can gain while the limiter acts: during its blanking and all its delays.
Current gain_while_limiting(const Axis& axis, const AxisResult& own) {
  Time wait = own.pwm.timers_dead_time() + 4.0 / own.pwm.clock +
              (axis.chopping ? axis.chopping->blanking : Time());
  if (axis.driver) {
    wait += axis.driver->on_delay + axis.driver->off_delay + axis.driver->dead_time;
  }
  Inductance least = axis.initial.load.inductance;
  for (const Event& event : axis.events) {
    least = std::min(least, event.after.load.inductance);
  }
  // An EMF can add as much again as the link gives.
  return 2.0 * own.whole_run->link_voltage.max * wait / least;
}

void judge_the_current_limit(const Axis& axis, const AxisResult& own, Result& whole) {
  const Extremes<Current>& load = own.whole_run->load_current;
  const bool is_negative = -load.min > load.max;
  const Current peak = own.peak_load_current();
  const Current limit = axis.current_limit->trip();
  if (peak > std::min(1.25 * limit, 1.02 * limit + gain_while_limiting(axis, own))) {
    whole.checks.push_back(Check::outside_the_model(
        interned(axis.name_of(Key::protection_current_limit)), Unit::ampere,
        fmt::format(
            "the load current reaches {} at {}, although {} is {}: a limit cannot hold what the "
            "back EMF drives, or what flows during its blanking and delays. If that is meant, give "
            "load_current a limit under [expect]",
            engineering((is_negative ? -peak : peak).value(), Unit::ampere),
            engineering((is_negative ? load.min_at : load.max_at).value(), Unit::second),
            axis.name_of(Key::protection_current_limit), brief(limit.value(), Unit::ampere))));
  }
}

}  // namespace

void judge_damage(const Scenario& scenario, Result& result) {
  for (std::size_t index = result.axes.size(); index-- > 0;) {
    if (const auto& seen = result.axes[index].shoot_through) {
      report_a_shoot_through(scenario.axes[index], *seen, result);
    }
  }
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const Axis& axis = scenario.axes[index];
    AxisResult& own = result.axes[index];
    judge_the_dead_time(axis, own);
    if (axis.current_limit && own.whole_run && !expects_its_current(scenario, axis)) {
      judge_the_current_limit(axis, own, result);
    }
    if (axis.switches && axis.switches->thermal_resistance && !axis.rates_a_junction()) {
      judge_an_unrated_temperature(
          axis_figure(axis.name, *find_figure("stress.junction_temperature")), 200,
          "bridge.rated_temperature", scenario, result);
    }
  }
  judge_the_capacitors(scenario, result);
  judge_fallen_link(scenario, result);
  judge_the_parts(scenario, result);
}

}  // namespace pwmstage
