#include "pwmstage/bench/scenario/curve.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// The items of [a, b], or nothing if the text is no such list.
std::optional<std::vector<std::string_view>> items_of(std::string_view text) {
  text = trimmed(text);
  if (text.size() < 2 || text.front() != '[' || text.back() != ']') {
    return std::nullopt;
  }
  std::vector<std::string_view> items = split_list(text.substr(1, text.size() - 2), ",");
  if (trimmed(items.back()).empty()) {  // TOML allows a comma after the last.
    items.pop_back();
  }
  return items;
}

double parse_share(const KeyInfo& key, std::string_view typed) {
  if (key.key == Key::capacitor_ripple_multipliers) {
    return parse_value({Domain::Kind::number, Unit::ratio, 1e-3, 10, HUGE_VAL, {}}, typed);
  }
  constexpr Domain shares{Domain::Kind::number, Unit::ratio, 1e-3, 1.5, HUGE_VAL, {}};
  if (const double value = parse_quantity(typed, Unit::ratio); value <= 0) {
    throw InputError(in_quotes(typed) +
                     R"( leaves nothing: give the share that is left, so "40 %" for a change of )"
                     "-60 %");
  }
  return parse_value(shares, typed);
}

CurvePoint parse_point(const KeyInfo& key, std::string_view text) {
  const auto pair = items_of(text);
  if (!pair || pair->size() != 2) {
    throw InputError(fmt::format("this is not a pair: write the curve as {}", key.sample));
  }
  Domain places = key.domain;
  places.kind = Domain::Kind::number;
  return {parse_value(places, without_quotes(pair->front())),
          parse_share(key, without_quotes(pair->back()))};
}

}  // namespace

std::vector<std::string_view> split_list(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'') {
      at = std::min(text.find(letter, at + 1), text.size());
    } else if (letter == '[' || letter == ']') {
      depth += letter == '[' ? 1 : -1;
    } else if (depth == 0 && separators.find(letter) != std::string_view::npos) {
      items.push_back(text.substr(start, at - start));
      start = at + 1;
    }
  }
  items.push_back(text.substr(start));
  return items;
}

std::vector<CurvePoint> parse_curve(const KeyInfo& key, std::string_view text) {
  const auto items = items_of(text);
  if (!items) {
    throw InputError(fmt::format("this takes a list of pairs, such as {}", key.sample));
  }
  if (items->size() > limits::curve_points) {
    throw InputError(fmt::format("there are {} points, and the limit is {}", items->size(),
                                 limits::curve_points));
  }
  std::vector<CurvePoint> curve;
  for (const std::string_view item : *items) {
    try {
      const CurvePoint point = parse_point(key, item);
      if (!curve.empty() && point.at <= curve.back().at) {
        throw InputError(fmt::format("{} is not above the {} before it: put them in rising order",
                                     brief(point.at, key.domain.unit),
                                     brief(curve.back().at, key.domain.unit)));
      }
      curve.push_back(point);
    } catch (const InputError& error) {
      throw InputError(fmt::format("point {}: {}", curve.size() + 1, error.what()));
    }
  }
  return curve;
}

}  // namespace pwmstage
