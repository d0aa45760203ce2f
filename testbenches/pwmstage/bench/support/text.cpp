#include "pwmstage/bench/support/text.hpp"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <numeric>
#include <set>
#include <utility>

namespace pwmstage {
namespace {

/// Two neighbours that are swapped count as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    ++row[0];
    for (std::size_t j = 0; j < b.size(); ++j) {
      row[j + 1] = std::min({above[j] + (a[i] == b[j] ? 0 : 1), row[j] + 1, above[j + 1] + 1});
      if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j]) {
        row[j + 1] = std::min(row[j + 1], two_above[j - 1] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::string folded(std::string_view name) {
  std::string plain = lower_case(name);
  std::replace(plain.begin(), plain.end(), '-', '_');
  return plain;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string_view::npos
             ? std::string_view()
             : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string_view without_quotes(std::string_view text) {
  text = trimmed(text);
  const bool is_quoted =
      text.size() >= 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string changed;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    changed.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  changed.append(text);
  return changed;
}

std::optional<std::uint64_t> whole_number(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional(value)
                                                                      : std::nullopt;
}

std::optional<std::uint64_t> hex_or_binary(std::string_view text) {
  text = trimmed(text);
  const std::string start = lower_case(text.substr(0, 2));
  return start == "0x" || start == "0b" ? whole_number(text.substr(2), start == "0x" ? 16 : 2)
                                        : std::nullopt;
}

std::string printable(std::string_view text) {
  namespace utf = boost::locale::utf;
  std::string clean;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* start = at;
    const utf::code_point code = utf::utf_traits<char>::decode(at, text.end());
    if (code == utf::illegal || code == utf::incomplete) {
      at = start + 1;
    }
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    if (is_control || !utf::is_valid_codepoint(code) || code == 0xFFFE || code == 0xFFFF) {
      clean += code == '\t' || code == '\n' ? ' ' : '?';
    } else {
      clean.append(start, at);
    }
  }
  return clean;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  return '"' + printable(text.substr(0, longest)) + (text.size() > longest ? "...\"" : "\"");
}

std::string shortened(std::string name, std::size_t longest) {
  return name.size() > longest ? name.replace(longest / 2 - 1, name.size() - longest + 3, "...")
                               : name;
}

std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    text += &item == &items.front() ? "" : &item == &items.back() ? " and " : ", ";
    text += item;
  }
  return text;
}

std::string_view interned(const std::string& text) {
  static std::set<std::string> texts;
  return *texts.insert(text).first;
}

std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates) {
  constexpr std::size_t longest = 80;
  const std::string wanted = lower_case(word.substr(0, longest));
  std::string_view best;
  std::size_t best_distance = 2 + wanted.size() / 4;
  for (const std::string_view candidate : candidates) {
    if (const std::size_t distance = edit_distance(wanted, lower_case(candidate));
        distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

std::vector<std::string> nearest_names(std::string_view name, const std::vector<std::string>& names,
                                       std::size_t most) {
  const auto tail = [](std::string_view whole, std::size_t length) {
    return lower_case(whole.substr(whole.size() - std::min(whole.size(), length)));
  };
  const auto leaf = [](std::string_view whole) { return whole.substr(whole.rfind('.') + 1); };
  const std::string wanted = tail(name, 60);
  std::vector<std::pair<std::size_t, std::size_t>> ranked;
  for (const std::string& each : names) {
    // A slip in a scope matters less than one in the name itself.
    const std::string other = tail(each, 60);
    ranked.emplace_back(3 * edit_distance(leaf(wanted), leaf(other)) + edit_distance(wanted, other),
                        ranked.size());
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<std::string> near;
  for (std::size_t rank = 0; rank < std::min(most, ranked.size()); ++rank) {
    near.push_back(names[ranked[rank].second]);
  }
  return near;
}

}  // namespace pwmstage
