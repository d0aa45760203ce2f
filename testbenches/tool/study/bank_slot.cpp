#include "tool/study/bank_slot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::array decided_by_the_part{
    Key::capacitor_capacitance,   Key::capacitor_esr,          Key::capacitor_count,
    Key::capacitor_series,        Key::capacitor_rated_ripple, Key::capacitor_ripple_multipliers,
    Key::capacitor_rated_voltage, Key::capacitor_rated_life,   Key::capacitor_rated_temperature};

std::string text_of(Key key, double value) { return brief(value, info(key).domain.unit); }

double greatest_of(const Variation& variation) {
  double greatest = -HUGE_VAL;
  for (std::uint64_t index = 0; index < variation.size(); ++index) {
    greatest = std::max(greatest, std::stod(variation[index]));
  }
  return greatest;
}

PartName bank_meant(const Settings& settings, const std::string& name) {
  const bool has_plain = settings.has_plain(bank_kind);
  if (name.empty()) {
    if (settings.banks.size() + (has_plain ? 1 : 0) > 1) {
      throw InputError("there are several banks, so say which to choose with --bank: " +
                       settings.advice_on({&bank_kind, "?"}));
    }
    return settings.banks.empty() ? PartName() : settings.banks.front().part;
  }
  PartName part{&bank_kind, name};
  try {
    part.check();
  } catch (const InputError& error) {
    throw InputError(fmt::format("--bank: {}", error.what()));
  }
  if (const PartSettings* found = settings.find(part)) {
    return found->part;
  }
  return has_plain && folded(name) == bank_kind.plain_name ? PartName() : part;
}

}  // namespace

std::string Arrangement::in_words() const {
  return series == 1 ? fmt::format("{}", parallel)
                     : fmt::format("{} ({}s{}p)", count(), series, parallel);
}

double voltage_of_a_string(const ListedPart& part, int series) {
  return part.voltage * (1 + (series - 1) * (1 - part.below) / (1 + part.above));
}

BankSlot::BankSlot(const Study& study, const std::string& name)
    : part_(bank_meant(study.base(), name)) {
  const Settings& settings = study.base();
  if (part_.kind == nullptr) {
    given_ = settings.values;
  } else if (const PartSettings* bank = settings.find(part_)) {
    given_ = bank->values;
  }
  if (given_.has(Key::capacitor_ambient)) {
    hottest_air_ = given_[Key::capacitor_ambient];
  }
  for (std::size_t index = 0; index < study.keys().size(); ++index) {
    const Target& key = study.keys()[index];
    const auto is_it = [&](Key own) { return target(own).identity() == key.identity(); };
    if (index < study.variations().size() && is_it(Key::capacitor_ambient)) {
      hottest_air_ = greatest_of(study.variations()[index]);
    }
    if (index >= study.variations().size() && is_it(Key::capacitor_ambient) && hottest_air_) {
      *hottest_air_ +=
          std::abs(*hottest_air_) * study.spreads()[index - study.variations().size()].share;
    }
    if (index < study.variations().size() &&
        std::any_of(decided_by_the_part.begin(), decided_by_the_part.end(), is_it)) {
      throw InputError(
          fmt::format("--vary: {}: each part has its own, so this cannot be varied", key.name));
    }
  }
  const std::string own = folded(part_.kind == nullptr ? bank_kind.plain_name : part_.name);
  for (const Limit& limit : settings.limits) {
    if (limit.figure->bank.empty() || folded(limit.figure->bank) == own) {
      limited_.push_back(&limit.figure->kind());
    }
  }
  if (is_limited("stress.estimated_life") && !hottest_air_) {
    throw InputError(
        fmt::format("the limit on life needs {}", target(Key::capacitor_ambient).name));
  }
}

bool BankSlot::is_limited(std::string_view general) const {
  return std::find(limited_.begin(), limited_.end(), find_figure(general)) != limited_.end();
}

Target BankSlot::target(Key key) const {
  return {Target::Kind::key, part_.spell(info(key).name), info(key).domain, key, nullptr, part_};
}

std::string BankSlot::lack_of(const ListedPart& part) const {
  if (is_limited("stress.estimated_life") && !part.life) {
    return "it has no life and temperature, which the limit on life needs";
  }
  const bool has_a_core =
      hottest_air_ && (part.thermal_resistance || given_.has(Key::capacitor_thermal_resistance));
  if (is_limited("stress.core_temperature") && !has_a_core) {
    return "it has no thermal resistance, which the limit on its core needs";
  }
  if (has_a_core && !part.temperature && !given_.has(Key::capacitor_rated_temperature)) {
    return "it has no rated temperature to hold its core to";
  }
  if (has_a_core && part.lacks_a_slow_esr) {
    return "its ripple rating is for a low frequency and its ESR for a high one, so its core's "
           "heat is not known";
  }
  if (part.is_biased_ceramic && !given_.has(Key::capacitor_bias)) {
    return fmt::format(
        "it is a ceramic, which keeps only a part of its capacitance under voltage: give its curve "
        "as {}",
        target(Key::capacitor_bias).name);
  }
  return lack_in_the_air(part);
}

std::string BankSlot::lack_in_the_air(const ListedPart& part) const {
  // Where the air is not given it may be this hot, and any part that does not say stands the other.
  constexpr double likely_air = 70;
  constexpr double least_rating = 85;
  const double air = hottest_air_.value_or(likely_air);
  const std::string in_words = hottest_air_ ? "the air is at " + brief(air, Unit::celsius)
                                            : target(Key::capacitor_ambient).name + " is left out";
  for (const auto& [rating, celsius] : {std::pair("ripple", part.ripple_temperature),
                                        std::pair("voltage", part.voltage_temperature)}) {
    if (celsius && air > *celsius) {
      return fmt::format("its {} rating is for {}, and {}", rating, brief(*celsius, Unit::celsius),
                         in_words);
    }
  }
  if (air > least_rating && !part.temperature && !part.ripple_temperature &&
      !given_.has(Key::capacitor_rated_temperature)) {
    return "it has no rated temperature, and " + in_words;
  }
  return {};
}

std::vector<std::pair<Key, std::string>> BankSlot::values_kept_for(const ListedPart& part) const {
  std::vector<std::pair<Key, std::string>> kept;
  for (const auto& [key, is_listed] :
       {std::pair(Key::capacitor_esl, part.esl.has_value()), std::pair(Key::capacitor_bias, false),
        std::pair(Key::capacitor_thermal_resistance, part.thermal_resistance.has_value()),
        std::pair(Key::capacitor_rated_temperature, part.temperature.has_value()),
        std::pair(Key::capacitor_ambient, false)}) {
    if (const Entry* entry = given_.find(key); entry != nullptr && !is_listed) {
      kept.emplace_back(key,
                        key == Key::capacitor_bias ? entry->text : text_of(key, entry->number));
    }
  }
  return kept;
}

std::vector<std::string> BankSlot::notes_on(const ListedPart& part) const {
  std::vector<std::string> notes = part.notes;
  std::vector<std::string> kept;
  for (const auto& [key, text] : values_kept_for(part)) {
    if (key != Key::capacitor_ambient) {
      kept.push_back(target(key).name);
    }
  }
  if (!kept.empty()) {
    notes.push_back(fmt::format("it is given the scenario's {}", listed(kept)));
  }
  if (hottest_air_ && !part.temperature && !given_.has(Key::capacitor_rated_temperature)) {
    notes.emplace_back("it has no rated temperature, so that is not judged");
  }
  return notes;
}

std::vector<std::pair<Key, std::string>> BankSlot::values_for(const ListedPart& part,
                                                              Arrangement arrangement,
                                                              double farads) const {
  std::vector<std::pair<Key, std::string>> values;
  const auto add = [&values](Key key, std::optional<double> value) {
    if (value) {
      values.emplace_back(key, text_of(key, *value));
    }
  };
  add(Key::capacitor_capacitance, farads);
  add(Key::capacitor_esr, part.esr);
  add(Key::capacitor_esl, part.esl);
  add(Key::capacitor_count, arrangement.parallel);
  add(Key::capacitor_series, arrangement.series);
  add(Key::capacitor_rated_voltage,
      voltage_of_a_string(part, arrangement.series) / arrangement.series);
  add(Key::capacitor_rated_ripple, part.ripple);
  std::vector<std::string> points;
  for (const auto& [hertz, factor] : part.multipliers) {
    points.push_back(
        fmt::format(R"(["{}", {}])", brief(hertz, Unit::hertz), brief(factor, Unit::ratio)));
  }
  values.emplace_back(Key::capacitor_ripple_multipliers, fmt::format("[{}]", joined(points, ", ")));
  if (hottest_air_) {
    add(Key::capacitor_rated_life, part.life);
    add(Key::capacitor_rated_temperature, part.temperature);
    add(Key::capacitor_thermal_resistance, part.thermal_resistance);
  }
  return values;
}

void BankSlot::fit(const ListedPart& part, Arrangement arrangement, Study& study) const {
  for (const auto& [key, text] : values_for(part, arrangement, part.least_capacitance())) {
    study.set(Assignment::parse(target(key), text, "--parts"));
  }
  if (!part.life) {
    study.unset(target(Key::capacitor_rated_life));
  }
}

void BankSlot::set(Key key, double value, Study& study) const {
  study.set(Assignment::parse(target(key), text_of(key, value), "--parts"));
}

bool BankSlot::is_its_voltage(const std::string& path) const {
  const Figure* figure = find_figure(path);
  return figure != nullptr &&
         (figure->kind().path == "stress.peak_voltage" ||
          figure->kind().path == "stress.voltage_ratio") &&
         (figure->bank.empty() ||
          figure->bank == (part_.kind == nullptr ? bank_kind.plain_name : part_.name));
}

}  // namespace pwmstage
