#include "study/sweep_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace pwmstage {

SweepSummary::SweepSummary(const Study& study, const SweepFormat& format)
    : study_(study), format_(format) {
  for (const char* path :
       {"capacitor_current.rms", "capacitor_current.peak_to_peak", "load_current.peak_to_peak",
        "link_voltage.peak_to_peak", "link_voltage.max"}) {
    watch(find_figure(path), false);
  }
  const Scenario typical = study.typical_scenario();
  watch(find_figure("stress.estimated_life"), true);
  watch(find_figure("stress.ripple_ratio"), false, 1);
  watch(find_figure("stress.voltage_ratio"), false, 1);
  if (typical.tolerance) {
    watch(find_figure("deviation.worst"), false, typical.tolerance);
  }
  for (const LimitSettings& limit : typical.limits) {
    for (const bool is_lower : {true, false}) {
      if (const auto& bound = is_lower ? limit.min : limit.max) {
        watch(limit.figure, is_lower, bound);
      }
    }
  }
}

void SweepSummary::watch(const Figure* figure, bool lower_is_worse, std::optional<double> limit) {
  const auto& figures = format_.figures();
  const auto place = std::find(figures.begin(), figures.end(), figure);
  const auto twin = std::find_if(watches_.begin(), watches_.end(), [&](const Watch& other) {
    return other.figure == figure && other.lower_is_worse == lower_is_worse;
  });
  if (twin != watches_.end()) {
    twin->limit = limit;
  } else if (place != figures.end()) {
    const std::size_t column =
        study_.keys().size() + static_cast<std::size_t>(place - figures.begin());
    watches_.push_back({figure, column, lower_is_worse, limit, std::nullopt});
  }
}

void SweepSummary::add(std::string_view row) {
  const std::uint64_t point = format_.tag().first_point() + rows_++;
  const std::vector<std::string_view> cells = csv_cells(row);
  const std::size_t verdict = study_.keys().size() + format_.figures().size();
  if (cells.size() != verdict + 5) {
    throw InputError(fmt::format("the row of point {} has the wrong number of cells", point + 1));
  }
  ++verdicts_[std::string(cells[verdict])];
  if (cells[verdict] == "error" && first_error_.empty()) {
    first_error_ =
        fmt::format("The first error is at {}: {}\n", study_.describe(study_.values_at(point)),
                    unquoted(cells[verdict + 1]));
  }
  if (!cells[verdict + 2].empty() && warned_rows_++ == 0) {
    first_warning_ = fmt::format("{}: {}", study_.describe(study_.values_at(point)),
                                 unquoted(cells[verdict + 2]));
  }
  for (Watch& each : watches_) {
    const std::string_view cell = cells[each.column];
    double value = 0;
    if (std::from_chars(cell.data(), cell.data() + cell.size(), value).ec == std::errc() &&
        (!each.worst || (each.lower_is_worse ? value < *each.worst : value > *each.worst))) {
      each.worst = value;
      each.point = point;
    }
  }
}

std::uint64_t SweepSummary::tally(std::string_view verdict) const {
  const auto found = verdicts_.find(verdict);
  return found == verdicts_.end() ? 0 : found->second;
}

std::string SweepSummary::totals() const {
  return fmt::format("{} point{}: {} pass, {} fail, {} unchecked, {} could not be run", rows_,
                     rows_ == 1 ? "" : "s", tally("pass"), tally("fail"), tally("unchecked"),
                     tally("error"));
}

std::vector<SweepSummary::Worst> SweepSummary::worst_points() const {
  std::vector<Worst> points;
  for (const auto& [figure, column, lower_is_worse, limit, worst, point] : watches_) {
    if (worst) {
      points.push_back({std::string(figure->short_path()), lower_is_worse,
                        engineering(*worst, figure->unit), limit ? brief(*limit, figure->unit) : "",
                        !limit || (lower_is_worse ? *worst >= *limit : *worst <= *limit),
                        printable(study_.describe(study_.values_at(point)))});
    }
  }
  return points;
}

std::string SweepSummary::text() const {
  std::string text = totals() + '\n' + first_error_;
  if (warned_rows_ > 0) {
    text += fmt::format("{} with warnings; the first is at {}\n", warned_rows_, first_warning_);
  }
  for (const auto& [figure, is_least, value, limit, holds, point] : worst_points()) {
    text += fmt::format(
        "{} {:31}{:>10}{} at {}\n", is_least ? "Least" : "Worst", figure, value,
        limit.empty() ? "" : fmt::format(" ({} the limit of {})", holds ? "within" : "PAST", limit),
        point);
  }
  return text;
}

}  // namespace pwmstage
