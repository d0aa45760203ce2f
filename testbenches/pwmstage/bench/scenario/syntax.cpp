#include "pwmstage/bench/scenario/syntax.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <set>

#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Whether a bare value is a quantity that TOML has no way to write, as 48V is, or one whose
/// spelling the parser would lose, as 20.000 is.
bool needs_quotes(std::string_view value) {
  const bool is_a_number = value.find_first_of("0123456789") <= 1 || starts_with(value, "\u2212");
  if (!is_a_number || value.find_first_of("\"'\\=[{") != std::string_view::npos ||
      starts_with(value, "0x") || starts_with(value, "0o") || starts_with(value, "0b")) {
    return false;
  }
  const bool has_three_decimals = value.size() > 4 && value[value.size() - 4] == '.';
  return has_three_decimals ||
         value.find_first_not_of("0123456789_.,eE+- \u2212\u00A0") != std::string_view::npos;
}

/// Makes word processors' spaces and signs plain where they stand outside strings, puts quantities
/// in quotes, and refuses nesting so deep that the parser's recursion would overflow the stack.
class Tidier {
 public:
  Tidier(const std::string& file, Diagnostics& diagnostics)
      : file_(file), diagnostics_(diagnostics) {}

  std::string tidy(std::string_view text) {
    for (std::size_t at = 0; at < text.size();) {
      std::size_t end = at + 1;
      if (text[at] == '"' || text[at] == '\'') {
        end = string_end(text, at);
      } else if (text[at] == '#') {
        end = std::min(text.find('\n', at), text.size());
      } else if (const std::size_t length = replace_typographic(text.substr(at))) {
        at += length;
        continue;
      } else if (!is_shallow_with(text[at])) {
        diagnostics_.error(
            fmt::format("{}:{}", file_, 1 + std::count(tidy_.begin(), tidy_.end(), '\n')), "",
            fmt::format("this nests deeper than the limit of {} levels", limits::nesting));
        diagnostics_.throw_errors();
      }
      tidy_ += text.substr(at, end - at);
      at = text[at] == '=' ? end + quote_quantity(text.substr(end)) : end;
    }
    return std::move(tidy_);
  }

 private:
  /// Returns how much of `rest`, which follows an equals sign, it has taken.
  std::size_t quote_quantity(std::string_view rest) {
    constexpr std::size_t longest = 100;
    const std::size_t end = std::min(
        rest.substr(0, longest).find_first_of(brackets_ > 0 ? "\n#,}]" : "\n#"), rest.size());
    const std::string_view value = trimmed(rest.substr(0, std::min(end, longest)));
    if (end > longest || !needs_quotes(value)) {
      return 0;
    }
    tidy_ += fmt::format(" \"{}\" ", value);
    return end;
  }

  std::size_t replace_typographic(std::string_view rest) {
    constexpr std::array<std::pair<std::string_view, char>, 7> plain{{{"\u00A0", ' '},
                                                                      {"\u202F", ' '},
                                                                      {"\u2009", ' '},
                                                                      {"\u2212", '-'},
                                                                      {"\u2013", '-'},
                                                                      {"\u201C", '"'},
                                                                      {"\u201D", '"'}}};
    for (const auto& [typographic, ascii] : plain) {
      if (starts_with(rest, typographic)) {
        tidy_ += ascii;
        return typographic.size();
      }
    }
    return 0;
  }

  bool is_shallow_with(char c) {
    brackets_ += c == '[' || c == '{' ? 1 : 0;
    brackets_ -= (c == ']' || c == '}') && brackets_ > 0 ? 1 : 0;
    dots_ = c == '\n' || c == ',' || c == '=' ? 0 : dots_ + (c == '.' ? 1 : 0);
    return std::max(brackets_, dots_) <= limits::nesting;
  }

  const std::string& file_;
  Diagnostics& diagnostics_;
  std::string tidy_;
  std::size_t brackets_ = 0;
  std::size_t dots_ = 0;
};

// It recurses, but the nesting has been limited.
TomlNode convert(const toml::node& source, const std::set<std::uint32_t>& broken_lines) {
  TomlNode node;
  node.line = source.source().begin.line;
  if (const toml::table* table = source.as_table()) {
    for (const auto& [key, value] : *table) {
      node.children.push_back(convert(value, broken_lines));
      // A repeated heading has been told apart by spaces.
      node.children.back().key =
          broken_lines.count(node.children.back().line) != 0 ? trimmed(key.str()) : key.str();
    }
    std::stable_sort(node.children.begin(), node.children.end(),
                     [](const TomlNode& a, const TomlNode& b) { return a.line < b.line; });
  } else if (const toml::array* array = source.as_array()) {
    node.kind = TomlNode::Kind::array;
    for (const toml::node& element : *array) {
      node.children.push_back(convert(element, broken_lines));
    }
  } else {
    node.kind = broken_lines.count(node.line) != 0 ? TomlNode::Kind::broken
                : source.is_integer()              ? TomlNode::Kind::integer
                : source.is_floating_point()       ? TomlNode::Kind::real
                                                   : TomlNode::Kind::other_value;
    source.visit([&node](const auto& value) {
      using Value = decltype(value);
      if constexpr (toml::is_string<Value> || toml::is_number<Value> || toml::is_boolean<Value>) {
        node.text = fmt::format("{}", value.get());
      } else {
        node.text = "a date or time";
      }
    });
  }
  return node;
}

/// The heading that a line stands under, with a dot after it.
std::string section_before(std::string_view text) {
  const auto lines = split(text, '\n');
  const auto heading = std::find_if(lines.rbegin(), lines.rend(),
                                    [](auto line) { return starts_with(trimmed(line), "["); });
  if (heading == lines.rend()) {
    return {};
  }
  const std::string_view name =
      heading->substr(std::min(heading->find_first_not_of("[ \t\""), heading->size()));
  return lower_case(trimmed(name.substr(0, name.find_first_of("]\"")))) + ".";
}

/// Reports the line at fault, and changes it so that parsing gets further.
void report_and_mend(std::string& text, const toml::parse_error& error, const std::string& file,
                     Diagnostics& diagnostics, std::set<std::uint32_t>& broken_lines) {
  const std::uint32_t number = error.source().begin.line;
  const auto lines = split(text, '\n');
  const std::string_view line = lines[std::clamp<std::size_t>(number, 1, lines.size()) - 1];
  const auto start = static_cast<std::size_t>(line.data() - text.data());
  const std::size_t equals = line.find('=');
  std::string mended;
  if (broken_lines.insert(number).second) {
    std::string key;
    std::string message(error.description());
    if (starts_with(trimmed(line), "[") && message.find("redefine") != std::string::npos) {
      key = section_before(line);
      key.pop_back();
      message = "this heading is given twice: put its keys under one";
      mended = fmt::format("[\"{}{}\"]", key, std::string(broken_lines.size(), ' '));
    } else if (equals != std::string_view::npos) {
      const std::string_view value = trimmed(split(line.substr(equals + 1), '#').front());
      const std::string_view leaf = trimmed(line.substr(0, equals));
      key = section_before(std::string_view(text).substr(0, start)) + std::string(leaf);
      mended = std::string(leaf) + " = 0";
      if (message.find("redefine") != std::string::npos) {
        message = "this is given twice: keep one";
      } else if (!value.empty() && value.find_first_of("\"'{[") == std::string_view::npos) {
        message = fmt::format("put the value in quotes: {} = {}", leaf, in_quotes(value));
      } else if (starts_with(value, "{")) {
        message += R"(; a value with a unit needs quotes, as in { max = "3 A" })";
      }
    }
    diagnostics.error(fmt::format("{}:{}", file, number), key, message);
  } else if (line.empty()) {
    diagnostics.throw_errors();
  }
  const std::size_t length = line.size();
  text.replace(start, length, mended);
}

}  // namespace

std::size_t string_end(std::string_view text, std::size_t start) {
  const std::string triple(3, text[start]);
  const bool is_long = text.substr(start, 3) == triple;
  const std::string_view closer = is_long ? triple : text.substr(start, 1);
  for (std::size_t at = start + closer.size(); at < text.size(); ++at) {
    if (starts_with(text.substr(at), closer) || (!is_long && text[at] == '\n')) {
      return text[at] == '\n' ? at : at + closer.size();
    }
    at += text[at] == '\\' && text[start] == '"' ? 1 : 0;
  }
  return text.size();
}

TomlNode parse_document(std::string text, const std::string& file, Diagnostics& diagnostics) {
  text = Tidier(file, diagnostics).tidy(text);
  std::set<std::uint32_t> broken_lines;
  // Each try reads the file again, so a long one gets fewer.
  for (std::size_t tries =
           1 + std::min<std::size_t>(60, limits::scenario_bytes / (text.size() + 1));
       tries > 0; --tries) {
    try {
      return convert(toml::parse(text), broken_lines);
    } catch (const toml::parse_error& error) {
      report_and_mend(text, error, file, diagnostics, broken_lines);
    }
  }
  diagnostics.throw_errors();
  return {};
}

}  // namespace pwmstage
