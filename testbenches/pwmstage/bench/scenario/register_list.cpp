#include "pwmstage/bench/scenario/register_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view digits = "0123456789";
constexpr std::size_t most_mistakes = 20;

/// In lower case, and less the TIM1_ or TIM1-> before it and the _Output after it.
std::string bare_name(std::string_view typed) {
  std::string name = lower_case(trimmed(typed));
  for (const char* view : {"_output", "_input"}) {  // As ST's SVD files name the two views of CCMRx
    name = replaced(name, view, "");
  }
  if (starts_with(name, "tim") || starts_with(name, "htim")) {
    name.erase(0, name.find_last_of("_>.") + 1);
  }
  return name;
}

const RegisterInfo* find_register(std::string_view typed) {
  const std::string name = bare_name(typed);
  const auto* found =
      std::find_if(register_map.begin(), register_map.end(),
                   [&](const RegisterInfo& each) { return lower_case(each.name) == name; });
  return found == register_map.end() ? nullptr : found;
}

/// The members of ST's TIM_TypeDef that are no registers of this timer.
bool is_padding(std::string_view typed) {
  const std::string name = bare_name(typed);
  return name == "or" ||
         (starts_with(name, "reserved") && name.find_first_not_of(digits, 8) == npos);
}

bool is_a_name(std::string_view word) { return find_register(word) != nullptr || is_padding(word); }

/// A column's heading, or the timer's own name.
bool is_a_heading(std::string_view word) {
  const std::string lower = lower_case(word);
  constexpr std::array<std::string_view, 9> headings{
      "name", "register", "registers", "value", "address", "hex", "decimal", "tim1", "tim8"};
  return std::find(headings.begin(), headings.end(), lower) != headings.end() ||
         lower.find_first_not_of('-') == npos;
}

bool is_the_address_of(const RegisterInfo& which, std::uint32_t value) {
  constexpr std::uint32_t tim1 = 0x4001'0000;
  constexpr std::uint32_t tim8 = 0x4001'0400;
  const std::uint32_t base = value - static_cast<std::uint32_t>(which.id);
  return base == tim1 || base == tim8;
}

/// Less any comment, with plain quotes and spaces. It is empty if it is gdb's prompt or its
/// pager's.
std::string cleaned(std::string_view typed) {
  std::string line = in_ascii(typed.substr(0, std::min(typed.find('#'), typed.find("//"))));
  for (const char* sign : {"\u201C", "\u201D", "\\n", "\\t"}) {
    line = replaced(line, sign, " ");
  }
  line = replaced(line, " -> ", "->");
  const std::size_t start = std::min(line.find_first_not_of("\"' "), line.size());
  const std::string_view rest = std::string_view(line).substr(start);
  const bool is_gdbs =
      starts_with(rest, "(gdb)") || starts_with(rest, ">>>") || rest.find("Type <") != npos;
  return is_gdbs && rest.find('{') == npos ? "" : line;
}

std::vector<std::string> words_of(std::string_view line) {
  constexpr std::string_view separators = " \t\r,;:=|\"'`{}[]()\\";
  std::vector<std::string> words;
  for (std::size_t at = line.find_first_not_of(separators); at != npos;) {
    const std::size_t end = line.find_first_of(separators, at);
    words.emplace_back(line.substr(at, end - at));
    at = line.find_first_not_of(separators, end);
  }
  return words;
}

/// As register_value(), but it takes C's suffixes, and does not guess at a base.
std::uint32_t listed_value(const std::string& typed) {
  const std::string text = lower_case(typed.substr(0, typed.find_last_not_of("uUlL") + 1));
  const bool is_decimal = text.find_first_not_of(digits) == npos;
  if (is_decimal && starts_with(text, "0") && text.find_first_not_of('0') != npos) {
    throw InputError(fmt::format(
        "{} may be hex, octal or decimal: begin it with 0x, or leave out its leading zeros",
        in_quotes(typed)));
  }
  if (!is_decimal && !starts_with(text, "0b") &&
      text.find_first_not_of("0123456789abcdef") == npos) {
    throw InputError(
        fmt::format("{} is not a decimal number: begin every hex value with 0x", in_quotes(typed)));
  }
  return register_value(text.empty() ? typed : text);
}

class ListReader {
 public:
  ListReader(const std::string& file, TomlNode& table, Diagnostics& diagnostics)
      : file_(file), table_(table), diagnostics_(diagnostics) {}

  void read(std::string_view text, std::uint32_t first_line) {
    line_ = first_line;
    for (const std::string_view typed : split(text, '\n')) {
      read_line(cleaned(typed));
      if (mistakes_ >= most_mistakes) {
        return;
      }
      ++line_;
    }
    finish_the_entry();
    if (opened_at_) {
      report(*opened_at_, "registers", "this { is never closed, so the paste may be cut short");
    }
  }

 private:
  struct Entry {
    std::string name;
    std::uint32_t line;
    std::vector<std::string> values{};
  };

  void report(std::uint32_t line, std::string_view name, std::string_view message) {
    diagnostics_.error(fmt::format("{}:{}", file_, line), name, message);
    ++mistakes_;
  }

  void read_line(std::string_view line) {
    if (const std::size_t brace = line.find('{'); brace != npos) {
      opened_at_ = line_;
      // What gdb calls the value, as in $1 = {
      if (const auto label = words_of(line.substr(0, brace));
          std::none_of(label.begin(), label.end(), is_a_name)) {
        line.remove_prefix(brace);
      }
    }
    if (line.find('}') != npos) {
      opened_at_.reset();
    }
    const std::vector<std::string> words = words_of(line);
    const bool only_opens_a_string =  // As in dump = """
        words.size() == 1 && !is_a_name(words[0]) && line.find('=') != npos &&
        (line.find(R"(""")") != npos || line.find("'''") != npos);
    if (only_opens_a_string || std::all_of(words.begin(), words.end(), is_a_heading)) {
      return;
    }
    for (const std::string& word : words) {
      if (!take(word) || mistakes_ >= most_mistakes) {
        return;  // The rest of the line would only make more mistakes.
      }
    }
  }

  bool take(const std::string& word) {
    const bool awaits_a_value = entry_ && entry_->values.empty();
    const bool is_on_its_line = entry_ && entry_->line == line_;
    const bool is_a_number = digits.find(word[0]) != npos;
    if (is_a_name(word)) {
      finish_the_entry();
      entry_ = {word, line_};
    } else if (word.find("...") != npos || word == "\u2026") {
      finish_the_entry();
      report(line_, "registers",
             "the list is cut short at \"...\": in gdb, `set print elements unlimited`");
      return false;
    } else if ((awaits_a_value && (is_on_its_line || is_a_number)) ||
               (is_on_its_line && is_a_number)) {
      entry_->values.push_back(word);
    } else {
      finish_the_entry();
      refuse_as_a_name(word, is_a_number);
      return false;
    }
    return true;
  }

  void refuse_as_a_name(const std::string& word, bool is_a_number) {
    try {
      if (is_a_number || word[0] == '$') {
        throw InputError(fmt::format(
            "{} has no register's name before it: in gdb, `p/x *TIM1` prints them with names",
            in_quotes(word)));
      }
      register_named(word);
    } catch (const InputError& error) {
      report(line_, "registers", error.what());
    }
    // So that it is not also said to be empty
    table_.children.push_back({TomlNode::Kind::broken, "dmar", {}, line_, {}});
  }

  /// A debugger's table may give the address too, or the value in two bases.
  static std::uint32_t value_of(const Entry& entry, const RegisterInfo& which) {
    if (const std::string lower = lower_case(entry.name);
        starts_with(lower, "tim") && digits.find(lower[3]) != npos &&
        (lower.find_first_not_of(digits, 3) != 4 || (lower[3] != '1' && lower[3] != '8'))) {
      throw InputError(in_quotes(entry.name) +
                       " is of another timer: only TIM1 and TIM8 are alike");
    }
    std::optional<std::uint32_t> found;
    for (const std::string& typed : entry.values) {
      const std::uint32_t value = listed_value(typed);
      if (entry.values.size() > 1 && is_the_address_of(which, value)) {
        continue;
      }
      if (found && value != *found) {
        throw InputError(fmt::format("{} follows its value: give one number, with no separators",
                                     in_quotes(typed)));
      }
      found = value;
    }
    if (!found) {
      throw InputError("this has no value");
    }
    if (constexpr std::uint32_t widest = 0xFFFF; *found > widest) {
      throw InputError(
          fmt::format("0x{0:X} ({0}) does not fit the timer's 16-bit registers", *found));
    }
    return *found;
  }

  void finish_the_entry() {
    const std::optional<Entry> entry = std::exchange(entry_, std::nullopt);
    const RegisterInfo* which = entry ? find_register(entry->name) : nullptr;
    if (which == nullptr) {
      return;
    }
    TomlNode node{TomlNode::Kind::integer, lower_case(which->name), {}, entry->line, {}};
    try {
      node.text = std::to_string(value_of(*entry, *which));
      for (const TomlNode& earlier : table_.children) {
        if (earlier.key == node.key && earlier.text == node.text) {
          return;
        }
        if (earlier.key == node.key && earlier.kind != TomlNode::Kind::broken) {
          throw InputError(fmt::format("this is given twice, as {} on line {} and as {}: keep one",
                                       earlier.text, earlier.line, node.text));
        }
      }
    } catch (const InputError& error) {
      report(entry->line, "registers." + node.key, error.what());
      node = {TomlNode::Kind::broken, node.key, {}, node.line, {}};
    }
    table_.children.push_back(std::move(node));
  }

  const std::string& file_;
  TomlNode& table_;
  Diagnostics& diagnostics_;
  std::uint32_t line_ = 0;
  std::optional<Entry> entry_;
  std::optional<std::uint32_t> opened_at_;
  std::size_t mistakes_ = 0;
};

}  // namespace

Register register_named(std::string_view typed) {
  if (const RegisterInfo* found = find_register(typed)) {
    return found->id;
  }
  std::vector<std::string_view> names(register_map.size());
  std::transform(register_map.begin(), register_map.end(), names.begin(),
                 [](const RegisterInfo& each) { return each.name; });
  throw InputError(fmt::format("{} is not one of {}", in_quotes(typed), joined(names, ", ")));
}

std::uint32_t register_value(std::string_view typed) {
  const std::string text = replaced(trimmed(typed), "_", "");
  const auto bits = hex_or_binary(text);
  const auto value = bits ? bits : whole_number(text);
  if (!value || *value > UINT32_MAX) {
    throw InputError(in_quotes(typed) + " is not a whole number from 0 to 0xFFFFFFFF");
  }
  return static_cast<std::uint32_t>(*value);
}

void read_register_list(std::string_view text, std::uint32_t first_line, const std::string& file,
                        TomlNode& table, Diagnostics& diagnostics) {
  if (table.children.size() < register_map.size() + most_mistakes) {  // Else enough has been said.
    ListReader(file, table, diagnostics).read(text, first_line);
  }
}

bool begins_with_a_register(std::string_view line) {
  const std::vector<std::string> words = words_of(cleaned(line));
  return !words.empty() && is_a_name(words[0]);
}

}  // namespace pwmstage
