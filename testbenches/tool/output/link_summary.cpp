#include "tool/output/link_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t longest_name = 22;

std::string bank_row(std::string_view name, std::string_view rms, std::string_view a_part,
                     std::string_view ripple, std::string_view voltage, std::string_view life) {
  std::string line =
      fmt::format("{:24}{:>10}{:>11}{:>10}{:>10}{:>15}", name, rms, a_part, ripple, voltage, life);
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

std::string bank_line(const Result& result, std::size_t bank) {
  const auto amperes = [](Current value) {
    return engineering(value.value() < 1e-11 ? 0 : value.value(), Unit::ampere);
  };
  const auto percent = [](std::optional<double> ratio) {
    return !ratio ? "" : *ratio < 100 ? fmt::format("{:.0f} %", 100 * *ratio) : "> 9999 %";
  };
  const CapacitorStress& stress = result.bank_stress[bank];
  const std::string name = shortened(result.link.banks[bank].name, longest_name);
  const std::string life = !stress.estimated_life     ? ""
                           : !stress.life_is_in_range ? "overstressed"
                                                      : life_in_words(*stress.estimated_life, true);
  return bank_row("  " + name, amperes(result.bank_currents.at(bank).rms),
                  amperes(stress.ripple_per_part) + (stress.ripple_basis.empty() ? " " : "*"),
                  percent(stress.ripple_ratio), percent(stress.voltage_ratio), life);
}

/// The banks in the file's order, or if there are more than `most`, the most stressed first.
std::vector<std::size_t> banks_to_show(const std::vector<CapacitorStress>& banks,
                                       std::size_t most) {
  std::vector<std::size_t> order(banks.size());
  std::iota(order.begin(), order.end(), 0);
  if (banks.size() > most) {
    const auto stress_of = [&](std::size_t bank) {
      const CapacitorStress& each = banks[bank];
      // Banks share a voltage, so it only tells them apart where it fails.
      const double voltage = each.voltage_ratio > 1 ? *each.voltage_ratio : 0;
      return std::pair(std::max(each.ripple_ratio.value_or(0), voltage), each.ripple_per_part);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return stress_of(a) > stress_of(b); });
    order.resize(most);
  }
  return order;
}

/// What the star beside a bank's ripple means.
std::string footnotes(const Result& result, const std::vector<std::size_t>& banks) {
  std::set<std::string> bases;
  std::string by_bank;
  for (const std::size_t bank : banks) {
    if (const std::string& basis = result.bank_stress[bank].ripple_basis; !basis.empty()) {
      bases.insert(basis);
      by_bank +=
          fmt::format("  * {}: {}\n", shortened(result.link.banks[bank].name, longest_name), basis);
    }
  }
  return bases.size() == 1 ? fmt::format("  * {}\n", *bases.begin()) : by_bank;
}

std::string closed_form_line(const Result& result) {
  std::optional<double> worst;
  for (const Comparison& comparison : result.comparisons) {
    if (!comparison.figure->bank.empty()) {
      worst = std::max(worst.value_or(1e-4), std::abs(comparison.deviation));
    }
  }
  return worst ? fmt::format("  The closed form gives each RMS to within {:.2f} %.\n", 100 * *worst)
               : "";
}

}  // namespace

std::string bank_lines(const Result& result, std::size_t most) {
  const CapacitorStress& worst = result.stress;
  std::string text =
      bank_row("Banks", "RMS", worst.unweighted_ripple ? "weighted " : "per part ",
               worst.ripple_ratio ? "of rated" : "", worst.voltage_ratio ? "voltage" : "",
               worst.estimated_life ? "life" : "");
  const std::vector<std::size_t> shown =
      banks_to_show(result.bank_stress, rows_to_show(result.bank_stress.size(), most));
  for (const std::size_t bank : shown) {
    text += bank_line(result, bank);
  }
  if (const std::size_t rest = result.bank_stress.size() - shown.size(); rest > 0) {
    text += fmt::format("  and {} more banks with less stress, which --json lists\n", rest);
  }
  return text + footnotes(result, shown) + closed_form_line(result);
}

std::string part_lines(const Result& result) {
  constexpr double rounding_noise = 1e-15;
  std::string text;
  for (std::size_t index = 0; index < result.link.parts.size(); ++index) {
    const PartRun run = result.run_of(index);
    text += fmt::format(
        "{:7} {} on average{}\n", result.link.parts[index].kind->title(),
        engineering(run.loss.value() < rounding_noise ? 0 : run.loss.value(), Unit::watt),
        run.energy ? fmt::format(" in the window, and {} over the whole run",
                                 engineering(run.energy->value(), Unit::joule))
                   : "");
  }
  return text;
}

std::string averaging_in_words(const Result& result) {
  return fmt::format("the state does not repeat: averaged over {}, good to about {:.2g} %",
                     engineering(result.measured.duration.value(), Unit::second),
                     std::max(100 * result.spread.value_or(0), 0.01));
}

}  // namespace pwmstage
