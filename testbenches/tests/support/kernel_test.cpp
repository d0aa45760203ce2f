#include "tests/support/kernel_test.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <systemc>

namespace pwmstage::test {

int take_kernel_warnings() {
  const int count = sc_core::sc_report_handler::get_count(sc_core::SC_WARNING);
  sc_core::sc_report_handler::initialize();
  return count;
}

void in_own_process(const std::function<void()>& body) {
  ASSERT_EQ(std::fflush(nullptr), 0);
  const pid_t child = fork();
  if (child == 0) {
    const testing::TestResult& result =
        *testing::UnitTest::GetInstance()->current_test_info()->result();
    const int earlier_failures = result.total_part_count();
    try {
      body();
    } catch (const std::exception& error) {
      ADD_FAILURE() << "threw: " << error.what();
    }
    EXPECT_EQ(take_kernel_warnings(), 0);
    _exit(std::fflush(nullptr) != 0 || result.total_part_count() > earlier_failures ? 1 : 0);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0) << "the test's own process failed, as shown above";
}

}  // namespace pwmstage::test

int sc_main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
