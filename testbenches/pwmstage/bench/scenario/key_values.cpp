#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/scenario/keys.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

bool parse_flag(std::string_view typed) {
  const std::string word = lower_case(trimmed(typed));
  if (word == "true" || word == "yes" || word == "on" || word == "1") {
    return true;
  }
  if (word == "false" || word == "no" || word == "off" || word == "0") {
    return false;
  }
  throw InputError(in_quotes(typed) + " is neither true nor false");
}

double parse_word(const Domain& domain, std::string_view typed) {
  std::string word = lower_case(trimmed(typed));
  std::replace_if(
      word.begin(), word.end(), [](char c) { return c == '_' || c == ' '; }, '-');
  for (const std::string_view spelling : {"centre", "center", "edge"}) {
    if (word == spelling || word == std::string(spelling) + "-aligned") {
      word = spelling == "edge" ? "edge" : "center";
    }
  }
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> synonyms{
      {{"sixstep", "six-step"},
       {"6-step", "six-step"},
       {"trapezoidal", "trapezoid"},
       {"sinusoidal", "sine"}}};
  for (const auto& [other, own] : synonyms) {
    word = word == other ? own : word;
  }
  const auto words = split(domain.words, ' ');
  const auto is_it = [&word](std::string_view own) { return folded(own) == folded(word); };
  if (const auto found = std::find_if(words.begin(), words.end(), is_it); found != words.end()) {
    return static_cast<double>(found - words.begin());
  }
  const std::string_view near = nearest(word, words);
  throw InputError(fmt::format("{} is not one of {}{}", in_quotes(typed), joined(words, ", "),
                               near.empty() ? "" : fmt::format("; did you mean \"{}\"?", near)));
}

/// The reading that a number out of range most likely stands for.
std::string likely_meaning(const Domain& domain, double value, std::string_view typed) {
  const auto fits = [&](double other) { return other >= domain.min && other <= domain.max; };
  const auto has = [&](char letter) { return typed.find(letter) != std::string_view::npos; };
  if (domain.unit == Unit::ratio && !has('%') && std::abs(value) >= 2 && fits(value / 100)) {
    return fmt::format(R"(; for a percentage write "{} %" or {})", value, value / 100);
  }
  if (domain.unit == Unit::celsius && spelling_of(typed, domain.unit).is_bare &&
      fits(value + zero_celsius)) {
    return fmt::format(R"(; a bare number above 200 is taken as "{0} K", so write "{0} C")",
                       trimmed(typed));
  }
  if (domain.unit == Unit::per_kelvin && !has('%') && fits(value / 100)) {
    return fmt::format(R"(; for a percentage write "{} %/K")", value);
  }
  if (domain.unit == Unit::radian && !has('d') && fits(value * pi / 180)) {
    return fmt::format(R"(; a bare number is in radians, so write "{} deg")", value);
  }
  if (const double other = value * (has('M') ? 1e-9 : 1e9); (has('M') || has('m')) && fits(other)) {
    return fmt::format(R"(; M is mega and m is milli, so did you mean "{}"?)",
                       brief(other, domain.unit));
  }
  return {};
}

double parse_number(const Domain& domain, std::string_view typed) {
  const double value = parse_quantity(typed, domain.unit);
  if (domain.unit == Unit::count && value != std::floor(value)) {
    throw InputError(in_quotes(typed) + " is not a whole number");
  }
  // Anything smaller is a slip, and would make a time constant that no arithmetic resolves.
  constexpr double least_size = 1e-15;
  if (domain.unit >= Unit::ohm && domain.unit <= Unit::farad && value > 0 && value < least_size) {
    throw InputError(in_quotes(typed) + " is too small to mean anything: write 0, or a real value");
  }
  if (value >= domain.min && value <= domain.max) {
    return value;
  }
  const std::string range = domain.min == domain.max
                                ? brief(domain.min, domain.unit)
                                : fmt::format("from {} to {}", brief(domain.min, domain.unit),
                                              brief(domain.max, domain.unit));
  const char* fault = value < 0 && domain.min >= 0 ? "is negative"
                      : value == 0                 ? "is zero"
                                                   : "is out of range";
  throw InputError(fmt::format("{} {}: it must be {}{}", in_quotes(typed), fault, range,
                               likely_meaning(domain, value, typed)));
}

}  // namespace

double parse_value(const Domain& domain, std::string_view text) {
  switch (domain.kind) {
    case Domain::Kind::number:
      return parse_number(domain, text);
    case Domain::Kind::flag:
      return parse_flag(text) ? 1 : 0;
    case Domain::Kind::word:
      return parse_word(domain, text);
    default:
      return 0;
  }
}

}  // namespace pwmstage
