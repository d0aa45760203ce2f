#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/findings.hpp"
#include "tool/catalogue/listed_part.hpp"

namespace pwmstage {

struct SkippedPart {
  enum class Kind : std::uint8_t {
    unjudged,   ///< Its row lacks something, or cannot be read.
    fails,      ///< At every count
    outranked,  ///< It cannot be among the best that are listed.
  };

  std::string name;
  std::size_t line;
  Kind kind;
  std::string reason;
};

struct PartsList {
  std::vector<Column> columns;
  std::vector<std::string> unused_headings;
  std::vector<ListedPart> parts;
  std::vector<SkippedPart> skipped;
  Findings warnings;
  std::string used_text;  ///< The list as CSV again, with only `columns`

  [[nodiscard]] bool has(PartField field) const;
};

/// Reads a CSV file's bytes, as distributors export them and spreadsheets save them. Throws
/// InputError if they are no such list.
PartsList read_parts_list(std::string_view bytes);

/// What is assumed in reading it, or nothing.
std::string how_it_is_read(const Column& column);

}  // namespace pwmstage
