#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// Fields keep the order in which they were set.
using Json = nlohmann::ordered_json;

inline constexpr int result_format = 1;

/// As `warnings` and `warning_names`.
void add_warnings(const Findings& warnings, Json& json);

Json to_json(const Result& result);

/// On one line, with its end. Bytes that are not UTF-8 are replaced.
std::string json_line(const Json& value);
/// These spare the caller the JSON library, which is slow to compile.
std::string json_line(const Result& result);
std::string json_line_for_error(const std::string& name, const std::string& error);

}  // namespace pwmstage
