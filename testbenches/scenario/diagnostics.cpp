#include "scenario/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

void note(std::vector<std::string>& lines, std::string_view where, std::string_view key,
          std::string_view message) {
  constexpr std::size_t most_lines = 100;
  constexpr std::size_t longest_key = 100;
  if (lines.size() >= most_lines) {
    lines.resize(most_lines + 1, "and more");
    return;
  }
  const std::string line =
      printable(fmt::format("{}{}{}{}{}", where, where.empty() ? "" : ": ",
                            key.substr(0, longest_key), key.empty() ? "" : ": ", message));
  if (std::find(lines.begin(), lines.end(), line) == lines.end()) {
    lines.push_back(line);
  }
}

}  // namespace

void Diagnostics::error(std::string_view where, std::string_view key, std::string_view message) {
  note(errors_, where, key, message);
}

void Diagnostics::warn(std::string_view where, std::string_view key, std::string_view message) {
  note(warnings_, where, key, message);
}

void Diagnostics::warn_if_all_axes_do(std::string_view where, std::string_view key,
                                      std::string_view message) {
  note(warnings_of_all_, where, key, message);
}

void Diagnostics::merge(const std::vector<std::pair<std::string, Diagnostics>>& axes) {
  for (const auto kind :
       {&Diagnostics::errors_, &Diagnostics::warnings_, &Diagnostics::warnings_of_all_}) {
    std::vector<std::string>& merged = kind == &Diagnostics::errors_ ? errors_ : warnings_;
    for (const auto& [name, own] : axes) {
      for (const std::string& line : own.*kind) {
        const bool is_of_all = std::all_of(axes.begin(), axes.end(), [&](const auto& other) {
          const std::vector<std::string>& lines = other.second.*kind;
          return std::find(lines.begin(), lines.end(), line) != lines.end();
        });
        if (is_of_all || line.find("axis." + name + '.') != std::string::npos) {
          note(merged, {}, {}, line);
        } else if (kind != &Diagnostics::warnings_of_all_) {
          note(merged, {}, {}, fmt::format("{} (in axis {})", line, name));
        }
      }
    }
  }
}

void Diagnostics::withdraw(std::string_view where, std::string_view key) {
  const std::string start = printable(fmt::format("{}: {}: ", where, key));
  for (auto* lines : {&errors_, &warnings_}) {
    lines->erase(std::remove_if(lines->begin(), lines->end(),
                                [&](const std::string& line) { return starts_with(line, start); }),
                 lines->end());
  }
}

void Diagnostics::throw_errors() const {
  if (!errors_.empty()) {
    throw InputError(joined(errors_, "\n"));
  }
}

}  // namespace pwmstage
