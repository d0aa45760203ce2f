#include "pwmstage/bench/support/quantity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/unit_names.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, std::string_view one_of) {
  const bool found = !text.empty() && one_of.find(text.front()) != std::string_view::npos;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

bool starts_with_group_of_three(std::string_view text) { return take_digits(text).size() == 3; }

struct Number {
  bool is_negative = false;
  std::string whole;
  std::string fraction;
  int exponent = 0;
  std::string suffix;

  [[nodiscard]] bool may_be_thousands() const {
    return fraction.size() == 3 && !whole.empty() && whole.size() <= 3 && whole.front() != '0';
  }
};

void take_exponent(std::string_view& text, Number& number) {
  std::string_view rest = text;
  if (!take(rest, "eE")) {
    return;
  }
  const bool is_negative = take(rest, "-");
  take(rest, "+");
  if (const std::string_view digits = take_digits(rest); !digits.empty()) {
    number.exponent = digits.size() > 4 ? 9999 : std::stoi(std::string(digits));
    number.exponent *= is_negative ? -1 : 1;
    text = rest;
  }
}

/// 4k7 and 4R7, where a letter stands for the point.
void take_letter_code(std::string_view& text, Number& number) {
  if (text.size() >= 2 &&
      std::string_view("pnumkrvPNUMKRV").find(text[0]) != std::string_view::npos &&
      is_digit(text[1])) {
    number.suffix = text[0];
    text.remove_prefix(1);
    number.fraction = take_digits(text);
    if (lower_case(number.suffix) == "r" && starts_with(lower_case(trimmed(text)), "ohm")) {
      number.suffix.clear();
    }
  }
}

Number split_number(std::string_view text, const std::string& shown) {
  Number number;
  number.is_negative = take(text, "-");
  if (!number.is_negative) {
    take(text, "+");
  }
  number.whole = take_digits(text);
  while (!number.whole.empty() && !text.empty() && starts_with_group_of_three(text.substr(1)) &&
         take(text, " _'")) {
    number.whole += take_digits(text);
  }
  const bool has_comma = starts_with(text, ",");
  if (take(text, ".,")) {
    number.fraction = take_digits(text);
    if (take(text, ".,")) {
      throw InputError(shown + " has more than one point or comma: leave out thousands separators");
    }
    if (has_comma && number.may_be_thousands()) {
      const std::string decimals =
          number.fraction.substr(0, number.fraction.find_last_not_of('0') + 1);
      throw InputError(fmt::format("{0} is ambiguous: write {1}{2}{3} or {1}{4}{5}{3}", shown,
                                   number.whole, number.fraction, printable(text.substr(0, 12)),
                                   decimals.empty() ? "" : ".", decimals));
    }
    take_exponent(text, number);
  } else {
    take_exponent(text, number);
    take_letter_code(text, number);
  }
  number.suffix += trimmed(text);
  number.suffix.erase(std::remove(number.suffix.begin(), number.suffix.end(), ' '),
                      number.suffix.end());
  return number;
}

}  // namespace

std::string in_ascii(std::string_view text) {
  constexpr std::array<std::pair<const char*, const char*>, 23> spellings{{
      {"\u00B7", "*"},   {"\u22C5", "*"},    {"\u2022", "*"}, {"\u00B2", "^2"}, {"\u207B", "^-"},
      {"\u00B9", "1"},   {"\u00B5", "u"},    {"\u03BC", "u"}, {"\u039C", "u"},  {"\u03A9", "ohm"},
      {"\u2126", "ohm"}, {"\u03C9", "ohm"},  {"\u00A0", " "}, {"\u202F", " "},  {"\u2009", " "},
      {"\u2007", " "},   {"\u2212", "-"},    {"\u2013", "-"}, {"\u2011", "-"},  {"\u00B0", "deg"},
      {"\u00BA", "deg"}, {"\u2103", "degC"}, {"\t", " "},
  }};
  std::string ascii(text);
  for (const auto& [from, to] : spellings) {
    ascii = replaced(ascii, from, to);
  }
  // East Asian keyboards type U+FF01 to U+FF5E, which are ASCII's signs in full width.
  for (std::size_t at = ascii.find('\xEF'); at < ascii.size() && ascii.size() - at >= 3;
       at = ascii.find('\xEF', at + 1)) {
    const int code = (static_cast<unsigned char>(ascii[at + 1]) - 0xBC) * 64 +
                     static_cast<unsigned char>(ascii[at + 2]) - 0x60;
    if (code > ' ' && code <= '~') {
      ascii.replace(at, 3, 1, static_cast<char>(code));
    }
  }
  return std::string(trimmed(ascii));
}

double parse_quantity(std::string_view text, Unit unit) {
  constexpr std::size_t longest = 400;
  const std::string shown = in_quotes(text);
  if (const auto bits = unit == Unit::count ? hex_or_binary(text) : std::nullopt) {
    return static_cast<double>(*bits);
  }
  const Number number = split_number(in_ascii(text.substr(0, longest)), shown);
  if ((number.whole.empty() && number.fraction.empty()) || text.size() > longest) {
    throw InputError(fmt::format("{} is not a number: give {}", shown, noun_for(unit)));
  }
  const std::optional<UnitName> name = parse_suffix(number.suffix, unit);
  if (!name) {
    refuse_unit(number.suffix, unit, shown);
  }
  const std::string decimal =
      fmt::format("0{}.{}0e{}", number.whole, number.fraction, number.exponent + name->exponent);
  double size = 0;
  const auto outcome = std::from_chars(decimal.data(), decimal.data() + decimal.size(), size);
  const double value = (number.is_negative ? -size : size) * name->factor + name->offset;
  if (outcome.ec != std::errc() || !std::isfinite(value)) {
    throw InputError(shown + " is too large or too small to be a number");
  }
  // Hardly a part works above 200 °C. Users' numbers near that are refused: see slips.cpp.
  const bool is_bare_kelvin = unit == Unit::celsius && number.suffix.empty() && value > 200;
  return is_bare_kelvin ? value - zero_celsius : value;
}

std::string both_spellings(double value, Unit unit, std::string_view likely) {
  const std::string same = unit == Unit::ratio ? fmt::format("{} %", 100 * value)
                                               : fmt::format("{} {}", value, symbol_of(unit));
  return fmt::format(R"(write "{}", or "{}" if that is meant)", likely, same);
}

Spelling spelling_of(std::string_view text, Unit unit) {
  if (unit == Unit::count && hex_or_binary(text)) {
    return {true, 1, {}};
  }
  const Number number = split_number(in_ascii(text), {});
  const UnitName name = parse_suffix(number.suffix, unit).value_or(UnitName{});
  Spelling spelling{number.suffix.empty(), name.factor * std::pow(10.0, name.exponent), {}};
  // Three decimals that end in a zero are seldom typed, except as a group of thousands.
  if (unit > Unit::count && unit < Unit::radian && number.may_be_thousands() &&
      number.fraction.back() == '0' && number.exponent == 0 &&
      text.find('.') != std::string_view::npos) {
    spelling.doubt =
        fmt::format("{} is taken as {}; if the point separates thousands, leave it out",
                    in_quotes(text), brief(parse_quantity(text, unit), unit));
  }
  return spelling;
}

}  // namespace pwmstage
