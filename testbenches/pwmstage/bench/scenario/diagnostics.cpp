#include "pwmstage/bench/scenario/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

void note(Findings& findings, Finding finding) {
  constexpr std::size_t most_lines = 100;
  // A new topic always gets in, since it may bear on the verdict.
  if (findings.size() >= most_lines && has_any(findings, {finding.topic})) {
    finding = {findings.front().topic, "and more"};
  }
  if (std::find(findings.begin(), findings.end(), finding) == findings.end()) {
    findings.push_back(std::move(finding));
  }
}

Finding finding_at(Topic topic, std::string_view where, std::string_view key,
                   std::string_view message) {
  constexpr std::size_t longest_key = 100;
  return {topic,
          printable(fmt::format("{}{}{}{}{}", where, where.empty() ? "" : ": ",
                                key.substr(0, longest_key), key.empty() ? "" : ": ", message)),
          std::string(key)};
}

}  // namespace

void Diagnostics::error(std::string_view where, std::string_view key, std::string_view message) {
  note(errors_, finding_at({}, where, key, message));
}

void Diagnostics::warn(Topic topic, std::string_view where, std::string_view key,
                       std::string_view message) {
  note(warnings_, finding_at(topic, where, key, message));
}

void Diagnostics::warn_if_all_axes_do(Topic topic, std::string_view where, std::string_view key,
                                      std::string_view message) {
  note(warnings_of_all_, finding_at(topic, where, key, message));
}

void Diagnostics::merge(const std::vector<std::pair<std::string, Diagnostics>>& axes) {
  for (const auto kind :
       {&Diagnostics::errors_, &Diagnostics::warnings_, &Diagnostics::warnings_of_all_}) {
    Findings& merged = kind == &Diagnostics::errors_ ? errors_ : warnings_;
    for (const auto& [name, own] : axes) {
      for (const Finding& finding : own.*kind) {
        const bool is_of_all = std::all_of(axes.begin(), axes.end(), [&](const auto& other) {
          const Findings& all = other.second.*kind;
          return std::find(all.begin(), all.end(), finding) != all.end();
        });
        if (is_of_all || starts_with(finding.key, "axis." + name + '.')) {
          note(merged, finding);
        } else if (kind != &Diagnostics::warnings_of_all_) {
          note(merged, {finding.topic, fmt::format("{} (in axis {})", finding.text, name)});
        }
      }
    }
  }
}

void Diagnostics::withdraw(std::string_view where, std::string_view key) {
  const std::string start = printable(fmt::format("{}: {}: ", where, key));
  for (auto* lines : {&errors_, &warnings_}) {
    lines->erase(std::remove_if(lines->begin(), lines->end(),
                                [&](const Finding& line) { return starts_with(line.text, start); }),
                 lines->end());
  }
}

void Diagnostics::throw_errors() const {
  std::vector<std::string_view> lines;
  for (const Finding& error : errors_) {
    lines.emplace_back(error.text);
  }
  if (!lines.empty()) {
    throw InputError(joined(lines, "\n"));
  }
}

}  // namespace pwmstage
