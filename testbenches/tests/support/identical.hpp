#pragma once

#include <gtest/gtest.h>

#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage::test {

/// Every figure, to the bit.
inline void expect_identical(const Result& found, const Result& right) {
  for (const Figure* each : figures_for(right)) {
    EXPECT_EQ(each->read(found), each->read(right)) << each->path;
  }
}

}  // namespace pwmstage::test
