#pragma once

#include <stdexcept>

namespace pwmstage {

enum ExitStatus : int {
  exit_done = 0,
  exit_check_failed = 1,
  exit_bad_input = 2,
  exit_unfinished = 3
};

/// Bad input or usage. The message has a line for each mistake. Any other exception means that the
/// simulation could not finish.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline ExitStatus status_of(const std::exception& error) {
  return dynamic_cast<const InputError*>(&error) != nullptr ? exit_bad_input : exit_unfinished;
}

}  // namespace pwmstage
