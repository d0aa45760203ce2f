#pragma once

#include <stdexcept>

namespace pwmstage {

/// The circuit could not be solved. The message says why.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pwmstage
