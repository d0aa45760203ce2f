#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// A number in a cell or a heading, and the word after it. "45mOhm @ 100kHz" has two.
struct Amount {
  std::string digits;  ///< With any sign, points, commas and exponent
  std::string suffix;  ///< In ASCII
};

std::vector<Amount> amounts_in(std::string_view text);

/// Which mark stands before the decimals, as far as some numbers show it.
struct DecimalMark {
  bool has_point = false;
  bool has_comma = false;

  void learn_from(const Amount& amount);
  [[nodiscard]] bool is_known() const { return has_point != has_comma; }
};

/// Whether its one mark may as well stand after the thousands, as in 1,000 and 2.200.
bool is_ambiguous(const Amount& amount);
/// With a point and no separators. Throws InputError if the mark is needed, and is not known.
std::string plain_digits(const Amount& amount, DecimalMark mark);

/// Whether a suffix names this unit, and is more than a prefix.
bool names_unit(const std::string& suffix, Unit unit);
/// The first amount that is in that unit, in SI units.
std::optional<double> find_amount(const std::vector<Amount>& amounts, Unit unit, DecimalMark mark);

}  // namespace pwmstage
