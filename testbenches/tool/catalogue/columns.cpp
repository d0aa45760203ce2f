#include "tool/catalogue/columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Signs are words of a heading, the best first. One of five letters or more may be part of a word.
struct Rule {
  PartField field;
  std::string_view name;
  Unit unit;
  std::string_view signs;
  std::string_view unless{};
};

// A heading goes to the first rule that it meets.
// clang-format off
constexpr std::array<Rule, 19> rules{{
  {PartField::tolerance, "tolerance", Unit::ratio, "toler tol"},
  {PartField::thermal_resistance, "thermal resistance", Unit::thermal_resistance, "rth thermal theta"},
  {PartField::esr, "ESR", Unit::ohm, "esr esrmax esrtyp resistance", "insulation freq frequency"},
  {PartField::impedance, "impedance", Unit::ohm, "impedan"},
  {PartField::esl, "ESL", Unit::henry, "esl inductance"},
  {PartField::ripple_frequency, "ripple frequency", Unit::hertz, "frequen freq",
   "low high lf hf current resonan srf esr a ma arms"},
  {PartField::ripple, "ripple", Unit::ampere, "ripple rippel irms iac ir current strom",
   "leakage surge peak pk pp p apk app multiplier factor voltage"},
  {PartField::temperature, "temperature", Unit::celsius, "lifetemp temperat temp tmax", "coefficient min minimum lifetime hours hrs h"},
  {PartField::life, "life", Unit::second, "lifetime life endurance lebensdauer hours", "cycle lifecycle shelf status"},
  {PartField::price, "price", Unit::ratio, "price pricing cost preis prix usd eur", "extended total for einheit break qty"},
  {PartField::capacitance, "capacitance", Unit::farad, "capacit kapaz cap c value uf nf mf", "type technology series"},
  {PartField::voltage, "voltage", Unit::volt, "vdc voltage spannung tension volt volts vr ur wv v",
   "surge test ac vac ripple reverse withstand proof breakdown insulation isolation peak"},
  {PartField::volume, "volume", Unit::ratio, "volume vol"},
  {PartField::size, "size", Unit::ratio, "dimension size abmessung dxl dxh x", "land lead pad reel pack"},
  {PartField::diameter, "diameter", Unit::ratio, "diamet durchmesser dia d", "lead wire tan"},
  {PartField::height, "height", Unit::ratio, "height hoehe thickness h"},
  {PartField::length, "length", Unit::ratio, "length laenge l", "lead"},
  {PartField::width, "width", Unit::ratio, "width breite w"},
  {PartField::part, "part", Unit::ratio, "mpn part partno pn artikel name model sku item reference bezeichnung type",
   "status alternate customer"},
}};
// clang-format on

const Rule& rule_of(PartField field) {
  return *std::find_if(rules.begin(), rules.end(),
                       [field](const Rule& each) { return each.field == field; });
}

bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }
bool is_upper(char letter) { return letter >= 'A' && letter <= 'Z'; }

/// "ratedVoltage" is two, but "mOhm" is one.
std::vector<std::string> words_of(std::string_view heading) {
  std::vector<std::string> words(1);
  for (const char letter : in_ascii(heading.substr(0, 200))) {
    std::string& word = words.back();
    const bool is_of_a_word = is_lower(letter) || is_upper(letter) || letter == '%';
    const bool begins_anew =
        is_upper(letter) && word.size() > 1 && is_lower(word.back()) && word != "deg";
    if (!word.empty() && (!is_of_a_word || begins_anew)) {
      words.emplace_back();
    }
    if (is_of_a_word) {
      words.back() += letter;
    }
  }
  return words;
}

/// The place of the first sign that shows.
std::optional<std::size_t> first_sign(const std::vector<std::string>& words,
                                      std::string_view signs) {
  const std::vector<std::string_view> all = split(signs, ' ');
  for (std::size_t place = 0; place < all.size() && !signs.empty(); ++place) {
    const auto shows = [sign = all[place]](const std::string& word) {
      const std::string lower = lower_case(word);
      return sign.size() < 5 ? lower == sign : lower.find(sign) != std::string::npos;
    };
    if (std::any_of(words.begin(), words.end(), shows)) {
      return place;
    }
  }
  return std::nullopt;
}

std::string unit_in(const std::vector<std::string>& words, PartField field) {
  if (field >= PartField::size) {
    const auto place = first_sign(words, "mm cm cc ml inch inches in m");
    constexpr std::array<const char*, 8> units{"mm", "cm", "cm", "cm", "in", "in", "in", "m"};
    return place ? units.at(*place) : "";
  }
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    // No part has megohms of ESR, or megamperes. But MF is an old way to write microfarads.
    std::string lower = *word == "MF" || lower_case(*word) == "mfd" ? "uf" : lower_case(*word);
    const bool is_a_lone_milli = lower == "m" && field != PartField::life && words.size() > 1;
    if (is_a_lone_milli || (field == PartField::esr && lower == "mo")) {
      return "m";
    }
    if (names_unit(lower, unit_of(field)) &&
        (field != PartField::life || lower.find('h') != std::string::npos)) {
      return lower;
    }
  }
  return {};
}

void find_condition(const std::vector<std::string>& words, Column& column) {
  try {
    std::vector<Amount> amounts = amounts_in(column.heading.substr(0, 200));
    for (Amount& amount : amounts) {  // As in ripple_85degree and "Ripple (85°)"
      const std::string lower = lower_case(amount.suffix);
      const bool is_celsius = lower == "deg" || starts_with(lower, "degree") ||
                              starts_with(lower, "grad") || lower == "?c" || lower == "oc";
      amount.suffix = is_celsius ? "degC" : amount.suffix;
    }
    column.hertz = find_amount(amounts, Unit::hertz, {});
    column.celsius = find_amount(amounts, Unit::celsius, {});
  } catch (const InputError&) {  // Then the heading does not say.
    column.celsius.reset();
  }
  if (const auto band = first_sign(words, "low lf high hf"); band && !column.hertz) {
    column.hertz = *band < 2 ? 120 : 100e3;
    column.is_frequency_assumed = true;
  }
}

/// Lower is better: a maker's number before a distributor's, and of several ESRs the greatest that
/// is given for a high frequency and a warm part.
std::size_t rank_of(const std::vector<std::string>& words, const Column& column, std::size_t sign) {
  if (column.field == PartField::esr || column.field == PartField::impedance) {
    return (column.hertz.value_or(HUGE_VAL) < 1e3 ? 4U : 0U) +
           (column.celsius.value_or(20) < 10 ? 2U : 0U) +
           (first_sign(words, "typ typical esrtyp") ? 1U : 0U);
  }
  const bool is_the_makers = column.field == PartField::part && sign <= 3 &&
                             first_sign(words, "mfr mfg manufacturer hersteller");
  return is_the_makers || column.field == PartField::ripple ? 0 : sign + 1;
}

}  // namespace

std::string_view name_of(PartField field) { return rule_of(field).name; }

Unit unit_of(PartField field) { return rule_of(field).unit; }

std::vector<Column> recognise_columns(const std::vector<std::string>& headings) {
  std::vector<std::pair<std::size_t, Column>> ranked;
  for (std::size_t place = 0; place < headings.size(); ++place) {
    const std::vector<std::string> words = words_of(headings[place]);
    // "Life @ 105 °C" is a life, and "Lifetime @ Temp." too, but "life_temp" is not.
    for (const Rule& rule : rules) {
      const auto sign = first_sign(words, rule.signs);
      if (!sign || first_sign(words, rule.unless) ||
          (rule.field == PartField::temperature &&
           headings[place].find('@') != std::string::npos)) {
        continue;
      }
      Column column{rule.field, place, headings[place], unit_in(words, rule.field)};
      if (rule.field == PartField::ripple || rule.field == PartField::life ||
          rule.field == PartField::voltage || rule.field == PartField::esr ||
          rule.field == PartField::impedance) {
        find_condition(words, column);
      }
      ranked.emplace_back(rank_of(words, column, *sign), column);
      break;
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    return std::pair(a.second.field, a.first) < std::pair(b.second.field, b.first);
  });
  std::vector<Column> columns;
  for (auto& [rank, column] : ranked) {
    if (columns.empty() || columns.back().field != column.field ||
        column.field == PartField::ripple || column.field == PartField::voltage) {
      columns.push_back(std::move(column));
    } else {
      columns.back().rivals.push_back(column.heading);
    }
  }
  return columns;
}

}  // namespace pwmstage
