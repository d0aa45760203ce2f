#pragma once

#include <string_view>
#include <vector>

#include "pwmstage/bench/scenario/keys.hpp"

namespace pwmstage {

struct CurvePoint {
  double at;
  double share;
};

/// Splits a list at each separator that is outside brackets and quotes.
std::vector<std::string_view> split_list(std::string_view text, std::string_view separators);

/// Reads pairs such as [["0 V", "100 %"], ["25 V", "40 %"]], with or without the quotes, which a
/// shell may have taken. Throws InputError, with the mend, for anything else.
std::vector<CurvePoint> parse_curve(const KeyInfo& key, std::string_view text);

}  // namespace pwmstage
