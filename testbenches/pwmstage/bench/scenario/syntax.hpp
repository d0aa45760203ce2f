#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/scenario/diagnostics.hpp"

namespace pwmstage {

/// A piece of a TOML document, with the parser's own types left behind.
struct TomlNode {
  enum class Kind : std::uint8_t { table, array, integer, real, other_value, broken };

  Kind kind = Kind::table;
  std::string key;   ///< In its table
  std::string text;  ///< Of a value
  std::uint32_t line = 0;
  std::vector<TomlNode> children;  ///< In the file's order
};

/// Finds the end of the string that opens at `start`.
std::size_t string_end(std::string_view text, std::size_t start);

/// Reports each line that is not TOML, and goes on without it; a value that could not be read
/// is left as a broken node.
TomlNode parse_document(std::string text, const std::string& file, Diagnostics& diagnostics);

}  // namespace pwmstage
