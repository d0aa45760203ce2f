#include "tool/study/sweep_row.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::optional<Shard> read_shard(std::string_view text) {
  const auto parts = split(text, '/');
  const Shard shard{whole_number(trimmed(parts.front())).value_or(0),
                    whole_number(trimmed(parts.back())).value_or(0)};
  const bool is_sound = parts.size() == 2 && shard.number >= 1 && shard.number <= shard.count &&
                        shard.count <= limits::sweep_points;
  return is_sound ? std::optional(shard) : std::nullopt;
}

std::string never_a_formula(std::string_view text) {
  const std::string cell = printable(text);
  return cell.find_first_of("=+-@") == 0 ? "'" + cell : cell;
}

std::string own_warnings(const Result& result, const Findings& told_once) {
  std::string text;
  for (const Finding& warning : result.warnings) {
    if (std::find(told_once.begin(), told_once.end(), warning) == told_once.end()) {
      text += (text.empty() ? "" : "; ") + with_its_name(warning);
    }
  }
  return text;
}

/// The worst failure, then those of the other ratings and limits.
std::string reason_for(const Result& result) {
  std::string text;
  bool has_closed_form = false;
  for (const Check* check : result.failures()) {
    if (check->kind != Check::Kind::closed_form || !std::exchange(has_closed_form, true)) {
      text += (text.empty() ? "" : "; ") + check->describe();
    }
  }
  return text;
}

/// What some point of the study may have on one axis, so that all rows have the same columns.
unsigned abilities_of(const Study& study, const Scenario& typical, const Axis& axis) {
  const Link& link = typical.link;
  const bool has_a_shaft_frequency =
      axis.initial.has_three_phase_rotor() && (!typical.duration || !axis.initial.rotor->inertia);
  unsigned abilities = Figure::nothing;
  const auto add = [&abilities](Figure::Needs ability, bool has_it) {
    abilities |= has_it ? ability : Figure::nothing;
  };
  add(Figure::output_frequency, axis.output_frequency().value() > 0 || has_a_shaft_frequency);
  add(Figure::three_legs, axis.initial.bridge.legs == 3);
  add(Figure::motor, axis.initial.rotor.has_value());
  add(Figure::switch_heat, axis.switches.has_value());
  add(Figure::core_heat, typical.heats_a_core());
  add(Figure::multipliers, typical.weighs_ripple());
  add(Figure::driver, axis.driver.has_value());
  add(Figure::bootstrap, axis.rates_a_bootstrap());
  add(Figure::chopping, axis.chops());
  add(Figure::image, typical.image != nullptr);
  add(Figure::transient, typical.duration.has_value());
  add(Figure::mains, link.mains.has_value());
  add(Figure::timer, axis.timer != nullptr);
  add(Figure::network, link.has_extra_parts() || typical.has_axes_or_a_rotor() ||
                           !axis.name.empty() || axis.gate_file || typical.image);
  for (const Target& target : study.keys()) {
    add(Figure::output_frequency,
        target.key == Key::drive_scheme && study.base().values.has(Key::drive_frequency));
    add(Figure::three_legs, target.key == Key::bridge_legs);
    add(Figure::chopping, target.key == Key::protection_action);
  }
  return abilities;
}

}  // namespace

Shard Shard::parse(std::string_view text) {
  if (const auto shard = read_shard(text)) {
    return *shard;
  }
  throw InputError(fmt::format("--shard {}: write K/N, with K from 1 to N", in_quotes(text)));
}

std::optional<StudyTag> StudyTag::parse(std::string_view text) {
  const auto parts = split(text, ':');
  const auto shard = parts.size() == 4   ? read_shard(parts[3])
                     : parts.size() == 3 ? std::optional(Shard{})
                                         : std::nullopt;
  if (!shard || parts[0] != "v1") {
    return std::nullopt;
  }
  const auto fingerprint = whole_number(parts[1], 16);
  const auto points = whole_number(parts[2]);
  return fingerprint && points && *points <= limits::sweep_points
             ? std::optional(StudyTag{*fingerprint, *points, *shard})
             : std::nullopt;
}

std::string StudyTag::text() const {
  return fmt::format("v1:{:016x}:{}{}", fingerprint, points,
                     shard.count == 1 ? "" : fmt::format(":{}/{}", shard.number, shard.count));
}

std::string text_cell(std::string_view text) { return csv_cell(never_a_formula(text)); }

std::string text_in(std::string_view cell) {
  return std::string(cell.substr(starts_with(cell, "'") ? 1 : 0));
}

std::vector<std::size_t> places_among(std::string_view earlier_header, std::string_view header) {
  const std::vector<std::string> names = csv_cells(header);
  std::vector<std::size_t> places;
  auto next = names.begin();
  for (const std::string& name : csv_cells(earlier_header)) {
    next = std::find_if(next, names.end(), [lower = lower_case(name)](std::string_view each) {
      return lower_case(each) == lower;
    });
    if (next == names.end()) {
      return {};
    }
    places.push_back(static_cast<std::size_t>(next++ - names.begin()));
  }
  return places;
}

SweepFormat::SweepFormat(const Study& study, const Shard& shard)
    : study_(study), tag_{study.fingerprint(), study.size(), shard}, tag_text_(tag_.text()) {
  const Scenario typical = study.typical_scenario();
  std::map<std::string, unsigned> abilities;
  for (const Axis& axis : typical.axes) {
    abilities[axis.name] = abilities_of(study, typical, axis);
    abilities[""] |= abilities[axis.name] & ~unsigned{Figure::output_frequency};
  }
  for (const Figure* figure : figures_for(typical.link, typical.axis_names())) {
    if ((figure->needs & ~abilities[figure->axis]) == 0) {
      figures_.push_back(figure);
    }
  }
  for (Finding& warning : study.common_warnings()) {
    const auto is_about = [&](const Target& key) { return key.identity() == folded(warning.key); };
    if (std::none_of(study.keys().begin(), study.keys().end(), is_about)) {
      told_once_.push_back(std::move(warning));
    }
  }
}

void SweepFormat::adopt(std::string_view stored_header) {
  const std::size_t first = study_.keys().size();
  std::vector<const Figure*> kept;
  const std::vector<std::size_t> places = places_among(stored_header, header());
  for (const std::size_t place : places) {
    if (place >= first && place - first < figures_.size()) {
      kept.push_back(figures_[place - first]);
    }
  }
  const bool is_earlier = !kept.empty() && kept.size() < figures_.size() &&
                          places.size() == first + kept.size() + closing_count;
  if (is_earlier) {
    figures_ = std::move(kept);
  }
}

std::string SweepFormat::header() const {
  std::vector<std::string> names;
  for (const Target& key : study_.keys()) {
    names.push_back(text_cell(key.name));
  }
  for (const Figure* figure : figures_) {
    names.push_back(figure->path);
  }
  return joined(names, ",").append(closing_columns);
}

std::string SweepFormat::evaluate_row(std::uint64_t point) const {
  const std::vector<std::string> values = study_.values_at(point);
  try {
    const Result result = evaluate(prepare(study_.scenario_with(values)));
    return row(point, values, &result, reason_for(result));
  } catch (const std::exception& error) {
    return row(point, values, nullptr, replaced(error.what(), "\n", "; "));
  }
}

std::string SweepFormat::error_row(std::uint64_t point, std::string_view reason) const {
  return row(point, study_.values_at(point), nullptr, reason);
}

std::string SweepFormat::row(std::uint64_t point, const std::vector<std::string>& values,
                             const Result* result, std::string_view reason) const {
  fmt::basic_memory_buffer<char, 4096> line;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const bool is_number = study_.keys()[index].domain.kind == Domain::Kind::number;
    line.append(is_number ? values[index] : never_a_formula(values[index]));
    line.push_back('\n');
  }
  for (const Figure* figure : figures_) {
    if (const auto value = result != nullptr ? figure->read(*result) : std::nullopt) {
      fmt::format_to(fmt::appender(line), FMT_COMPILE("{}"), *value + 0.0);
    }
    line.push_back('\n');
  }
  line.append(
      fmt::format("{}\n{}\n{}\n{}\n{}", result != nullptr ? name_of(result->verdict()) : "error",
                  never_a_formula(reason),
                  result != nullptr ? never_a_formula(own_warnings(*result, told_once_)) : "",
                  point + 1, tag_text_));
  return fmt::to_string(line);
}

std::string SweepFormat::judged_again(std::string_view stored, std::string_view fresh) const {
  std::vector<std::string> cells = csv_cells(stored);
  const std::vector<std::string_view> now = split(fresh, '\n');
  const std::size_t verdict = cells.size() - closing_count;
  if (cells[verdict] == "error") {
    return csv_line(now);
  }
  if (cells[verdict] != now[verdict]) {
    std::copy(now.end() - closing_count, now.end(), cells.end() - closing_count);
  }
  for (std::size_t index = 0; index < figures_.size(); ++index) {
    if (const std::size_t column = study_.keys().size() + index;
        figures_[index]->path == checks_column) {
      cells[column] = now[column];
    }
  }
  return csv_line({cells.begin(), cells.end()});
}

}  // namespace pwmstage
