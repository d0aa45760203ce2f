#include "tool/output/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/output/heat_summary.hpp"
#include "tool/output/link_summary.hpp"
#include "tool/output/set_up_summary.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t screen_width = 80;
constexpr std::ptrdiff_t page_lines = 34;

/// How much is shown.
struct Layout {
  bool has_details = true;  ///< The rows that matter least: a ripple's parts, and the like
  std::size_t banks = 6;
  std::size_t failures = 4;
  bool wraps_failures = false;
};

bool is_shown(const Comparison& comparison) {
  return comparison.is_in_range && !comparison.is_given && comparison.figure->bank.empty();
}

std::string in_percent(double deviation) {
  const double percent = 100 * deviation;
  if (std::abs(percent) < 1e-4 || std::abs(percent) >= 1000) {
    return std::abs(percent) < 1 ? "< 1 ppm" : percent > 0 ? "> +999 %" : "< -999 %";
  }
  return fmt::format("{:+.{}f} %", percent, std::abs(percent) < 0.01 ? 4 : 2);
}

/// Breaks a sentence into lines that fit the screen, each after the first with an indent.
std::string wrapped(std::string_view start, std::string_view sentence) {
  std::string text(start);
  std::size_t length = start.size();
  for (const std::string_view word : split(sentence, ' ')) {
    if (length > start.size()) {
      const bool fits = length + 1 + word.size() <= screen_width;
      text += fits ? " " : '\n' + std::string(start.size(), ' ');
      length = fits ? length + 1 : start.size();
    }
    text += word;
    length += word.size();
  }
  return text + '\n';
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
  std::string text = fmt::format("{:18}{:14} {:>11}", heading, label, shown(*value));
  for (const Comparison& comparison : result.comparisons) {
    if (comparison.figure == &figure && is_shown(comparison)) {
      text += fmt::format(" {:>11} {:>11}", shown(comparison.predicted),
                          in_percent(comparison.deviation));
    }
  }
  return text + '\n';
}

/// Its heading and its signal. At a standstill, phase A may carry nothing.
std::pair<std::string, std::string> heaviest_phase(const Result& result) {
  const auto& phases = result.measured.phase_currents;
  const auto most = std::max_element(phases.begin(), phases.end(),
                                     [](auto& a, auto& b) { return a.rms < b.rms; });
  if (most->rms <= 1.2 * phases[0].rms) {
    return {"Load current", "load_current"};
  }
  return most == phases.begin() + 1 ? std::pair("Phase B current", "phase_b_current")
                                    : std::pair("Phase C current", "phase_c_current");
}

std::string unpredicted_lines(const Result& result, bool has_details) {
  std::string text;
  for (const FailedAssumption& failed : result.predicted.failed_assumptions) {
    const bool is_of_the_link = failed.reach == FailedAssumption::Reach::link_voltage;
    text += wrapped("Not predicted: ",
                    (is_of_the_link ? "the link's ripple, since " : "") + failed.text);
    if (!has_details) {
      break;
    }
  }
  return text;
}

std::string table(const Result& result, bool has_details) {
  using Rows = std::vector<std::pair<std::string, std::string>>;
  const bool has_predictions =
      std::any_of(result.comparisons.begin(), result.comparisons.end(), is_shown);
  std::string text =
      fmt::format("\n{:>44}{}\n", "measured",
                  has_predictions ? fmt::format("{:>12}{:>12}", "predicted", "deviation") : "");
  const auto add = [&](std::string_view heading, const std::string& signal, const Rows& rows) {
    for (const auto& [label, leaf] : rows) {
      const std::string line = row(result, heading, label, fmt::format("{}.{}", signal, leaf));
      text += line;
      heading = line.empty() ? heading : "";
    }
  };
  Rows capacitor{{"RMS", "rms"}};
  if (has_details && result.measured.output) {
    capacitor.insert(capacitor.end(),
                     {{"  low freq.", "low_frequency_rms"}, {"  switching", "switching_rms"}});
  }
  capacitor.insert(capacitor.end(), {{"max", "max"}, {"min", "min"}});
  if (has_details && result.measured.harmonics && !result.measured.output) {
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
    if (has_details) {
      add("Bridge ripple", "capacitor_current",
          {{"ramp part", "ramp_rms"}, {"pulse part", "pulse_rms"}});
    }
    const AxisResult& axis = result.axes.front();
    const bool alternates =
        axis.rotor && axis.bridge.legs == 3 && axis.shaft->speed.rms.value() > 0;
    const auto [heading, signal] = heaviest_phase(result);
    add(heading, signal,
        alternates ? Rows{{"RMS", "rms"}, {"max", "max"}}
                   : Rows{{"mean", "mean"},
                          {"ripple RMS", "ripple_rms"},
                          {"peak to peak", "peak_to_peak"}});
  }
  if (result.names_its_axes()) {
    add("All bridges", "bridge_current", {{"ripple RMS", "ripple_rms"}});
  }
  if (has_details) {
    add("Torque", "torque", {{"peak to peak", "peak_to_peak"}});
  }
  if (result.link.lumped()) {
    add("Link voltage", "link_voltage", {{"mean", "mean"}, {"peak to peak", "peak_to_peak"}});
  }
  add("Supply current", "supply_current", {{"mean", "mean"}});
  if (has_predictions && has_details) {
    text += "(Components deviate in % of the total RMS, max and min in % of peak to peak.)\n";
  }
  return text + unpredicted_lines(result, has_details);
}

std::string extremes(const Result& result, bool has_details) {
  constexpr std::array<std::pair<const char*, const char*>, 5> signals{
      {{"Link voltage", "link_voltage"},
       {"Load current", "load_current"},
       {"Speed", "speed"},
       {"Capacitor current", "capacitor_current"},
       {"Supply current", "supply_current"}}};
  std::string text =
      fmt::format("{:18}{:>12}{:14}{:>12}\n", "Over the whole run", "max", "", "min");
  for (std::size_t index = 0; index < (has_details ? signals.size() : 3); ++index) {
    const auto& [label, signal] = signals.at(index);
    std::string line = fmt::format("  {:17}", label);
    for (const char* end : {"max", "min"}) {
      const std::string path = fmt::format("whole_run.{}.{}", signal, end);
      const Figure& figure = *find_figure(path);
      if (const auto value = figure.read(result)) {
        line += fmt::format(
            " {:>10} at {:11}", engineering(std::abs(*value) < 1e-11 ? 0 : *value, figure.unit),
            engineering(std::round(*find_figure(path + "_at")->read(result) * 1e15) / 1e15,
                        Unit::second));
      }
    }
    text += trimmed(line) == label ? "" : "  " + std::string(trimmed(line)) + '\n';
  }
  return text + '\n';
}

std::string stress(const Result& result, std::size_t most_banks) {
  const CapacitorStress& stress = result.stress;
  const PowerFlow& power = result.measured.power;
  const auto watts = [](Power value) {
    return engineering(value.value() < 1e-15 ? 0 : value.value(), Unit::watt);
  };
  std::string text;
  if (result.link.lumped()) {
    text +=
        fmt::format("Loss    ESR {}{} per capacitor, switches {}, diodes {}\n",
                    result.link.banks.size() > 1 ? "up to " : "", watts(stress.esr_loss_per_part),
                    watts(power.conduction), watts(power.diodes));
  }
  text += part_lines(result) + heat_lines(result);
  if (result.names_its_banks()) {
    return text + bank_lines(result, most_banks);
  }
  std::vector<std::string> ratings;
  for (const auto& [ratio, what] :
       {std::pair(stress.ripple_ratio, std::string(trimmed("ripple " + stress.ripple_basis))),
        std::pair(stress.voltage_ratio, std::string("voltage"))}) {
    if (ratio) {
      ratings.push_back(fmt::format("{:.0f} % of rated {}", 100 * *ratio, what));
    }
  }
  if (stress.ripple_ratio && stress.unweighted_ripple) {
    ratings[0] += " (weighted)";
  }
  if (stress.ripple_ratio && stress.worst_second_ripple > 1.02 * stress.ripple_per_part) {
    ratings.insert(ratings.begin() + 1,
                   fmt::format("{} in the worst second",
                               engineering(stress.worst_second_ripple->value(), Unit::ampere)));
  }
  if (stress.estimated_life) {
    ratings.push_back("estimated life " +
                      life_in_words(*stress.estimated_life, stress.life_is_in_range));
  }
  const std::string in_a_line = fmt::format("Parts   {}\n", joined(ratings, ", "));
  return ratings.empty()
             ? text
             : text + (in_a_line.size() <= screen_width
                           ? in_a_line
                           : fmt::format("Parts   {}\n", joined(ratings, ",\n        ")));
}

std::string account(const Result& result) {
  const Explanation& explanation = *result.explanation;
  const auto amperes = [&](Current value, bool is_change) {
    const bool is_noise =
        std::abs(value.value()) < 1e-7 * result.measured.capacitor_current.rms.value();
    const double shown = is_noise ? 0 : value.value();
    return (is_change && shown > 0 ? "+" : "") + engineering(shown, Unit::ampere);
  };
  const auto line = [&](std::string_view label, Current value, bool is_change) {
    return fmt::format("  {:30} {:>11}\n", label, amperes(value, is_change));
  };
  std::string text;
  if (result.can_be_explained()) {
    text = "Capacitor RMS, from the formula to the measurement\n" +
           line("closed form", *explanation.closed_form, false);
    for (const auto& [effect, change] : explanation.contributions) {
      text += line(fmt::format("  {}", effect), change, true);
    }
    text += line("measured", result.measured.capacitor_current.rms, false);
  }
  if (result.can_be_explained() && explanation.duty_rounding) {
    text += fmt::format("Rounding the duties to whole ticks has changed both figures by {}.\n",
                        amperes(*explanation.duty_rounding, true));
  }
  return text + explanation.reason + "\n\n";
}

std::string verdict(const Result& result, const Layout& layout) {
  const auto failed = result.failures();
  if (failed.empty()) {
    return fmt::format("Verdict {}: {}\n", name_of(result.verdict()), verdict_reason(result));
  }
  constexpr std::string_view indent = "        ";
  std::string text =
      fmt::format("Verdict fail: {} of {} checks failed\n", failed.size(), result.checks.size());
  const std::size_t shown = rows_to_show(failed.size(), layout.failures);
  for (std::size_t index = 0; index < shown; ++index) {
    const std::string reason = failed[index]->describe();
    text += layout.wraps_failures ? wrapped(indent, reason) : fmt::format("{}{}\n", indent, reason);
  }
  if (failed.size() > shown) {
    text += fmt::format("{}and {} more, which --json lists\n", indent, failed.size() - shown);
  }
  return text;
}

/// With `is_explained` it has the account that --explain asks for, which may take it past a page.
std::string page(const Result& result, const Layout& layout, bool is_explained) {
  return printable(result.name) + '\n' + set_up_lines(result) + table(result, layout.has_details) +
         '\n' + (result.whole_run ? extremes(result, layout.has_details) : "") +
         (is_explained ? account(result) : "") + stress(result, layout.banks) +
         verdict(result, layout);
}

/// The link's parts, a motor and axes take room from what matters less.
Layout layout_for(const Result& result) {
  Layout layout;
  if (!result.link.has_extra_parts() && !result.names_its_banks() && !result.names_its_axes() &&
      !result.has_a_motor() && !result.cpu && heat_lines(result).empty()) {
    return layout;
  }
  layout.wraps_failures = true;
  const auto overflows = [&] {
    const std::string text = page(result, layout, false);
    return std::count(text.begin(), text.end(), '\n') > page_lines;
  };
  layout.has_details = !overflows();
  while (layout.banks + layout.failures > 2 && overflows()) {
    --(layout.banks > layout.failures ? layout.banks : layout.failures);
  }
  return layout;
}

}  // namespace

std::string verdict_reason(const Result& result) {
  if (const auto failed = result.failures(); !failed.empty()) {
    return failed[0]->describe() +
           (failed.size() > 1 ? fmt::format(" (and {} more)", failed.size() - 1) : "");
  }
  const std::size_t count = result.checks.size();
  if (count == 0) {
    return "there is no [check], [expect] or rating";
  }
  const bool are_of_formulas =
      std::all_of(result.checks.begin(), result.checks.end(),
                  [](const Check& check) { return check.kind == Check::Kind::closed_form; });
  return fmt::format("{} {}{}", count, count == 1 ? "check holds" : "checks hold",
                     are_of_formulas ? ", against formulas only: no rating or limit is set" : "");
}

std::string summary(const Result& result) {
  return page(result, layout_for(result), result.explanation.has_value());
}

}  // namespace pwmstage
