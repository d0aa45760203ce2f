#include "tool/study/sweep_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::string standing(const SweepSummary::Worst& worst) {
  if (worst.limit.empty()) {
    return {};
  }
  if (worst.fails_otherwise) {
    return fmt::format(" (the limit of {} FAILS all the same: see the reason column)", worst.limit);
  }
  if (worst.holds && worst.unjudged_points > 0) {
    return fmt::format(" (incomplete: the limit of {} is not judged at {} point{})", worst.limit,
                       worst.unjudged_points, worst.unjudged_points == 1 ? "" : "s");
  }
  return fmt::format(" ({} the limit of {})", worst.holds ? "within" : "PAST", worst.limit);
}

}  // namespace

SweepSummary::SweepSummary(const Study& study, const SweepFormat& format)
    : study_(study), format_(format) {
  for (const char* path :
       {"capacitor_current.rms", "capacitor_current.peak_to_peak", "load_current.peak_to_peak",
        "link_voltage.peak_to_peak", "link_voltage.max"}) {
    watch(find_figure(path), false);
  }
  const Scenario typical = study.typical_scenario();
  watch_stress({}, typical);
  for (const CapacitorPart& part : typical.capacitors) {
    if (!part.bank.empty()) {
      watch(&bank_figure(part.bank, *find_figure("capacitor_current.rms")), false);
      watch_stress(part.bank, typical);
    }
  }
  for (const Axis& axis : typical.axes) {
    if (!axis.name.empty()) {
      watch(&axis_figure(axis.name, *find_figure("load_current.rms")), false);
    }
  }
  for (const Axis& axis : typical.axes) {
    watch(&axis_figure(axis.name, *find_figure("speed.mean")), false);
  }

  if (typical.axes.front().output_frequency().value() == 0) {  // Three phases may then be unlike.
    for (const char* path : {"phase_a_current.rms", "phase_b_current.rms", "phase_c_current.rms"}) {
      watch(find_figure(path), false);
    }
  }
  watch_parts(typical);
  watch(find_figure("run.spread"), false);
  watch_heat(typical);
  watch(find_figure("whole_run.link_voltage.max"), false);
  watch(find_figure("whole_run.link_voltage.min"), true);
  const auto is_varied = [&](const auto& is_it) {
    return std::any_of(study.keys().begin(), study.keys().end(), is_it);
  };
  if (is_varied([](auto& key) { return key.key == Key::pwm_phase; })) {  // For the best interleave
    watch(find_figure("capacitor_current.rms"), true);
  }
  if (typical.tolerance && !is_varied([](auto& key) { return key.key == Key::check_tolerance; })) {
    watch(find_figure("deviation.worst"), false, typical.tolerance);
  }
  for (const Limit& limit : typical.limits) {
    for (const bool is_lower : {true, false}) {
      if (const auto& bound = is_lower ? limit.min : limit.max) {
        const bool is_fixed = !is_varied([&](auto& key) { return key.figure == limit.figure; });
        watch(limit.figure, is_lower, is_fixed ? bound : std::nullopt);
      }
    }
  }
}

std::optional<std::size_t> SweepSummary::column_of(const Figure* figure) const {
  const auto& figures = format_.figures();
  const auto place =
      static_cast<std::size_t>(std::find(figures.begin(), figures.end(), figure) - figures.begin());
  return place < figures.size() ? std::optional(study_.keys().size() + place) : std::nullopt;
}

void SweepSummary::watch_parts(const Scenario& typical) {
  const auto is_varied = [this](Key key) {
    return std::any_of(study_.keys().begin(), study_.keys().end(),
                       [key](const Target& each) { return each.key == key; });
  };
  for (const Part& part : typical.link.parts) {
    std::optional<double> rating;
    for (const PartKey& key : part.kind->keys()) {
      if (key.use == PartKey::Use::rates_the_loss && !is_varied(key_of(*part.kind, key.name))) {
        rating = part.given(key.name);
      }
    }
    watch(&part_figure(*part.kind, Subject::part_loss), false, rating);
    watch(&part_figure(*part.kind, Subject::part_energy), false);
  }
}

void SweepSummary::watch_heat(const Scenario& typical) {
  const auto fixed = [this](Key key, std::optional<double> rating) {
    const auto is_it = [key](const Target& each) { return each.key == key; };
    return std::any_of(study_.keys().begin(), study_.keys().end(), is_it) ? std::nullopt : rating;
  };
  const Figure& core = *find_figure("stress.core_temperature");
  for (const CapacitorPart& part : typical.capacitors) {
    const auto& rated = part.rated_temperature;
    watch(&bank_figure(part.bank, core), false,
          fixed(Key::capacitor_rated_temperature,
                rated ? std::optional(rated->value() - zero_celsius) : std::nullopt));
  }
  const Figure& junction = *find_figure("stress.junction_temperature");
  for (std::size_t index = 0; typical.heats_its_switches() && index < typical.axes.size();
       ++index) {
    const Axis& axis = typical.axes[index];
    watch(&axis_figure(axis.name, junction), false,
          fixed(Key::bridge_rated_temperature, axis.switches->rated_temperature));
  }
  watch(find_figure("stress.overshoot"), false);
  watch(find_figure("power.efficiency"), true);
}

/// Of one bank, or with no name of the worst.
void SweepSummary::watch_stress(const std::string& bank, const Scenario& typical) {
  const auto of = [](const std::string& name, const char* path) {
    return &bank_figure(name, *find_figure(path));
  };
  std::vector<std::string> ripples;
  std::vector<std::string> peaks;
  for (const CapacitorPart& part : typical.capacitors) {
    // A run names one bank's key when no ripple rating can be judged.
    ripples.push_back(part.name_of(Key::capacitor_rated_ripple));
    if (bank.empty() || bank == part.bank) {
      ripples.push_back(of(part.bank, "stress.ripple_per_part")->path);
      peaks.push_back(of(part.bank, "stress.peak_voltage")->path);
    }
  }
  watch(of(bank, "stress.estimated_life"), true);
  watch(of(bank, "stress.ripple_ratio"), false, 1, ripples);
  watch(of(bank, "stress.voltage_ratio"), false, 1, peaks);
}

void SweepSummary::watch(const Figure* figure, bool lower_is_worse, std::optional<double> limit,
                         std::vector<std::string> ratings) {
  const auto twin = std::find_if(watches_.begin(), watches_.end(), [&](const Watch& other) {
    return other.figure == figure && other.lower_is_worse == lower_is_worse;
  });
  if (twin == watches_.end()) {
    if (const auto column = column_of(figure)) {
      const Figure* in_range = find_figure("stress.life_in_range");
      ratings.push_back(figure->path);
      watches_.push_back({figure, std::move(ratings),
                          column_of(&bank_figure(figure->bank, *in_range)), *column, lower_is_worse,
                          limit, std::nullopt});
    }
  } else if (!twin->limit ||
             (limit && *limit < *twin->limit)) {  // A rating stays unless this is stricter.
    twin->limit = limit;
  }
}

void SweepSummary::follow(Watch& each, std::uint64_t point,
                          const std::vector<std::string_view>& cells) const {
  const std::string_view cell = cells[each.column];
  double value = 0;
  if (std::from_chars(cell.data(), cell.data() + cell.size(), value).ec != std::errc()) {
    return;
  }
  ++each.judged_points;
  if (!each.worst || (each.lower_is_worse ? value < *each.worst : value > *each.worst)) {
    each.worst = value;
    each.point = point;
    each.is_in_range = !each.range_column || cells[*each.range_column] != "0";
  }
  const std::string_view reason = cells[cells.size() - SweepFormat::closing_count + 1];
  if (each.limit && !reason.empty() && !each.has_failed) {
    for (const std::string_view failure : split(reason, ';')) {
      const auto is_named = [&](const std::string& check) {
        return failure.find(check + ' ') <= 1;
      };
      each.has_failed |= std::any_of(each.checks.begin(), each.checks.end(), is_named) &&
                         failure.find("its closed form") == std::string_view::npos;
    }
  }
}

void SweepSummary::add(const std::vector<std::string_view>& cells) {
  const std::uint64_t point = format_.tag().first_point() + rows_++;

  const std::size_t verdict = study_.keys().size() + format_.figures().size();
  if (cells.size() != verdict + SweepFormat::closing_count) {
    throw InputError(fmt::format("the row of point {} has the wrong number of cells", point + 1));
  }
  ++verdicts_[std::string(cells[verdict])];
  if (cells[verdict] == "error" && first_error_.empty()) {
    first_error_ =
        fmt::format("The first error is at {}: {}\n", study_.describe(study_.values_at(point)),
                    text_in(cells[verdict + 1]));
  }
  if (!cells[verdict + 2].empty() && warned_rows_++ == 0) {
    first_warning_ = fmt::format("{}: {}", study_.describe(study_.values_at(point)),
                                 text_in(cells[verdict + 2]));
  }
  for (Watch& each : watches_) {
    follow(each, point, cells);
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

std::string SweepSummary::warned_points() const {
  return warned_rows_ == 0
             ? ""
             : fmt::format("{} with warnings; the first is at {}", warned_rows_, first_warning_);
}

std::vector<SweepSummary::Worst> SweepSummary::worst_points() const {
  std::vector<Worst> points;
  for (const Watch& each : watches_) {
    if (!each.worst) {
      continue;
    }
    const Figure& figure = *each.figure;
    // Where the other end of a band shows why its check fails, this end is not to blame.
    const bool is_explained = std::any_of(
        watches_.begin(), watches_.end(),
        [&](const Watch& other) { return other.figure == each.figure && !other.is_inside(); });
    const bool fails_otherwise = each.has_failed && !is_explained;
    points.push_back({std::string(figure.short_path()), each.lower_is_worse,
                      figure.kind().path == "stress.estimated_life"
                          ? life_in_words(*each.worst * si::seconds, each.is_in_range)
                          : engineering(*each.worst, figure.unit),
                      each.limit ? brief(*each.limit, figure.unit) : "",
                      each.is_inside() && !fails_otherwise, fails_otherwise,
                      study_.size() - each.judged_points,
                      printable(study_.describe(study_.values_at(each.point))), figure.path,
                      each.limit, each.checks});
  }
  return points;
}

std::string SweepSummary::text() const {
  std::string text = totals() + '\n';
  if (const std::uint64_t missing = study_.size() - rows_ + tally("error"); missing > 0) {
    text += fmt::format(
        "Incomplete: {} of the study's {} points have no result here, and any may be the worst\n",
        missing, study_.size());
  }
  text += first_error_;
  if (column_of(find_figure("whole_run.link_voltage.max"))) {
    text += "Figures are of each run's window, except for stress and whole_run\n";
  }
  if (warned_rows_ > 0) {
    text += warned_points() + '\n';
  }
  std::vector<Worst> points = worst_points();
  // Failures come first, and then the other limits.
  std::stable_sort(points.begin(), points.end(), [](const Worst& one, const Worst& other) {
    return std::pair(one.holds, one.limit.empty()) < std::pair(other.holds, other.limit.empty());
  });
  std::size_t name_width = 0;
  std::size_t value_width = 0;
  for (const Worst& worst : points) {
    name_width = std::max(name_width, worst.figure.size());
    value_width = std::max(value_width, worst.value.size());
  }
  for (const Worst& worst : points) {
    text += fmt::format("{:7} {:{}}  {:>{}}{} at {}\n", worst.is_least ? "Lowest" : "Highest",
                        worst.figure, name_width, worst.value, value_width, standing(worst),
                        worst.point);
  }
  return text;
}

}  // namespace pwmstage
