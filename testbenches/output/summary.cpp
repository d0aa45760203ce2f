#include "output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "results/figures.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

std::string registers(const Result& result) {
  const RealisedPwm& pwm = result.pwm;
  std::string text =
      fmt::format("Timer   {}, PSC {}, ARR {}: ", brief(pwm.clock.value(), Unit::hertz),
                  pwm.base.prescaler, pwm.base.auto_reload);
  text += pwm.period_clocks == 0
              ? "stopped\n"
              : fmt::format("{} clocks, {} {}-aligned\n", pwm.period_clocks,
                            brief(1 / pwm.period().value(), Unit::hertz),
                            pwm.base.alignment == Alignment::center ? "center" : "edge");
  text += fmt::format(
      "        CKD {}, DTG {}: {} clocks, {} of dead time\n", pwm.dead_time.ckd, pwm.dead_time.dtg,
      pwm.dead_time.clocks(),
      brief(static_cast<double>(pwm.dead_time.clocks()) / pwm.clock.value(), Unit::second));
  std::vector<std::string> compares;
  std::vector<std::string> duties;
  for (std::size_t leg = 0; leg < max_legs && pwm.duties.at(leg); ++leg) {
    compares.push_back(fmt::format("CCR{} {}", leg + 1, pwm.compares.at(leg).value_or(0)));
    duties.push_back(brief(*pwm.duties.at(leg), Unit::ratio));
  }
  if (!compares.empty()) {
    text +=
        fmt::format("        {}: duties {}\n", fmt::join(compares, ", "), fmt::join(duties, ", "));
  }
  return text;
}

std::string conditions(const Result& result) {
  const Load& load = result.stage.load;
  const std::string emf =
      result.pwm.output_frequency
          ? fmt::format("{} at {}, {}", engineering(load.sine_emf.rms.value(), Unit::volt),
                        engineering(load.sine_emf.angle.value(), Unit::radian),
                        brief(result.pwm.output_frequency->value(), Unit::hertz))
          : engineering(load.back_emf.value(), Unit::volt);
  const std::string window =
      result.is_steady_state
          ? "steady state"
          : fmt::format(
                "from rest, measured from {} to {}",
                brief(std::round(result.window_start.value() * 1e12) / 1e12, Unit::second),
                brief((result.window_start + result.measured.duration).value(), Unit::second));
  const std::string tripped =
      result.first_break ? fmt::format("        first break at {}\n",
                                       engineering(result.first_break->value(), Unit::second))
                         : "";
  return fmt::format("Run     {}; EMF {}\n{}", window, emf, tripped);
}

/// A row of the table, or nothing if the run has no such figure.
std::string row(const Result& result, std::string_view heading, std::string_view label,
                const std::string& path) {
  const Figure& figure = *find_figure(path);
  const auto value = figure.read(result);
  if (!value) {
    return {};
  }
  // Rounding noise would read as a figure.
  const double noise = figure.unit == Unit::ampere
                           ? 1e-9 * result.measured.phase_currents[0].rms.value() + 1e-11
                           : 1e-11;
  const auto shown = [&](double number) {
    return figure.unit == Unit::ratio
               ? engineering(100 * number, Unit::ratio) + " %"
               : engineering(std::abs(number) < noise ? 0 : number, figure.unit);
  };
  std::string text = fmt::format("{:18}{:14}{:>12}", heading, label, shown(*value));
  for (const Comparison& comparison : result.comparisons) {
    if (comparison.figure == &figure) {
      const double percent = 100 * comparison.deviation;
      text += fmt::format("{:>12}{:>12}", shown(comparison.predicted),
                          std::abs(percent) < 1e-4 ? "< 1 ppm"
                                                   : fmt::format("{:+.{}f} %", percent,
                                                                 std::abs(percent) < 0.01 ? 4 : 2));
    }
  }
  return text + '\n';
}

std::string table(const Result& result) {
  using Rows = std::vector<std::pair<std::string, std::string>>;
  std::string text = fmt::format(
      "\n{:>44}{}\n", "measured",
      result.comparisons.empty() ? "" : fmt::format("{:>12}{:>12}", "predicted", "deviation"));
  const auto add = [&](std::string_view heading, const std::string& signal, const Rows& rows) {
    for (const auto& [label, leaf] : rows) {
      const std::string line = row(result, heading, label, fmt::format("{}.{}", signal, leaf));
      text += line;
      heading = line.empty() ? heading : "";
    }
  };
  Rows capacitor{{"RMS", "rms"}};
  if (result.measured.output) {
    capacitor.insert(capacitor.end(),
                     {{"  low freq.", "low_frequency_rms"}, {"  switching", "switching_rms"}});
  } else {
    capacitor.insert(capacitor.end(), {{"  ramp part", "ramp_rms"}, {"  pulse part", "pulse_rms"}});
  }
  capacitor.insert(capacitor.end(), {{"max", "max"}, {"min", "min"}});
  if (result.measured.harmonics && !result.measured.output) {
    const auto& harmonics = *result.measured.harmonics;
    const auto order = std::max_element(harmonics.begin(), harmonics.end()) - harmonics.begin() + 1;
    capacitor.emplace_back(fmt::format("harmonic {}", order), fmt::format("harmonic_{}", order));
  }
  add("Capacitor current", "capacitor_current", capacitor);
  if (result.measured.output) {
    add("Load current", "load_current",
        {{"RMS", "rms"}, {"fundamental", "fundamental"}, {"THD", "thd"}, {"max", "max"}});
    add("Load voltage", "load_voltage", {{"fundamental", "fundamental"}});
  } else {
    add("Load current", "load_current",
        {{"mean", "mean"}, {"ripple RMS", "ripple_rms"}, {"peak to peak", "peak_to_peak"}});
  }
  if (result.stage.capacitor) {
    add("Link voltage", "link_voltage", {{"mean", "mean"}, {"peak to peak", "peak_to_peak"}});
  }
  add("Supply current", "supply_current", {{"mean", "mean"}});
  return result.comparisons.empty() ? text
                                    : text +
                                          "(A part's deviation is a share of the RMS, and a peak's "
                                          "of the peak to peak.)\n";
}

std::string stress(const Result& result) {
  const CapacitorStress& stress = result.stress;
  const PowerFlow& power = result.measured.power;
  const auto watts = [](Power value) {
    return engineering(value.value() < 1e-15 ? 0 : value.value(), Unit::watt);
  };
  std::string text;
  if (result.stage.capacitor) {
    text +=
        fmt::format("Loss    ESR {} a part, switches {}, diodes {}\n",
                    watts(stress.esr_loss_per_part), watts(power.conduction), watts(power.diodes));
  }
  std::vector<std::string> ratings;
  for (const auto& [ratio, what] :
       {std::pair(stress.ripple_ratio, "ripple"), std::pair(stress.voltage_ratio, "voltage")}) {
    if (ratio) {
      ratings.push_back(fmt::format("{:.0f} % of rated {}", 100 * *ratio, what));
    }
  }
  if (stress.estimated_life) {
    ratings.push_back("estimated life " +
                      engineering(stress.estimated_life->value(), Unit::second));
  }
  return ratings.empty() ? text : text + fmt::format("Parts   {}\n", fmt::join(ratings, ", "));
}

std::string account(const Result& result) {
  const Explanation& explanation = *result.explanation;
  const auto line = [&](std::string_view label, Current value, bool is_change) {
    const bool is_noise =
        std::abs(value.value()) < 1e-7 * result.measured.capacitor_current.rms.value();
    const double shown = is_noise ? 0 : value.value();
    return fmt::format("  {:30}{:>12}\n", label,
                       (is_change && shown > 0 ? "+" : "") + engineering(shown, Unit::ampere));
  };
  std::string text;
  if (explanation.closed_form) {
    text = "Capacitor RMS, from the formula to the measurement\n" +
           line("closed form", *explanation.closed_form, false);
    for (const auto& [effect, change] : explanation.contributions) {
      text += line(fmt::format("  {}", effect), change, true);
    }
    text += line("measured", result.measured.capacitor_current.rms, false);
  }
  if (explanation.duty_rounding) {
    text += line("duty rounding, in both", *explanation.duty_rounding, true);
  }
  return text + explanation.reason + "\n\n";
}

std::vector<const Check*> failures(const Result& result) {
  std::vector<const Check*> failed;
  for (const Check& check : result.checks) {
    if (!check.passed()) {
      failed.push_back(&check);
    }
  }
  std::stable_sort(failed.begin(), failed.end(),
                   [](auto* a, auto* b) { return a->excess() > b->excess(); });
  return failed;
}

}  // namespace

std::string verdict_reason(const Result& result) {
  if (const auto failed = failures(result); !failed.empty()) {
    return failed[0]->describe() +
           (failed.size() > 1 ? fmt::format(" (and {} more)", failed.size() - 1) : "");
  }
  const std::size_t count = result.checks.size();
  return count == 0 ? "there is no [check], [expect] or rating"
                    : fmt::format("{} {}", count, count == 1 ? "check holds" : "checks hold");
}

std::string summary(const Result& result) {
  constexpr std::size_t most_failures = 4;
  std::string text = printable(result.name) + '\n' + registers(result) + conditions(result) +
                     table(result) + '\n' + (result.explanation ? account(result) : "") +
                     stress(result);
  const auto failed = failures(result);
  if (failed.empty()) {
    return text +
           fmt::format("Verdict {}: {}\n", name_of(result.verdict()), verdict_reason(result));
  }
  text += fmt::format("Verdict fail: {} of {} checks\n", failed.size(), result.checks.size());
  for (std::size_t index = 0; index < std::min(failed.size(), most_failures); ++index) {
    text += fmt::format("        {}\n", failed[index]->describe());
  }
  return text;
}

}  // namespace pwmstage
