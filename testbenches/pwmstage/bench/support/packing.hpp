#pragma once

// How an answer with several fields travels from a worker.

#include <string>
#include <string_view>
#include <vector>

namespace pwmstage {

/// The fields may hold any bytes, and so may be packed lists themselves.
std::string packed(const std::vector<std::string>& fields);
std::vector<std::string> unpacked(std::string_view bytes);

/// With every digit, and infinite if it is.
std::string packed_number(double value);
double unpacked_number(const std::string& field);

}  // namespace pwmstage
