#pragma once

#include <stdexcept>

namespace pwmstage {

/// The circuit could not be solved. The message says why.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A cause that a run from rest meets as surely as a steady state does.
class UnsolvableError : public SolverError {
 public:
  using SolverError::SolverError;
};

}  // namespace pwmstage
