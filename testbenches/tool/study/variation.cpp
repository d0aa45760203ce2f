#include "tool/study/variation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view digits = "0123456789";

/// Whether `first,second` could as well be one number with a comma in it, as 1,5mH could.
bool may_be_one_number(std::string_view first, std::string_view second) {
  const std::size_t unit = second.find_first_not_of(digits);
  return !first.empty() && first.find_first_not_of(digits) == std::string_view::npos &&
         first != "0" && unit > 0 && unit != std::string_view::npos && second[unit] != '.' &&
         second[unit] != 'e' && !starts_with(lower_case(second), "0x");
}

/// Of two neighbours, the bare one with the other's prefix, if that brings it nearer to the other.
std::optional<std::pair<double, double>> with_shared_prefix(std::string_view first,
                                                            std::string_view second, Unit unit) {
  const Spelling one = spelling_of(first, unit);
  const Spelling other = spelling_of(second, unit);
  const double a = parse_quantity(first, unit);
  const double b = parse_quantity(second, unit);
  if (one.is_bare == other.is_bare || a == 0 || b == 0) {
    return std::nullopt;
  }
  const std::pair shared{one.is_bare ? a * other.scale : a, other.is_bare ? b * one.scale : b};
  const auto apart = [](double x, double y) { return std::abs(std::log(std::abs(x / y))); };
  const double distance = apart(shared.first, shared.second);
  return distance > 1e-9 && distance < apart(a, b) ? std::optional(shared) : std::nullopt;
}

std::string as_taken(std::string_view first, std::string_view second, Unit unit) {
  return fmt::format("{} and {} would be taken as {} and {}: give each value its unit",
                     in_quotes(first), in_quotes(second), brief(parse_quantity(first, unit), unit),
                     brief(parse_quantity(second, unit), unit));
}

/// If a range's parts make sense as FROM:STEP:TO, says how to write that.
std::string advice_on_order(const std::vector<std::string_view>& parts, Unit unit) {
  try {
    const double steps = (parse_quantity(parts[2], unit) - parse_quantity(parts[0], unit)) /
                         parse_quantity(parts[1], unit);
    if (steps >= 1 && steps < limits::sweep_points) {
      return fmt::format("; for steps of {} write {}:{}:{}", trimmed(parts[1]), trimmed(parts[0]),
                         trimmed(parts[2]), std::llround(steps) + 1);
    }
  } catch (const InputError&) {
  }
  return {};
}

std::uint64_t parse_count(const std::vector<std::string_view>& parts, bool has_two_ends,
                          Unit unit) {
  double count = 0;
  try {
    count = parse_quantity(parts[2], Unit::count);
  } catch (const InputError&) {  // Told below
  }
  if (count < (has_two_ends ? 2 : 1) || count != std::floor(count) ||
      count > limits::sweep_points) {
    throw InputError(
        fmt::format("a range is FROM:TO:COUNT, and its count must be a whole number from 2 to the "
                    "limit of {} points{}",
                    limits::sweep_points, advice_on_order(parts, unit)));
  }
  return static_cast<std::uint64_t>(count);
}

}  // namespace

std::string check_ends(std::string_view from, std::string_view to, const Target& target) {
  const Unit unit = target.domain.unit;
  const auto shared = with_shared_prefix(from, to, unit);
  if (shared && shared->first < shared->second) {
    throw InputError(fmt::format(R"("{}:{}" is ambiguous: give each end its unit, as in "{}:{}")",
                                 from, to, brief(shared->first, unit),
                                 brief(shared->second, unit)));
  }
  if (shared) {
    throw InputError(as_taken(from, to, unit));
  }
  const std::string first = check_spelling(target, from);
  const std::string second = check_spelling(target, to);
  return first.empty() ? second : first;
}

void Variation::warn(Topic topic, const std::string& message) {
  if (!message.empty()) {
    warnings_.push_back({topic, fmt::format("--vary: {}: {}", target_.name, message)});
  }
}

Variation::Variation(std::string_view argument) {
  std::string text;
  std::tie(target_, text) = split_option("--vary", argument);
  try {
    if (target_.domain.kind == Domain::Kind::number && text.find(':') != std::string::npos) {
      parse_range(split(text, ':'));
    } else if (target_.domain.kind == Domain::Kind::curve) {
      for (const std::string_view curve : split_list(text, ",;")) {
        parse_curve(info(target_.key), curve);
        list_.emplace_back(trimmed(curve));
      }
    } else {
      parse_list(text);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("--vary: {}: {}", target_.name, error.what()));
  }
}

void Variation::parse_range(const std::vector<std::string_view>& parts) {
  is_logarithmic_ = parts.size() == 4 && lower_case(trimmed(parts[3])) == "log";
  if (parts.size() != 3 && !is_logarithmic_) {
    throw InputError("write a range as FROM:TO:COUNT or FROM:TO:COUNT:log");
  }
  from_ = parse_quantity(parts[0], target_.domain.unit);
  to_ = parse_quantity(parts[1], target_.domain.unit);
  count_ = parse_count(parts, from_ != to_, target_.domain.unit);
  if (from_ == to_ && count_ > 1) {
    throw InputError("a range is FROM:TO:COUNT, so these points would be all alike" +
                     advice_on_order(parts, target_.domain.unit));
  }
  warn(Topic::likely_slip, check_ends(parts[0], parts[1], target_));
  is_bare_ = spelling_of(parts[0], target_.domain.unit).is_bare &&
             spelling_of(parts[1], target_.domain.unit).is_bare;
  if (target_.domain.unit == Unit::count &&
      static_cast<double>(count_ - 1) > std::abs(to_ - from_)) {
    warn(Topic::repeated_points,
         "this range has fewer whole numbers than points, so some come twice");
  }
  if (is_logarithmic_ && !(from_ * to_ > 0)) {
    throw InputError("a log range cannot reach or cross zero");
  }
}

void Variation::parse_list(std::string_view text) {
  const char separator = text.find(';') == std::string_view::npos ? ',' : ';';
  std::string_view earlier;
  for (const std::string_view item : split(text, separator)) {
    if (separator == ',' && may_be_one_number(earlier, item)) {
      throw InputError(fmt::format(
          R"("{},{}" is ambiguous: give each value its unit, or part the values with semicolons)",
          earlier, item));
    }
    const Domain& domain = target_.domain;
    if (domain.kind == Domain::Kind::number) {
      list_.push_back(fmt::format("{}", parse_quantity(item, domain.unit)));
      warn(Topic::likely_slip, check_spelling(target_, item));
      is_bare_ &= spelling_of(item, domain.unit).is_bare;
      if (!earlier.empty() && with_shared_prefix(earlier, item, domain.unit)) {
        throw InputError(as_taken(earlier, item, domain.unit));
      }
    } else if (domain.kind == Domain::Kind::text || domain.kind == Domain::Kind::list) {
      list_.emplace_back(trimmed(item));
    } else {
      list_.emplace_back(
          split(domain.words, ' ').at(static_cast<std::size_t>(parse_value(domain, item))));
    }
    earlier = item;
  }
}

std::string Variation::operator[](std::uint64_t index) const {
  if (!list_.empty()) {
    return list_.at(index);
  }
  if (index == 0 || index + 1 == count_) {
    return fmt::format("{}", index == 0 ? from_ : to_);
  }
  const auto steps = static_cast<double>(count_ - 1);
  const auto step = static_cast<double>(index);
  double value = is_logarithmic_ ? from_ * std::pow(to_ / from_, step / steps)
                                 : (from_ * (steps - step) + to_ * step) / steps;
  if (!is_logarithmic_ && std::abs(value) < 1e-14 * std::abs(to_ - from_)) {
    value = 0;
  }
  // Fourteen digits give 0.3 where 0.30000000000000004 was worked out.
  return fmt::format("{:.14g}", target_.domain.unit == Unit::count ? std::round(value) : value);
}

Spread::Spread(std::string_view argument) {
  std::string text;
  std::tie(target, text) = split_option("--spread", argument);
  try {
    if (target.kind != Target::Kind::key || target.domain.kind != Domain::Kind::number ||
        target.domain.unit == Unit::count) {
      throw InputError("only a key that holds a quantity can be spread");
    }
    share = parse_value({Domain::Kind::number, Unit::ratio, 0, 1, 1, {}}, text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--spread: {}: {}", target.name, error.what()));
  }
}

}  // namespace pwmstage
