#include "tool/study/choosing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/workers.hpp"

namespace pwmstage {
namespace {

using Kind = SkippedPart::Kind;

/// Rounded, so that 3 × 0.1 ties with 0.3.
std::optional<double> total(std::optional<double> each, int count, double scale) {
  return each ? std::optional(std::round(*each * count * scale) / scale) : std::nullopt;
}

std::optional<double> cost_of(const ListedPart& part, int count, Aim aim) {
  return aim == Aim::price    ? total(part.price, count, 1e6)
         : aim == Aim::volume ? total(part.volume, count, 1e15)
                              : count;
}

/// Less is better. Ties go by price, volume, count and the list's order.
std::array<double, 5> rank_of(const ListedPart& part, int count, Aim aim) {
  const auto cost = [&](Aim each) { return cost_of(part, count, each).value_or(HUGE_VAL); };
  return {cost(aim), cost(Aim::price), cost(Aim::volume), cost(Aim::count),
          static_cast<double>(part.line)};
}

Aim aim_for(const PartsList& list, std::optional<Aim> asked) {
  const auto is_known = [&](Aim aim) {
    return list.parts.empty() ||
           std::any_of(list.parts.begin(), list.parts.end(),
                       [aim](const ListedPart& part) { return cost_of(part, 1, aim).has_value(); });
  };
  if (asked && !is_known(*asked)) {
    throw InputError(fmt::format("--minimise {0}: no part of the list has a {0}", name_of(*asked)));
  }
  return asked.value_or(is_known(Aim::price)    ? Aim::price
                        : is_known(Aim::volume) ? Aim::volume
                                                : Aim::count);
}

std::string commonest_currency(const std::vector<ListedPart>& parts) {
  std::map<std::string, std::size_t> tally{{"", 0}};
  for (const ListedPart& part : parts) {
    tally[part.currency] += part.currency.empty() ? 0 : 1;
  }
  return std::max_element(tally.begin(), tally.end(),
                          [](auto& a, auto& b) { return a.second < b.second; })
      ->first;
}

class Chooser {
 public:
  Chooser(const Study& study, const BankSlot& slot, const PartsList& list,
          const ChoosingOptions& options)
      : study_(study), slot_(slot), options_(options) {
    found_.aim = aim_for(list, options.aim);
    found_.skipped = list.skipped;
    const std::string currency = commonest_currency(list.parts);
    for (const ListedPart& part : list.parts) {
      if (const std::string lack = lack_of(part, currency); lack.empty()) {
        waiting_.push_back(&part);
      } else {
        skip(part, Kind::unjudged, lack);
      }
    }
  }

  Choosing run(const std::function<void(double)>& on_progress) {
    if (!waiting_.empty()) {
      const PartSearch search(study_, slot_, *waiting_.front());
      put_the_likely_first(search);
      // Workers learn of the best so far only as they start.
      const std::size_t least = std::max<std::size_t>(options_.most_choices, study_.jobs());
      for (std::size_t first = 0, end = least; first < waiting_.size(); first = end, end *= 2) {
        try_parts(search, first, std::min(end, waiting_.size()), on_progress);
      }
    }
    std::stable_sort(found_.skipped.begin(), found_.skipped.end(),
                     [](auto& a, auto& b) { return a.line < b.line; });
    return std::move(found_);
  }

 private:
  [[nodiscard]] std::string lack_of(const ListedPart& part, const std::string& currency) const {
    std::string lack = slot_.lack_of(part);
    if (!cost_of(part, 1, found_.aim)) {
      lack = fmt::format("it has no {} to rank it by", name_of(found_.aim));
    } else if (found_.aim == Aim::price && !part.currency.empty() && part.currency != currency) {
      return fmt::format("its price is in {}, and the others are in {}", part.currency, currency);
    }
    for (const std::string& note : part.notes) {
      lack += !lack.empty() && starts_with(note, "its ") ? "; " + note : "";
    }
    return lack;
  }

  void skip(const ListedPart& part, Kind kind, std::string reason) {
    found_.skipped.push_back({part.name, part.line, kind, std::move(reason)});
  }

  /// The order changes only how soon the others can be given up.
  void put_the_likely_first(const PartSearch& search) {
    const auto cost_of_an_ampere = [&](const ListedPart* part) {
      return *cost_of(*part, search.least_series(*part), found_.aim) / part->ripple;
    };
    std::stable_sort(waiting_.begin(), waiting_.end(),
                     [&](auto* a, auto* b) { return cost_of_an_ampere(a) < cost_of_an_ampere(b); });
  }

  [[nodiscard]] std::array<double, 5> rank(const Choice& choice) const {
    return rank_of(choice.part, choice.arrangement.count(), found_.aim);
  }

  void try_parts(const PartSearch& search, std::size_t first, std::size_t end,
                 const std::function<void(double)>& on_progress) {
    const std::vector<Choice>& best = found_.choices;
    const auto bound =
        best.size() == options_.most_choices ? std::optional(rank(best.back())) : std::nullopt;
    Work work;
    work.first = first;
    work.end = end;
    work.jobs = study_.jobs();
    work.task = [&](std::uint64_t task) {
      const ListedPart& part = *waiting_[task];
      try {
        return search
            .search(part, options_.most_parts,
                    [&](int count) { return !bound || rank_of(part, count, found_.aim) < *bound; })
            .pack();
      } catch (const std::exception& error) {
        return work.on_crash(task, error.what());
      }
    };
    work.on_crash = [](std::uint64_t, const std::string& how) {
      return PartOutcome{{}, {}, Trial{0, HUGE_VAL, "", how, {}}}.pack();
    };
    work.take = [&](std::uint64_t task, const std::string& answer) {
      take(*waiting_[task], PartOutcome::unpack(answer), search);
      on_progress(static_cast<double>(task + 1) / static_cast<double>(waiting_.size()));
      return true;
    };
    run_in_workers(work);
  }

  void take(const ListedPart& part, PartOutcome outcome, const PartSearch& search) {
    const std::string outranked = fmt::format("it is not among the best {}", options_.most_choices);
    std::vector<Choice>& best = found_.choices;
    if (outcome.holding) {
      Choice choice{part, *outcome.holding, std::move(outcome.tightest),
                    std::move(outcome.failure)};
      const auto place = std::partition_point(best.begin(), best.end(), [&](const Choice& other) {
        return rank(other) < rank(choice);
      });
      best.insert(place, std::move(choice));
      if (best.size() > options_.most_choices) {
        skip(best.back().part, Kind::outranked, outranked);
        best.pop_back();
      }
    } else if (outcome.was_cut_short) {
      skip(part, Kind::outranked, outranked);
    } else if (const auto& failure = outcome.failure) {
      const bool has_a_point = !failure->point.empty();
      skip(part, Kind::fails,
           fmt::format("no bank of up to {} holds: {}{}{}{}", options_.most_parts,
                       outcome.last_tried.empty() ? "" : "with " + outcome.last_tried + ", ",
                       failure->message, has_a_point ? ", at " : "",
                       has_a_point ? study_.describe(failure->point) : ""));
    } else {
      skip(part, Kind::fails,
           fmt::format("{} in series do not stand the supply's {}",
                       std::min(most_in_series, options_.most_parts),
                       brief(search.supply_voltage(), Unit::volt)));
    }
  }

  const Study& study_;
  const BankSlot& slot_;
  const ChoosingOptions& options_;
  std::vector<const ListedPart*> waiting_;
  Choosing found_;
};

void add_warnings(const Study& study, const BankSlot& slot, Choosing& choosing) {
  const Choice& best = choosing.choices.front();
  Findings& warnings = choosing.warnings;
  const Findings common = study.common_warnings();
  warnings.insert(warnings.end(), common.begin(), common.end());
  for (const Finding& warning : best.tightest.warnings) {
    const auto is_it = [&](const Finding& each) { return ends_with(warning.text, each.text); };
    if (std::none_of(common.begin(), common.end(), is_it)) {
      warnings.push_back(warning);
    }
  }
  for (const std::string& note : slot.notes_on(best.part)) {
    warnings.push_back({Topic::parts_list, fmt::format("{}: {}", printable(best.part.name), note)});
  }
  if (best.arrangement.series > 1) {
    warnings.push_back(
        {Topic::parts_list,
         "parts in series need a balancing resistor across each, which is not counted"});
  }
  const Findings ideals = warnings_of_ideal_parts(study);
  warnings.insert(warnings.end(), ideals.begin(), ideals.end());
}

}  // namespace

std::string_view name_of(Aim aim) {
  return aim == Aim::price ? "price" : aim == Aim::volume ? "volume" : "count";
}

double Choice::deciding_capacitance() const {
  return decider().value > part.capacitance ? part.most_capacitance() : part.least_capacitance();
}

std::optional<double> Choice::price() const {
  return cost_of(part, arrangement.count(), Aim::price);
}

std::optional<double> Choice::volume() const {
  return cost_of(part, arrangement.count(), Aim::volume);
}

Choosing choose_parts(Study& study, const BankSlot& slot, const PartsList& list,
                      const ChoosingOptions& options,
                      const std::function<void(double)>& on_progress) {
  Choosing choosing = Chooser(study, slot, list, options).run(on_progress);
  choosing.warnings = list.warnings;
  if (!choosing.choices.empty()) {
    const Choice& best = choosing.choices.front();
    slot.fit(best.part, best.arrangement, study);
    slot.set(Key::capacitor_capacitance, best.deciding_capacitance(), study);
    add_warnings(study, slot, choosing);
  }
  return choosing;
}

}  // namespace pwmstage
