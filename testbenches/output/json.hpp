#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "results/result.hpp"

namespace pwmstage {

/// Fields keep the order in which they were set.
using Json = nlohmann::ordered_json;

inline constexpr int result_format = 1;

Json to_json(const Result& result);
Json to_json(const Check& check);

/// On one line, with its end. Bytes that are not UTF-8 are replaced.
std::string json_line(const Json& value);

}  // namespace pwmstage
