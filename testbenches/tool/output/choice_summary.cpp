#include "tool/output/choice_summary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t most_rows = 10;

std::string name_in(const std::string& name, std::size_t longest) {
  return printable(shortened(name, longest));
}

std::string column_lines(const PartsList& list) {
  std::string text;
  for (const Column& column : list.columns) {
    const std::string remark = how_it_is_read(column);
    text += fmt::format("{:9}{:13} {}{}\n", text.empty() ? "Columns" : "", name_of(column.field),
                        in_quotes(column.heading), remark.empty() ? "" : ", " + remark);
  }
  return text;
}

std::string skipped_lines(const std::vector<SkippedPart>& skipped) {
  std::vector<std::string> lines;
  for (const auto& [name, line, kind, reason] : skipped) {
    if (kind != SkippedPart::Kind::outranked) {
      lines.push_back(fmt::format("{:9}{} (line {}): {}\n", lines.empty() ? "Skipped" : "",
                                  name_in(name, 40), line, printable(reason)));
    }
  }
  const std::size_t count = lines.size();
  lines.resize(rows_to_show(count, most_rows));
  return joined(lines, "") +
         (count > lines.size()
              ? fmt::format("{:9}and {} more, which --json lists\n", "", count - lines.size())
              : "");
}

/// The figure's path, less what says whose it is, if it is the bank's own.
std::string_view short_limit(std::string_view path, const BankSlot& slot) {
  for (const std::string& start :
       {"capacitors." + slot.name() + '.', std::string("measured."), std::string("stress.")}) {
    path.remove_prefix(starts_with(path, start) ? start.size() : 0);
  }
  return path.empty() ? "a run that fails" : path;
}

std::string table(const Choosing& choosing, const BankSlot& slot) {
  const std::vector<Choice>& choices = choosing.choices;
  const std::size_t rows = rows_to_show(choices.size(), most_rows);
  std::size_t width = 4;
  for (std::size_t row = 0; row < rows; ++row) {
    width = std::max(width, name_in(choices[row].part.name, 32).size());
  }
  const auto line = [width](std::string_view part, std::string_view count, std::string_view price,
                            std::string_view volume, std::string_view limit) {
    return fmt::format("{:{}}{:>11}{:>9}{:>11}  {}\n", part, width, count, price, volume, limit);
  };
  std::string text = line("Part", "count", "price", "volume", "decided by");
  for (std::size_t row = 0; row < rows; ++row) {
    const Choice& choice = choices[row];
    text += line(name_in(choice.part.name, 32), choice.arrangement.in_words(),
                 choice.price() ? fmt::format("{:.2f}", *choice.price()) : "-",
                 choice.volume() ? fmt::format("{:.2f} cm3", *choice.volume() * 1e6) : "-",
                 short_limit(choice.decider().limit, slot));
  }
  return text + (choices.size() > rows
                     ? fmt::format("and {} more, which --json lists\n", choices.size() - rows)
                     : "");
}

std::string remark_on(Key key, const Choice& choice) {
  const ListedPart& part = choice.part;
  if (key == Key::capacitor_capacitance && choice.deciding_capacitance() != part.capacitance) {
    return fmt::format("  # {} at the {} of its tolerance, which decides the count",
                       brief(part.capacitance, Unit::farad),
                       choice.deciding_capacitance() > part.capacitance ? "top" : "bottom");
  }
  return key == Key::capacitor_rated_voltage && choice.arrangement.series > 1
             ? "  # Less what uneven sharing takes"
             : "";
}

/// The bank as a scenario would give it.
std::string toml_table(const Choice& choice, const BankSlot& slot) {
  const ListedPart& part = choice.part;
  std::string text = fmt::format("[capacitor{}{}]\n", slot.name().empty() ? "" : ".", slot.name());
  auto values = slot.values_for(part, choice.arrangement, choice.deciding_capacitance());
  const auto kept = slot.values_kept_for(part);
  values.insert(values.end(), kept.begin(), kept.end());
  for (const auto& [key, value] : values) {
    const Domain& domain = info(key).domain;
    const bool is_bare = domain.kind == Domain::Kind::curve || domain.unit == Unit::count;
    if (key != Key::capacitor_series || choice.arrangement.series > 1) {
      text += fmt::format("{} = {}{}\n", info(key).name.substr(bank_kind.key_start.size()),
                          is_bare ? value : '"' + value + '"', remark_on(key, choice));
    }
  }
  if (part.least_capacitance() < part.most_capacitance()) {
    const auto typed = [](double farads) {
      return joined(split(brief(farads, Unit::farad), ' '), "");
    };
    text += fmt::format(
        "# If you change the design, sweep both ends of the tolerance again:\n"
        "#   --vary {}={},{}\n",
        slot.target(Key::capacitor_capacitance).name, typed(part.least_capacitance()),
        typed(part.most_capacitance()));
  }
  return text;
}

std::string best_lines(const Choosing& choosing, const Study& study, const BankSlot& slot) {
  const Choice& best = choosing.choices.front();
  const auto account = [&](const Trial& trial, std::string_view how) {
    return fmt::format("  {}: {}\n    with each part at {}{}\n", how, trial.message,
                       brief(trial.value, Unit::farad),
                       trial.point.empty() ? "" : ", " + printable(study.describe(trial.point)));
  };
  return fmt::format("Best by {}: {} x {}\n", name_of(choosing.aim), best.arrangement.in_words(),
                     printable(best.part.name)) +
         account(best.tightest, "It passes, and its tightest check is") +
         (best.rejected ? account(*best.rejected, "The next smaller bank fails") : "") + '\n' +
         toml_table(best, slot);
}

}  // namespace

std::string summary(const Choosing& choosing, const Study& study, const BankSlot& slot,
                    const PartsList& list) {
  const std::string text = column_lines(list) + skipped_lines(choosing.skipped) + '\n';
  return text + (choosing.choices.empty()
                     ? "No part of the list will do\n"
                     : table(choosing, slot) + '\n' + best_lines(choosing, study, slot));
}

}  // namespace pwmstage
