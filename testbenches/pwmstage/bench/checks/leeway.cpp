#include "pwmstage/bench/checks/leeway.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/checks/worse_values.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// How a figure follows a leeway.
enum class Stress : std::uint8_t {
  none,
  part_ripple,
  part_loss,
  core,
  life,
  bank_current,
  bank_loss,
  swing,
  peak,
  peak_ratio,
  trough,
  level,
  load,
  supply_current,
  switch_loss,
  switching_loss,
  junction,
  efficiency,
  shed,
  cpu,
};

Stress stress_of(const Figure& figure) {
  // The first that matches counts.
  constexpr std::array<std::pair<std::string_view, Stress>, 20> table{{
      {"capacitor_current.mean", Stress::none},
      {"stress.ripple_ stress.unweighted_ripple", Stress::part_ripple},
      {"stress.esr_loss", Stress::part_loss},
      {"stress.core_temperature", Stress::core},
      {"stress.estimated_life", Stress::life},
      {"capacitor_current. whole_run.capacitor_current.", Stress::bank_current},
      {"power.esr_loss", Stress::bank_loss},
      {"link_voltage.peak_to_peak link_voltage.ripple_rms", Stress::swing},
      {"link_voltage.max whole_run.link_voltage.max stress.peak_voltage", Stress::peak},
      {"stress.voltage_ratio", Stress::peak_ratio},
      {"link_voltage.min whole_run.link_voltage.min", Stress::trough},
      {"link_voltage.mean", Stress::level},
      {"load_current. phase_ whole_run.load_current. torque.", Stress::load},
      {"supply_current. whole_run.supply_current.", Stress::supply_current},
      {"power.switching_loss", Stress::switching_loss},
      {"stress.junction_temperature", Stress::junction},
      {"power.conduction_loss power.diode_loss switches.", Stress::switch_loss},
      {"power.efficiency", Stress::efficiency},
      {"power.brake_loss power.clamp_loss", Stress::shed},
      {"cpu.load cpu.handler_load cpu.longest_handler", Stress::cpu},
  }};
  const std::string_view leaf = leaf_of(figure);
  if (ends_with(leaf, "_at") || leaf == "thd" || figure.unit == Unit::radian) {
    return Stress::none;
  }
  const auto* row = std::find_if(table.begin(), table.end(),
                                 [&](const auto& each) { return is_among(figure, each.first); });
  return row == table.end()               ? Stress::none
         : leaf == "junction_temperature" ? Stress::junction
                                          : row->second;
}

/// Nothing is known of a value that has no bound, even if it was measured as zero.
double times(double value, double factor) {
  return std::isinf(factor) ? std::copysign(HUGE_VAL, value) : value * factor;
}

/// Moves one figure of one bank, or of no bank, by a leeway.
class Mover {
 public:
  Mover(const Figure& figure, std::optional<std::size_t> bank, const Scenario& scenario,
        const Evidence& evidence, const Result& result)
      : figure_(figure),
        stress_(stress_of(figure)),
        bank_(bank),
        scenario_(scenario),
        evidence_(evidence),
        result_(result) {}

  [[nodiscard]] double moved(double value, const Leeway& leeway) const {
    const double ripple =
        bank_ && !leeway.bank_ripple.empty() ? leeway.bank_ripple[*bank_] : leeway.ripple;
    const double heating = ripple * (bank_ && !leeway.heating.empty() ? leeway.heating[*bank_] : 1);
    switch (stress_) {
      case Stress::part_ripple:
        return times(value, heating);
      case Stress::part_loss:
        return times(value, heating * heating);
      case Stress::core:
        return value + times(core_rise(), heating * heating - 1);
      case Stress::life:
        return value / std::exp2(times(core_rise(), heating * heating - 1) / 10);
      case Stress::bank_current:
        return with_inrush(times(value, ripple), "min", leeway);
      case Stress::bank_loss:
        return times(value, ripple * ripple);
      case Stress::swing:
        return swung(value, leeway);
      case Stress::peak:
        return peaked(value, leeway);
      case Stress::peak_ratio:
        return peaked(value * part().rated_voltage->value(), leeway) /
               part().rated_voltage->value();
      case Stress::trough:
        return value - times(excursion(-1), leeway.swing - 1) -
               (leeway.step + leeway.dip + leeway.sag).value();
      case Stress::level:
        return value - leeway.sag.value();
      case Stress::load:
        return times(value, leeway.load);
      case Stress::supply_current:
        return with_inrush(times(value, leaf_of(figure_) == "mean" ? leeway.load : leeway.ripple),
                           "max", leeway);
      case Stress::switch_loss:
        return times(value, leeway.switch_loss);
      case Stress::switching_loss:
        return times(value, leeway.switch_loss) + leeway.switching_loss.value();
      case Stress::junction:
        return heated(value, leeway);
      case Stress::efficiency:
        return less_efficient(value, leeway.loss);
      case Stress::shed:
        return std::max(value, leeway.shed.value());
      case Stress::cpu:
        return value * leeway.cpu;
      default:
        return value;
    }
  }

 private:
  [[nodiscard]] const CapacitorPart& part() const { return scenario_.parts[bank_.value()]; }

  [[nodiscard]] double core_rise() const {
    const CapacitorStress& stress =
        result_.bank_stress.empty() ? result_.stress : result_.bank_stress[*bank_];
    constexpr double rated_rise = 5;  // As the life's formula has it, in kelvins
    return stress.core_temperature
               ? *stress.core_temperature + zero_celsius - part().ambient->value()
               : rated_rise * std::pow(stress.ripple_ratio.value_or(0), 2);
  }

  /// How far the link goes above its mean, or for -1 below it.
  [[nodiscard]] double excursion(double side) const {
    const Figures<Voltage>& link = result_.measured.link_voltage;
    const Figures<Voltage> unaided = evidence_.unaided_link.value_or(Figures<Voltage>());
    return (side > 0 ? std::max(link.max - link.mean, unaided.max)
                     : std::max(link.mean - link.min, -unaided.min))
        .value();
  }

  /// `leaf` is the extreme on which a charging current shows.
  [[nodiscard]] double with_inrush(double value, std::string_view leaf,
                                   const Leeway& leeway) const {
    const double inrush = leeway.inrush.value();
    return inrush == 0 || leaf_of(figure_) != leaf ? value
           : leaf == "max"                         ? std::max(value, inrush)
                                                   : std::min(value, -inrush);
  }

  [[nodiscard]] double swung(double value, const Leeway& leeway) const {
    const Voltage added = leeway.step + (scenario_.window ? leeway.rise + leeway.dip : Voltage());
    return times(value, leeway.swing) + added.value() / (leaf_of(figure_) == "ripple_rms" ? 2 : 1);
  }

  [[nodiscard]] double peaked(double value, const Leeway& leeway) const {
    return std::max(value, leeway.peak.value()) + times(excursion(1), leeway.swing - 1) +
           (leeway.step + leeway.rise + leeway.spike).value();
  }

  [[nodiscard]] double heated(double value, const Leeway& leeway) const {
    double hottest = value;
    for (std::size_t index = 0; index < scenario_.axis_count(); ++index) {
      const Scenario& axis = scenario_.axis(index);
      if (axis.switches->thermal_resistance &&
          (figure_.axis.empty() || folded(figure_.axis) == folded(axis.axis_name))) {
        const double ambient = axis.switches->ambient;
        hottest = std::max({hottest, ambient + times(value - ambient, leeway.switch_loss),
                            leeway.junctions.empty() ? value : leeway.junctions[index]});
      }
    }
    return hottest;
  }

  [[nodiscard]] double less_efficient(double value, Power loss) const {
    const PowerFlow& power = result_.measured.power;
    const double load = (power.load_resistance + power.back_emf).value();
    return loss.value() == 0 ? value
           : load > 0        ? 1 / (1 / value + loss.value() / load)
                             : std::max(value - loss.value() / std::abs(load), 0.0);
  }

  const Figure& figure_;
  Stress stress_;
  std::optional<std::size_t> bank_;
  const Scenario& scenario_;
  const Evidence& evidence_;
  const Result& result_;
};

/// Why a check's margin may not be enough, or nothing.
std::string doubt_of(Check check, const Mover& mover, const Leeways& leeways, bool has_its_span) {
  const double measured = *check.value;
  const Leeway* greatest = nullptr;
  double greatest_move = 0;
  for (const Leeway& leeway : leeways) {
    if (leeway.is_of_a_longer_run && has_its_span) {
      continue;
    }
    check.value = mover.moved(*check.value, leeway);
    if (const double move = std::abs(mover.moved(measured, leeway) - measured);
        move > greatest_move) {
      greatest = &leeway;
      greatest_move = move;
    }
  }
  if (greatest == nullptr || check.passed()) {
    return {};
  }
  // A figure that far off is no estimate.
  if (!(std::abs(*check.value) < 20 * std::abs(measured)) || *check.value == 0) {
    return greatest->cause;
  }
  return fmt::format("it is {}, but could be {}, since {}", engineering(measured, check.unit),
                     engineering(*check.value, check.unit), greatest->cause);
}

/// Calls `try_on(bank, value)` for each bank that the check's figure may be of, or once with none.
template <typename TryOn>
void for_each_bank_of(const Figure& figure, const Check& check, const Scenario& scenario,
                      const Result& result, const TryOn& try_on) {
  // A stress with no bank's name is that of the worst bank, which a leeway may change.
  const bool is_of_each_bank = is_among(figure, "stress.") &&
                               stress_of(figure) != Stress::junction &&
                               stress_of(figure) != Stress::none;
  for (std::size_t bank = 0; bank < scenario.parts.size(); ++bank) {
    const std::string& name = scenario.parts[bank].bank;
    if (folded(name) == folded(figure.bank) && (is_of_each_bank || !name.empty())) {
      try_on(bank, check.value);
    } else if (is_of_each_bank && figure.bank.empty()) {
      const auto own = bank_figure(name, figure).read(result);
      try_on(bank, own == figure.read(result) ? check.value : own);
    }
  }
  if (!is_of_each_bank && figure.bank.empty()) {
    try_on(std::nullopt, check.value);
  }
}

}  // namespace

bool is_of_a_load_current(const Figure& figure) {
  return stress_of(figure) == Stress::load && figure.unit == Unit::ampere;
}

bool is_a_safety_limit(const LimitSettings& limit) {
  const Figure& figure = *limit.figure;
  const Stress stress = stress_of(figure);
  // A band on a mean or on the load current says what the operating point is.
  if (stress == Stress::none || limit.about ||
      (limit.min && limit.max && (leaf_of(figure) == "mean" || stress == Stress::load))) {
    return false;
  }
  if (stress == Stress::life || stress == Stress::efficiency || stress == Stress::trough ||
      stress == Stress::level) {
    return limit.min.has_value();
  }
  return limit.max > 0.0 || (limit.min && *limit.min < 0);
}

Current peak_load_current(const Result& axis) {
  Current peak;
  for (const Figures<Current>& phase : axis.measured.phase_currents) {
    peak = std::max({peak, phase.max, -phase.min});
  }
  return axis.whole_run
             ? std::max({peak, axis.whole_run->load_current.max, -axis.whole_run->load_current.min})
             : peak;
}

Current greatest_load_step(const Result& result) {
  Current step;
  for (std::size_t index = 0; index < result.axis_count(); ++index) {
    const Result& axis = result.axis(index);
    const bool may_reverse = axis.whole_run && axis.bridge.legs == 2 && !axis.pwm.output_frequency;
    step += may_reverse ? axis.whole_run->load_current.max - axis.whole_run->load_current.min
                        : peak_load_current(axis);
  }
  return step;
}

void require_margins(const Leeways& leeways, const Scenario& scenario, const Evidence& evidence,
                     Result& result) {
  for (Check& check : result.checks) {
    const bool is_a_rating = check.kind == Check::Kind::rating;
    if (leeways.empty() || !check.passed() || !(is_a_rating || check.kind == Check::Kind::expect)) {
      continue;
    }
    const auto limit =
        std::find_if(scenario.limits.begin(), scenario.limits.end(),
                     [&](const LimitSettings& each) { return each.figure->path == check.name; });
    const Figure* figure = is_a_rating ? find_figure(check.name) : limit->figure;
    if (figure == nullptr || !(is_a_rating || is_a_safety_limit(*limit))) {
      continue;
    }
    const auto try_on = [&](std::optional<std::size_t> bank, std::optional<double> value) {
      Check own = check;
      own.value = value;
      const std::string why = value && check.passed()
                                  ? doubt_of(own, Mover(*figure, bank, scenario, evidence, result),
                                             leeways, !is_a_rating && limit->over)
                                  : "";
      if (!why.empty()) {
        check.withhold(why);
      }
    };
    for_each_bank_of(*figure, check, scenario, result, try_on);
  }
}

}  // namespace pwmstage
