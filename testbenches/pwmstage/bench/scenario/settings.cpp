#include "pwmstage/bench/scenario/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/scenario/unknown_names.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view parameter_start = "firmware.parameters.";
constexpr std::string_view variable_start = "firmware.variables.";
constexpr std::string_view limit_start = "expect.";

Domain any_number(Unit unit) { return {Domain::Kind::number, unit, -1e30, 1e30, HUGE_VAL, {}}; }

std::string_view last_part(std::string_view name) { return name.substr(name.rfind('.') + 1); }

/// A variable also takes what C has for integers: true, false, hexadecimal and binary.
std::string as_decimal(std::string_view text) {
  if (text == "true" || text == "false") {
    return text == "true" ? "1" : "0";
  }
  const auto bits = hex_or_binary(text);
  return bits ? std::to_string(*bits) : std::string(text);
}

std::vector<PartSettings> Settings::*parts_of(const SectionKind& kind) {
  return &kind == &bank_kind   ? &Settings::banks
         : &kind == &axis_kind ? &Settings::axes
                               : &Settings::inputs;
}

Target limit_named(std::string_view typed) {
  const std::string name = folded(typed);
  const std::string_view end = last_part(name);
  const std::string_view rest = std::string_view(name).substr(limit_start.size());
  const std::string_view path = rest.substr(0, rest.rfind('.'));
  const Figure* figure = find_figure(path);
  using Kind = Target::Kind;
  constexpr std::array<std::pair<std::string_view, Kind>, 5> fields{
      {{"min", Kind::lower_limit},
       {"max", Kind::upper_limit},
       {"about", Kind::expected_value},
       {"within", Kind::tolerance},
       {"over", Kind::span}}};
  const auto* field =
      std::find_if(fields.begin(), fields.end(), [end](auto& each) { return each.first == end; });
  if (field == fields.end() || (figure == nullptr && find_figure(rest) != nullptr)) {
    throw InputError(
        R"(a limit is written as { max = "3 A" }, with min or over too, or as { about = "3 A", within = "1 %" })");
  }
  if (figure == nullptr) {
    throw InputError(advice_on_figure(path));
  }
  const Kind kind = field->second;
  const Domain domain =
      kind == Kind::span
          ? Domain{Domain::Kind::word, Unit::count, 0, 0, HUGE_VAL, "window whole_run"}
      : kind == Kind::tolerance ? Domain{Domain::Kind::number, Unit::ratio, 0, 1e30, HUGE_VAL, {}}
                                : any_number(figure->unit);
  return {kind, figure->general == nullptr ? name : std::string(typed), domain, Key{}, figure};
}

Target key_of_a_part(const PartName& part, std::string_view rest) {
  part.check();
  const std::string name = std::string(part.kind->key_start) + folded(rest);
  const KeyInfo* key = find_key(name);
  if (key == nullptr) {
    throw InputError(advice_on_key(name, part));
  }
  if (part.kind == &axis_kind && !is_of_an_axis(name)) {
    throw InputError(fmt::format(
        "all axes share {}: an axis has only pwm, drive, gates, driver, bridge, load, motor "
        "and protection",
        name));
  }
  return {Target::Kind::key, part.spell(name), key->domain, key->key, nullptr, part};
}

}  // namespace

Target Target::named(std::string_view name) {
  const std::string_view typed = trimmed(name);
  const std::string lower = folded(typed);
  if (const KeyInfo* key = find_key(lower)) {
    return {Kind::key, lower, key->domain, key->key};
  }
  if (starts_with(lower, parameter_start) && lower.size() > parameter_start.size()) {
    return {Kind::parameter, lower, any_number(Unit::ratio)};
  }
  if (starts_with(lower, variable_start) && lower.size() > variable_start.size()) {
    return {Kind::variable, std::string(variable_start).append(typed.substr(variable_start.size())),
            any_number(Unit::ratio)};
  }
  if (starts_with(lower, limit_start)) {
    return limit_named(typed);
  }
  if (const auto path = PartName::split(typed); path && !path->second.empty()) {
    return key_of_a_part(path->first, path->second);
  }
  throw InputError(advice_on_key(lower));
}

std::string Target::identity() const {
  return kind == Kind::variable ? name
                                : folded(kind == Kind::key ? part.spell(info(key).name) : name);
}

Assignment Assignment::parse(Target target, std::string_view text, std::string where) {
  // A tolerance that has its figure's unit is an amount, and not a share.
  if (target.kind == Target::Kind::tolerance && target.figure->unit > Unit::count &&
      target.figure->unit != Unit::celsius && text.find('%') == std::string_view::npos &&
      !spelling_of(text, target.figure->unit).is_bare) {
    target.domain.unit = target.figure->unit;
  }
  std::string plain = target.kind == Target::Kind::variable ? as_decimal(text) : std::string(text);
  Entry entry{parse_value(target.domain, plain), std::move(plain), std::move(where)};
  entry.is_real =
      entry.text.find('.') != std::string::npos || entry.number != std::round(entry.number);
  if (target.domain.kind == Domain::Kind::curve) {
    entry.curve = parse_curve(info(target.key), text);
  }
  return {std::move(target), std::move(entry)};
}

void Values::add(const Assignment& assignment) {
  if (assignment.target.kind == Target::Kind::parameter) {
    parameters_[assignment.target.name.substr(parameter_start.size())] = assignment.entry.number;
  } else if (assignment.target.kind == Target::Kind::variable) {
    Entry& own = variables_[assignment.target.name.substr(variable_start.size())];
    const bool was_real = own.is_real;
    own = assignment.entry;
    own.is_real |= was_real;
  } else {
    entries_[assignment.target.key] = assignment.entry;
  }
}

void Values::override_with(const Assignment& assignment) {
  make_way_for(assignment.target.key, assignment.entry.where);
  add(assignment);
}

Values Values::under(const Values& own) const {
  Values all = *this;
  // A motor and a plain EMF exclude each other, and the axis's own choice wins.
  if (own.has(Key::motor_kv) || own.has(Key::motor_emf_constant)) {
    all.entries_.erase(Key::load_back_emf);
    if (!has(Key::motor_kv) && !has(Key::motor_emf_constant)) {
      for (const Key key : {Key::load_current, Key::load_power_factor, Key::load_emf_angle}) {
        all.entries_.erase(key);
      }
    }
  } else if (own.has(Key::load_back_emf) && !own.has_any_in("motor")) {
    all.entries_.erase(all.entries_.lower_bound(Key::motor_kv),
                       all.entries_.upper_bound(Key::motor_speed));
  }
  // So do a file of gates and a timer.
  if (own.has(Key::gates_file)) {
    all.entries_.erase(all.entries_.lower_bound(Key::pwm_clock),
                       all.entries_.upper_bound(Key::drive_frequency));
  } else if (own.has_any_in("drive")) {
    all.entries_.erase(all.entries_.lower_bound(Key::gates_file),
                       all.entries_.upper_bound(Key::gates_repeat));
  }
  for (const auto& [key, entry] : own.entries_) {
    all.make_way_for(key, entry.where);
    all.entries_[key] = entry;
  }
  return all;
}

void Values::make_way_for(Key key, const std::string& where) {
  const Values& now = *this;
  if (key == Key::drive_duty_a || key == Key::drive_duty_b) {
    if (has(Key::drive_duty)) {  // The other leg stays as it was.
      const double half = now[Key::drive_duty] / (key == Key::drive_duty_a ? -2 : 2);
      imply(key == Key::drive_duty_a ? Key::drive_duty_b : Key::drive_duty_a,
            now[Key::drive_common_mode] + half, where);
    }
    entries_.erase(Key::drive_duty);
    entries_.erase(Key::drive_common_mode);
  } else if (key == Key::drive_duty ||
             (key == Key::drive_common_mode && has(Key::drive_duty_a) && has(Key::drive_duty_b))) {
    imply(Key::drive_duty, now[Key::drive_duty_a] - now[Key::drive_duty_b], where);
    entries_.erase(Key::drive_duty_a);
    entries_.erase(Key::drive_duty_b);
    entries_.erase(Key::drive_duty_c);
  } else if (key == Key::load_current) {
    entries_.erase(Key::load_back_emf);
    entries_.erase(Key::load_emf_angle);
  } else if (key == Key::load_back_emf) {
    entries_.erase(Key::load_current);
    entries_.erase(Key::load_power_factor);
  } else if (key == Key::motor_kv || key == Key::motor_emf_constant) {
    entries_.erase(key == Key::motor_kv ? Key::motor_emf_constant : Key::motor_kv);
  }
}

void Values::imply(Key key, double value, const std::string& where) {
  entries_[key] = {value, {}, where, true};
}

const Entry* Values::find(Key key) const {
  const auto found = entries_.find(key);
  return found == entries_.end() ? nullptr : &found->second;
}

bool Values::has_any_in(std::string_view section) const {
  return std::any_of(entries_.begin(), entries_.end(), [section](const auto& entry) {
    const std::string_view name = info(entry.first).name;
    return name.substr(0, name.find('.')) == section;
  });
}

double Values::operator[](Key key) const {
  static const auto defaults = [] {
    std::vector<double> values(all_keys().size());
    for (const KeyInfo& each : all_keys()) {
      if (each.role == KeyInfo::Role::defaults_to_sample) {
        values[static_cast<std::size_t>(each.key)] = parse_value(each.domain, each.sample);
      }
    }
    return values;
  }();
  const Entry* entry = find(key);
  return entry != nullptr ? entry->number : defaults[static_cast<std::size_t>(key)];
}

void Settings::add(const Assignment& assignment) {
  const Figure* figure = assignment.target.figure;
  if (figure == nullptr) {
    const PartName& part = assignment.target.part;
    (part.kind != nullptr ? open(part, assignment.entry).values : values).add(assignment);
    return;
  }
  auto limit = std::find_if(limits.begin(), limits.end(),
                            [figure](const Limit& each) { return each.figure == figure; });
  if (limit == limits.end()) {
    limit = limits.insert(limit, {figure});
  }
  const double number = assignment.entry.number;
  switch (assignment.target.kind) {
    case Target::Kind::lower_limit:
      limit->min = number;
      break;
    case Target::Kind::upper_limit:
      limit->max = number;
      break;
    case Target::Kind::expected_value:
      limit->about = number;
      break;
    case Target::Kind::tolerance:
      limit->within = number;
      limit->is_within_a_share = assignment.target.domain.unit == Unit::ratio;
      break;
    default:
      limit->over = static_cast<Span>(number);
  }
  limit->where = assignment.entry.where;
}

void Settings::override_with(const Assignment& assignment) {
  if (const PartName& part = assignment.target.part; part.kind != nullptr) {
    open(part, assignment.entry).values.override_with(assignment);
  } else if (assignment.target.figure == nullptr) {
    values.override_with(assignment);
  } else {
    add(assignment);
  }
}

void Settings::erase(const Target& target) {
  (target.part.kind != nullptr ? open(target.part, {}).values : values).erase(target.key);
}

void Settings::set_rejected(const Target& target, bool is_rejected) {
  if (target.part.kind != nullptr && find(target.part) == nullptr) {
    return;
  }
  std::set<Key>& keys = target.part.kind != nullptr ? open(target.part, {}).rejected : rejected;
  if (is_rejected) {
    keys.insert(target.key);
  } else {
    keys.erase(target.key);
  }
}

const PartSettings* Settings::find(const PartName& part) const {
  const std::vector<PartSettings>& parts = this->*parts_of(*part.kind);
  const auto found = std::find_if(parts.begin(), parts.end(),
                                  [&](const PartSettings& each) { return each.part.is(part); });
  return found == parts.end() ? nullptr : &*found;
}

PartSettings& Settings::open(const PartName& part, const Entry& cause) {
  std::vector<PartSettings>& parts = this->*parts_of(*part.kind);
  for (PartSettings& each : parts) {
    if (each.part.is(part)) {
      return each;
    }
  }
  if (parts.size() == part.kind->most) {
    throw InputError(fmt::format("this is one {} too many: the limit is {} {}", part.kind->noun,
                                 part.kind->most, part.kind->plural));
  }
  return parts.emplace_back(PartSettings{part, cause.where, cause.is_from_an_option});
}

bool Settings::has_plain(const SectionKind& kind) const {
  if (kind.plain_name.empty()) {
    return false;
  }
  return values.has_any_in(kind.section) ||
         std::any_of(rejected.begin(), rejected.end(),
                     [&](Key key) { return starts_with(info(key).name, kind.key_start); });
}

std::string Settings::advice_on(const PartName& unknown) const {
  const SectionKind& kind = *unknown.kind;
  std::vector<std::string> names;
  for (const PartSettings& each : this->*parts_of(kind)) {
    if (!each.part.is(unknown)) {
      names.push_back(each.part.name);
    }
  }
  if (names.empty()) {
    return fmt::format("the scenario names no {}", kind.plural);
  }
  if (has_plain(kind) && folded(unknown.name) != kind.plain_name) {
    names.emplace(names.begin(), kind.plain_name);
  }
  const std::string_view near = nearest(unknown.name, {names.begin(), names.end()});
  return fmt::format("the scenario has {}{}", listed(names),
                     near.empty() ? "" : fmt::format("; did you mean {}?", near));
}

Target Settings::meant_by(Target target) const {
  const SectionKind* kind = target.part.kind;
  if (kind != nullptr && folded(target.part.name) == kind->plain_name && has_plain(*kind) &&
      find(target.part) == nullptr) {
    target.part = {};
  }
  return target;
}

double Settings::value_of(const Target& target) const {
  if (target.kind == Target::Kind::variable) {
    const auto found = values.variables().find(target.name.substr(variable_start.size()));
    return found == values.variables().end() ? 0 : found->second.number;
  }
  if (target.part.kind == nullptr) {
    return values[target.key];
  }
  const PartSettings* part = find(target.part);
  if (part == nullptr) {
    return 0;
  }
  return (target.part.kind == &axis_kind ? values.under(part->values) : part->values)[target.key];
}

}  // namespace pwmstage
