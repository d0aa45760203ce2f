find_package(GTest 1.12 CONFIG REQUIRED)
include(GoogleTest)

add_library(pwmstage_test_main OBJECT support/kernel_test.cpp)
target_include_directories(pwmstage_test_main PUBLIC ..)
target_link_libraries(pwmstage_test_main PUBLIC pwmstage::models GTest::gtest GTest::gmock)

# SystemC 2.3.4's threads switch stacks behind AddressSanitizer's back.
set(test_environment "SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1" "ASAN_OPTIONS=detect_stack_use_after_return=0")

function(add_unit_tests name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE pwmstage_test_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600
    ENVIRONMENT "ASAN_OPTIONS=detect_stack_use_after_return=0")
endfunction()
