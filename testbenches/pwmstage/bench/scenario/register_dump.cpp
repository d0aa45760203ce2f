#include "pwmstage/bench/scenario/register_dump.hpp"

#include <algorithm>

#include "pwmstage/bench/scenario/register_list.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::size_t line_end(std::string_view text, std::size_t at) {
  return std::min(text.find('\n', at), text.size());
}

std::string_view line_at(std::string_view text, std::size_t at) {
  return text.substr(at, line_end(text, at) - at);
}

/// Likewise, but a string of many lines is part of the line on which it opens.
std::size_t statement_end(std::string_view text, std::size_t at) {
  while (at < text.size() && text[at] != '\n' && text[at] != '#') {
    at = text[at] == '"' || text[at] == '\'' ? string_end(text, at) : at + 1;
  }
  return line_end(text, at);
}

/// Its start, in lower case, with no spaces and no quotes.
std::string gist_of(std::string_view line) {
  constexpr std::size_t longest = 200;
  std::string gist = lower_case(in_ascii(trimmed(line).substr(0, longest)));
  gist.erase(std::remove_if(gist.begin(), gist.end(),
                            [](char c) { return c == ' ' || c == '"' || c == '\''; }),
             gist.end());
  return gist;
}

/// Where the lines that follow the one at `at` stop being of a kind.
template <typename Belongs>
std::size_t end_of_lines(std::string_view text, std::size_t at, const Belongs& belongs) {
  at = line_end(text, at);
  while (at < text.size() && belongs(line_at(text, at + 1))) {
    at = line_end(text, at + 1);
  }
  return at;
}

/// Of a value that begins at `at`, or on a later line: in quotes, in brackets, or a bare list.
std::size_t end_of_value(std::string_view text, std::size_t at) {
  const std::size_t first = text.find_first_not_of(" \t", at);
  if (first != std::string_view::npos && (text[first] == '"' || text[first] == '\'') &&
      text.substr(first, 3) == std::string(3, text[first])) {
    return statement_end(text, first);
  }
  long depth = 0;
  const auto count_brackets = [&depth](std::string_view line) {
    for (const char c : line.substr(0, line.find('#'))) {
      depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
    }
  };
  count_brackets(line_at(text, at));
  return end_of_lines(text, at, [&](std::string_view line) {
    const std::string gist = gist_of(line);
    const bool is_a_heading = starts_with(gist, "[") && !begins_with_a_register(line);
    const bool belongs =
        !is_a_heading && (depth > 0 || gist.empty() || gist.find_first_of("#${(") == 0 ||
                          begins_with_a_register(line));
    count_brackets(line);
    return belongs;
  });
}

/// Whether a table's keys are names that the user chooses, of which "registers" may be one.
bool has_free_names(const std::string& heading) {
  return starts_with(heading, "[firmware.parameters]") || starts_with(heading, "[capacitor]") ||
         starts_with(heading, "[axis]");
}

}  // namespace

std::optional<TomlNode> take_registers(std::string& text, const std::string& file,
                                       Diagnostics& diagnostics) {
  std::optional<TomlNode> table;
  if (lower_case(text).find("registers") == std::string_view::npos) {
    return table;
  }
  std::string heading;
  std::uint32_t line = 1;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end + 1) {
    const std::string gist = gist_of(line_at(text, at));
    heading = starts_with(gist, "[") ? gist : heading;
    std::size_t body = std::string_view::npos;
    if (starts_with(gist, "[registers]")) {
      body = text.find(']', at) + 1;
      end = end_of_lines(text, at, [](auto next) { return !starts_with(gist_of(next), "["); });
    } else if (starts_with(gist, "registers=") && !has_free_names(heading)) {
      body = text.find('=', at) + 1;
      end = end_of_value(text, std::max(body, at));
    } else {
      end = statement_end(text, at);
    }
    const auto first = text.begin() + static_cast<std::ptrdiff_t>(at);
    const auto last = text.begin() + static_cast<std::ptrdiff_t>(end);
    if (body > at && body <= end) {
      if (!table) {
        table = {TomlNode::Kind::table, "registers", {}, line, {}};
      }
      read_register_list(std::string_view(text).substr(body, end - body), line, file, *table,
                         diagnostics);
      std::replace_if(
          first, last, [](char c) { return c != '\n'; }, ' ');
    }
    line += static_cast<std::uint32_t>(std::count(first, last, '\n')) + 1;
  }
  return table;
}

}  // namespace pwmstage
