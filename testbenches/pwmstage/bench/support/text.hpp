#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pwmstage {

/// Of ASCII letters only.
std::string lower_case(std::string_view text);
/// In lower case, and with _ for -. Names that are the same in this form are one name.
std::string folded(std::string_view name);
std::string_view trimmed(std::string_view text);
/// Trimmed, and less any pair of quotes round it.
std::string_view without_quotes(std::string_view text);
bool starts_with(std::string_view text, std::string_view start);
bool ends_with(std::string_view text, std::string_view end);
std::vector<std::string_view> split(std::string_view text, char separator);
/// With each `from`, which is not empty, made `to`.
std::string replaced(std::string_view text, std::string_view from, std::string_view to);

template <typename Texts>
std::string joined(const Texts& texts, std::string_view separator) {
  std::string whole;
  std::string_view before;
  for (const std::string_view text : texts) {
    whole.append(before).append(text);
    before = separator;
  }
  return whole;
}

/// Empty unless the text is nothing but digits of that base.
std::optional<std::uint64_t> whole_number(std::string_view digits, int base = 10);
/// Likewise for one that begins with 0x or 0b.
std::optional<std::uint64_t> hex_or_binary(std::string_view text);

/// Valid UTF-8 on one line: control characters and stray bytes become question marks.
std::string printable(std::string_view text);
/// Printable, in quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// With its middle left out if it is longer, since names often differ only at their ends.
std::string shortened(std::string name, std::size_t longest);
/// "a", "a and b", or "a, b and c".
std::string listed(const std::vector<std::string>& items);

/// At most `most`, unless that would leave out only one, which takes no more room than saying so.
inline std::size_t rows_to_show(std::size_t count, std::size_t most) {
  return count <= most + 1 ? count : most;
}

/// A copy that lasts as long as the program. Equal texts share one.
std::string_view interned(const std::string& text);

/// The candidate that `word` is most likely a slip for, or an empty view.
std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates);
/// So many of the dotted names that are most like `name`, however unlike, the nearest first.
std::vector<std::string> nearest_names(std::string_view name, const std::vector<std::string>& names,
                                       std::size_t most);

}  // namespace pwmstage
