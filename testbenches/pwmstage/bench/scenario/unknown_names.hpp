#pragma once

#include <string>
#include <string_view>

#include "pwmstage/bench/scenario/part_name.hpp"

namespace pwmstage {

/// What to say of a key that does not exist: that what it stands for is not modelled, or which key
/// it is a slip for. `name` is in lower case, and lacks the name of any `part`.
std::string advice_on_key(std::string_view name, const PartName& part = {});

/// Likewise for a figure.
std::string advice_on_figure(std::string_view path);

}  // namespace pwmstage
