#include "tool/study/part_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/packing.hpp"

namespace pwmstage {
namespace {

std::string packed_trial(const Trial& trial) {
  return packed({packed_number(trial.value), packed_number(trial.excess), trial.limit,
                 trial.message, packed(trial.point), packed_findings(trial.warnings)});
}

Trial unpacked_trial(const std::string& bytes) {
  const std::vector<std::string> fields = unpacked(bytes);
  return {unpacked_number(fields[0]), unpacked_number(fields[1]),  fields[2], fields[3],
          unpacked(fields[4]),        unpacked_findings(fields[5])};
}

/// Tries the arrangements of one part.
class Attempts {
 public:
  Attempts(Study study, const BankSlot& slot, const ListedPart& part,
           std::vector<std::uint64_t> points)
      : study_(std::move(study)), slot_(slot), part_(part), points_(std::move(points)) {}

  /// Stops at the first failure, and says whether the bank's voltage had a part in it.
  std::pair<Trial, bool> attempt(Arrangement arrangement) {
    slot_.fit(part_, arrangement, study_);
    std::vector<double> ends{part_.least_capacitance()};
    if (part_.below + part_.above > 0) {
      ends.insert(is_worse_when_high_ ? ends.begin() : ends.end(), part_.most_capacitance());
    }
    Trial trial;
    for (double farads : ends) {
      for (auto point = points_.begin(); point != points_.end(); ++point) {
        const std::vector<std::string> values = study_.values_at(*point);
        Judgement judgement = judge_at(farads, values);
        // A limit that is plainly broken at the other end tells more than a withheld verdict.
        if (judgement.is_withheld && farads != ends.back()) {
          if (Judgement other = judge_at(ends.back(), values);
              other.excess > 0 && !other.is_withheld) {
            judgement = std::move(other);
            farads = ends.back();
          }
        }
        trial.value = trial.add(judgement, study_, values, {}) ? farads : trial.value;
        if (!trial.holds()) {  // What has failed once is likely to fail again.
          std::rotate(points_.begin(), point, point + 1);
          is_worse_when_high_ = farads > part_.capacitance;
          return {trial,
                  std::any_of(judgement.failed.begin(), judgement.failed.end(),
                              [&](const std::string& path) { return slot_.is_its_voltage(path); })};
        }
      }
    }
    return {trial, false};
  }

 private:
  Judgement judge_at(double farads, const std::vector<std::string>& values) {
    slot_.set(Key::capacitor_capacitance, farads, study_);
    return judge_point(study_, values);
  }

  Study study_;
  const BankSlot& slot_;
  const ListedPart& part_;
  std::vector<std::uint64_t> points_;
  bool is_worse_when_high_ = false;
};

}  // namespace

std::string PartOutcome::pack() const {
  const Arrangement found = holding.value_or(Arrangement{0, 0});
  return packed({std::to_string(found.parallel), std::to_string(found.series),
                 packed_trial(tightest), failure ? packed_trial(*failure) : "",
                 was_cut_short ? "cut short" : "", last_tried});
}

PartOutcome PartOutcome::unpack(const std::string& bytes) {
  const std::vector<std::string> fields = unpacked(bytes);
  const Arrangement found{std::stoi(fields[0]), std::stoi(fields[1])};
  return {found.count() == 0 ? std::nullopt : std::optional(found), unpacked_trial(fields[2]),
          fields[3].empty() ? std::nullopt : std::optional(unpacked_trial(fields[3])),
          !fields[4].empty(), fields[5]};
}

PartSearch::PartSearch(const Study& study, const BankSlot& slot, const ListedPart& sample)
    : study_(study), slot_(slot) {
  if (study.size_with_corners() > limits::points_a_part) {
    throw InputError(fmt::format("this is {} points for each part, and the limit is {}",
                                 study.size_with_corners(), limits::points_a_part));
  }
  Study fitted = study;
  slot.fit(sample, {}, fitted);
  supply_voltage_ = fitted.typical_scenario().link.supply.voltage.value();
  fitted.require_an_effect();
  points_.resize(study.size_with_corners());
  std::iota(points_.begin(), points_.end(), 0);
  for (std::uint64_t point = 0; point < std::min<std::uint64_t>(study.size(), 1000); ++point) {
    // A point that makes no scenario would fail every part.
    supply_voltage_ = std::max(
        supply_voltage_, fitted.scenario_with(fitted.values_at(point)).link.supply.voltage.value());
  }
  if (points_.size() > 1) {
    std::vector<double> excesses;
    slot.fit(sample, {1, std::min(least_series(sample), most_in_series)}, fitted);
    judge_points(
        fitted, study.size_with_corners(),
        [&](std::uint64_t point) { return fitted.values_at(point); },
        [&](std::uint64_t, const Judgement& judgement) {
          excesses.push_back(judgement.excess);
          return true;
        });
    std::stable_sort(points_.begin(), points_.end(),
                     [&](auto a, auto b) { return excesses[a] > excesses[b]; });
  }
}

int PartSearch::least_series(const ListedPart& part) const {
  int series = 1;
  while (series <= most_in_series &&
         voltage_of_a_string(part, series) < supply_voltage_ * (1 - 1e-5)) {
    ++series;
  }
  return series;
}

PartOutcome PartSearch::search(const ListedPart& part, int most,
                               const std::function<bool(int)>& is_worth_trying) const {
  Attempts attempts(study_, slot_, part, points_);
  const int least = least_series(part);
  PartOutcome outcome;
  // By the number of strings: the last that failed, and how long they should be next.
  std::map<int, std::optional<Trial>> failures;
  std::map<int, int> next_series;
  // Strings grow only where more of them would not bring the voltage down.
  std::map<int, bool> is_too_short;
  const auto needs_more_than = [&](int series) {
    const auto [known, is_new] = is_too_short.try_emplace(series);
    return known->second =
               is_new ? attempts.attempt({most / series, series}).second : known->second;
  };
  for (int count = least; count <= most; ++count) {
    if (!is_worth_trying(count)) {
      outcome.was_cut_short = true;
      break;
    }
    for (int series = least; series <= std::min(count, most_in_series); ++series) {
      const Arrangement arrangement{count / series, series};
      if (arrangement.count() != count ||
          (series > least && next_series[arrangement.parallel] != series)) {
        continue;
      }
      auto [trial, lacks_voltage] = attempts.attempt(arrangement);
      if (trial.holds()) {
        return {arrangement, std::move(trial),
                failures[arrangement.parallel - (series > least ? 0 : 1)]};
      }
      next_series[arrangement.parallel] = lacks_voltage && needs_more_than(series) ? series + 1 : 0;
      outcome.last_tried = arrangement.in_words();
      outcome.failure = failures[arrangement.parallel] = std::move(trial);
    }
  }
  return outcome;
}

}  // namespace pwmstage
