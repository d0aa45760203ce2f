#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace pwmstage {

struct CsvRow {
  std::size_t line;                ///< Where it begins, from 1
  std::vector<std::string> cells;  ///< Trimmed, and with no empty ones at the end
};

/// Reads up to `most` rows that are not empty. A quote opens a cell only at its start, so an inch
/// mark needs none. Throws InputError for one that is never closed.
std::vector<CsvRow> read_csv(std::string_view text, char separator, std::size_t most);

}  // namespace pwmstage
