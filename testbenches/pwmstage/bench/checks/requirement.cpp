#include "pwmstage/bench/checks/requirement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/estimates/stress.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Such a limit, or one that the start leaves no room, cannot be meant from the start. A start that
/// is faster or at a higher voltage than rest gets no such excuse.
bool is_broken_at_rest(const Limit& limit, const Scenario& scenario) {
  const Figure& figure = *limit.figure;
  const bool is_lower = figure.statistic == Statistic::min;
  const auto breaks = [&](double value) {
    return is_lower ? value <= *limit.min : value >= *limit.max;
  };
  if (figure.subject == Subject::link_voltage) {
    const Voltage supply = scenario.link.supply.voltage;
    return breaks(scenario.link.initial_voltage.value_or(supply).value()) &&
           (is_lower || breaks(supply.value()));
  }
  return breaks(0) && !scenario.any_axis([&](const Axis& axis) {
    return figure.subject == Subject::speed && axis.name == figure.axis &&
           !breaks(axis.initial.rotor->speed.value());
  });
}

/// The stress of the bank that a figure of stress is of, or that is the worst and so gives it.
const CapacitorStress& stress_behind(const Figure& figure, const Scope& scope) {
  const Result& result = scope.result;
  for (std::size_t bank = 0; !scope.bank && bank < result.bank_stress.size(); ++bank) {
    if (figure.value_in({result, result, nullptr, nullptr, bank}) == figure.value_in(scope)) {
      return result.bank_stress[bank];
    }
  }
  return scope.bank ? result.bank_stress[*scope.bank] : result.stress;
}

void describe_the_junction(const BridgeHeat& heat, Check& check) {
  const std::string which = "switch " + switch_name(heat.hottest);
  check.basis = trimmed("in " + which + ' ' + heat.basis);
  if (heat.runs_away()) {
    check.remark = fmt::format(
        "{} has no bound: {} is in thermal runaway{}{}, since its heat raises its loss faster than "
        "it can shed it",
        check.name, which, heat.basis.empty() ? "" : " ", heat.basis);
  }
}

void describe_the_bootstrap(const Axis& axis, const AxisResult& result, Check& check) {
  const auto [length, leg] = result.longest_hold();
  const char letter = static_cast<char>('A' + leg);
  check.basis = length.value() > 0 ? fmt::format("in leg {}", letter) : "";
  if (std::isinf(length.value())) {
    check.remark = fmt::format(
        "{} has no bound: leg {} closes its high switch and never its low one{}, and the bootstrap "
        "holds for only {} ({})",
        check.name, letter,
        axis.min_low_time.value() > 0 ? " for " + axis.name_of(Key::driver_min_low_time) : "",
        brief(axis.driver->max_on_time->value(), Unit::second),
        axis.name_of(Key::driver_max_on_time));
  }
}

/// Says where a stress was taken, or why it has no value.
void describe_the_stress(const Scenario& scenario, const Scope& scope, Check& check) {
  const Figure& figure = *check.figure;
  static const Figure* const hottest_junction = find_figure("stress.junction_temperature");
  if (figure.subject == Subject::ripple_stress || figure.subject == Subject::life) {
    check.basis = stress_behind(figure, scope).ripple_basis;
  } else if (figure.subject == Subject::peak_voltage) {
    check.basis = stress_behind(figure, scope).voltage_basis;
  } else if (&figure.kind() == hottest_junction && scope.axis != nullptr && scope.axis->heat) {
    describe_the_junction(*scope.axis->heat, check);
  } else if (figure.subject == Subject::bootstrap && scope.axis != nullptr &&
             scope.axis->bootstrap) {
    describe_the_bootstrap(
        scenario.axes[static_cast<std::size_t>(scope.axis - scope.result.axes.data())], *scope.axis,
        check);
  }
}

std::optional<double> over_the_whole_run(const Figure& figure, const Result& result) {
  const Figure* twin = figure.whole_run_twin();
  const std::optional<double> value = twin != nullptr ? twin->read(result) : std::nullopt;
  return value ? value : figure.read_over_the_run(result);
}

/// Looks for a worse value of a figure than the window's own.
class WorstValue {
 public:
  WorstValue(const Scope& scope, Check check)
      : scope_(scope), result_(scope.result), figure_(*check.figure), check_(std::move(check)) {}

  Check over(Span span) && {
    if (figure_.subject == Subject::load_current) {
      try_the_other_phases();
    }
    if (span == Span::whole_run && result_.whole_run && figure_.holds_for_any_span()) {
      consider(over_the_whole_run(figure_, result_), whole_run_basis);
    }
    if (span == Span::whole_run && figure_.subject == Subject::part_loss) {
      try_the_parts_mean();
    }
    const bool is_an_rms =
        figure_.statistic == Statistic::rms || figure_.statistic == Statistic::ripple_rms;
    if (figure_.subject == Subject::capacitor_current && is_an_rms &&
        (scope_.bank || result_.bank_currents.size() == 1)) {
      const std::optional<Current> slow =
          ripple_over_a_slow_cycle(result_, scope_.bank.value_or(0));
      consider(slow.value_or(Current()).value(), "over the brake's cycle");
    }
    if (figure_.subject == Subject::link_voltage && figure_.statistic == Statistic::max &&
        check_.value) {
      consider(result_.is_steady_state ? highest_threshold_passed(result_).value() : *check_.value,
               "as the brake switches on");
      consider(*check_.value + result_.overshoot.value_or(Voltage()).value(),
               (check_.basis.empty() ? "" : check_.basis + " and ") + spike_basis);
    }
    return std::move(check_);
  }

 private:
  void consider(std::optional<double> value, std::string basis) {
    const double side = figure_.statistic == Statistic::min ? -1 : 1;
    if (value && check_.value && side * *value > side * *check_.value) {
      check_.value = value;
      check_.basis = std::move(basis);
    }
  }

  void try_the_other_phases() {
    // Unless they alternate, the phases may have nothing in common.
    const bool are_unlike = !scope_.measured().output && figure_.statistic != Statistic::other;
    if (figure_.span != Span::window || scope_.axis->bridge.legs != 3 ||
        !(are_unlike || figure_.holds_for_any_span())) {
      return;
    }
    for (const Figure& other : all_figures()) {
      if (other.subject == Subject::phase_current && other.statistic == figure_.statistic) {
        consider(other.value_in(scope_), "in another phase");
      }
    }
  }

  /// A part may be idle in the last period, whatever it took before.
  void try_the_parts_mean() {
    for (std::size_t index = 0; index < result_.part_energies.size(); ++index) {
      if (const Part& part = result_.link.parts[index]; part.kind == figure_.part) {
        consider((result_.part_energies[index] / result_.duration).value(), whole_run_basis);
        if (const auto cycle = part.kind->cycle(part, result_.run_of(index))) {
          consider(cycle->loss.value(), fmt::format("over the {}'s cycle", part.kind->section()));
        }
      }
    }
  }

  const Scope& scope_;
  const Result& result_;
  const Figure& figure_;
  Check check_;
};

}  // namespace

bool Requirement::is_a_safety_limit(const Limit& limit) {
  const Figure& figure = *limit.figure;
  const bool is_a_mean = figure.statistic == Statistic::mean;
  // A band on a mean or on the load current says what the operating point is.
  if (limit.about ||
      (limit.min && limit.max &&
       (is_a_mean || is_of_a_load_current(figure) || figure.subject == Subject::torque))) {
    return false;
  }
  const bool bounds_its_size = limit.max > 0.0 || (limit.min && *limit.min < 0);
  switch (figure.subject) {
    case Subject::other:
    case Subject::setting:
    case Subject::first_break:
    case Subject::bridge_current:
    case Subject::speed:
    case Subject::load_loss:
    case Subject::power:
      return false;
    case Subject::life:
    case Subject::efficiency:
      return limit.min.has_value();
    case Subject::link_voltage:
      return is_a_mean || figure.statistic == Statistic::min ? limit.min.has_value()
                                                             : bounds_its_size;
    case Subject::capacitor_current:
      return !is_a_mean && bounds_its_size;
    default:
      return bounds_its_size;
  }
}

Span Requirement::span(const Scenario& scenario) const {
  if (limit.over || !limit.guards_the_worst_case()) {
    return limit.over.value_or(Span::window);
  }
  if (figure().holds_for_any_span()) {
    return is_broken_at_rest(limit, scenario) ? Span::window : Span::whole_run;
  }
  return figure().subject == Subject::part_loss ? Span::whole_run : figure().span;
}

Check Requirement::check_on(const Scenario& scenario, const Result& result) const {
  Check check{kind, figure().path, figure().unit, figure().read(result), limit.min, limit.max, {}};
  check.figure = limit.figure;
  const Scope scope = figure().scope_in(result).value();
  describe_the_stress(scenario, scope, check);
  if (limit.over == Span::whole_run && figure().span == Span::window && !result.is_steady_state) {
    check.value = over_the_whole_run(figure(), result);
    check.basis = whole_run_basis;
    if (!check.value) {
      check.withhold("it is measured only in the window, so leave over out, and give run.window");
    }
  }
  if (!limit.guards_the_worst_case()) {
    return check;
  }
  const Check worst = WorstValue(scope, check).over(span(scenario));
  // A limit on the other side is still on the value as it was measured.
  return check.passed() || worst.excess() > check.excess() ? worst : check;
}

std::vector<Requirement> requirements_of(const Scenario& scenario) {
  std::vector<Requirement> all;
  all.reserve(scenario.ratings.size() + scenario.limits.size());
  for (const Limit& rating : scenario.ratings) {
    all.push_back({Check::Kind::rating, rating});
  }
  for (const Limit& limit : scenario.limits) {
    all.push_back({Check::Kind::expect, limit});
  }
  return all;
}

}  // namespace pwmstage
