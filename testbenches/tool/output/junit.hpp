#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {

/// How one scenario of a regression ended.
struct TestCase {
  std::string file;
  std::string name;
  ExitStatus status = exit_done;
  std::string verdict;  ///< pass, fail, unchecked or error
  std::string reason;
  std::string summary;
  double seconds = 0;
};

std::string junit_xml(const std::vector<TestCase>& cases);

}  // namespace pwmstage
