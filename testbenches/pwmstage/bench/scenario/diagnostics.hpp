#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pwmstage/bench/support/findings.hpp"

namespace pwmstage {

/// Collects a scenario's mistakes and likely slips, so that all can be reported at once.
/// `where` is a file and line, or a command-line option.
class Diagnostics {
 public:
  void error(std::string_view where, std::string_view key, std::string_view message);
  void warn(Topic topic, std::string_view where, std::string_view key, std::string_view message);
  /// For a key that axes inherit, and that another of them may well use.
  void warn_if_all_axes_do(Topic topic, std::string_view where, std::string_view key,
                           std::string_view message);
  /// Takes in what was found in each axis, by its name. What all of them say is said once.
  void merge(const std::vector<std::pair<std::string, Diagnostics>>& axes);
  /// Takes back all that was said of a key at one place.
  void withdraw(std::string_view where, std::string_view key);

  /// Throws an InputError with a line for each, if there are any.
  void throw_errors() const;
  [[nodiscard]] const Findings& warnings() const { return warnings_; }

 private:
  Findings errors_;  // Their topics mean nothing.
  Findings warnings_;
  Findings warnings_of_all_;
};

}  // namespace pwmstage
