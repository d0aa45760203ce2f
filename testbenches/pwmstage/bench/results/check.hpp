#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "pwmstage/bench/support/unit.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

struct Figure;

/// "60642 h", "over 15 years", or that it is outside its formula's range.
std::string life_in_words(Time life, bool is_in_range);

/// Makers give no more than 15 years, since by then the seal has aged.
inline const Time longest_life = 15 * 8766 * 3600.0 * si::seconds;

/// How a design fares against one thing that is required of it.
struct Check {
  enum class Kind : std::uint8_t { shoot_through, closed_form, rating, expect, model };

  Kind kind;
  std::string_view name;        ///< The figure's path
  Unit unit = Unit::ratio;      ///< Of the next three
  std::optional<double> value;  ///< A check on a figure that the run does not have fails.
  std::optional<double> min;
  std::optional<double> max;
  std::string remark;   ///< Why it fails, where the numbers cannot say
  std::string basis{};  ///< Such as "over the whole run", unless the value is the window's own
  std::string cause{};  ///< What is behind a value past its limit, where that is known
  const Figure* figure = nullptr;
  bool is_withheld = false;  ///< It fails only for want of evidence.

  /// One that fails because the run lies outside what the model can judge.
  static Check outside_the_model(std::string_view name, Unit unit, std::string why);

  /// Makes it fail for want of evidence. `why` should say what would settle it.
  void withhold(std::string_view why);

  [[nodiscard]] bool passed() const;
  /// How far the value is past its nearer limit, as a share of that limit. Negative is inside.
  [[nodiscard]] double excess() const;
  /// Its value, with its unit.
  [[nodiscard]] std::string value_in_words() const;
  /// Its value and its limits, or why it has none.
  [[nodiscard]] std::string describe() const;
};

/// Raised whenever a release fails what an earlier one passed, so that stored passes can be told.
inline constexpr int checks_version = 3;

enum class Verdict : std::uint8_t { unchecked, pass, fail };

std::string_view name_of(Verdict verdict);
std::string_view name_of(Check::Kind kind);

}  // namespace pwmstage
