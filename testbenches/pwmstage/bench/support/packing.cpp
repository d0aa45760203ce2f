#include "pwmstage/bench/support/packing.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::string packed(const std::vector<std::string>& fields) {
  std::string bytes;
  for (const std::string& field : fields) {
    bytes.append(std::to_string(field.size())).append(":").append(field);
  }
  return bytes;
}

std::vector<std::string> unpacked(std::string_view bytes) {
  std::vector<std::string> fields;
  while (!bytes.empty()) {
    const std::size_t colon = bytes.find(':');
    fields.emplace_back(bytes.substr(colon + 1, whole_number(bytes.substr(0, colon)).value()));
    bytes.remove_prefix(colon + 1 + fields.back().size());
  }
  return fields;
}

std::string packed_number(double value) { return fmt::format("{}", value); }

double unpacked_number(const std::string& field) { return std::strtod(field.c_str(), nullptr); }

}  // namespace pwmstage
