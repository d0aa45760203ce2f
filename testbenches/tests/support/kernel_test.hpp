#pragma once

#include <gtest/gtest.h>

#include <functional>

namespace pwmstage::test {

/// Runs `body` in a child process, since a process can elaborate SystemC only once. The test fails
/// if the body does, or if SystemC gives a warning that the body has not taken.
void in_own_process(const std::function<void()>& body);

/// The number of SystemC warnings since the last call, which then no longer fail the test.
int take_kernel_warnings();

}  // namespace pwmstage::test

/// A test that elaborates SystemC. Its own process also keeps a run of the binary by hand working.
#define KERNEL_TEST(suite, name)                                           \
  void suite##name##Body();                                                \
  TEST(suite, name) { pwmstage::test::in_own_process(suite##name##Body); } \
  void suite##name##Body()
