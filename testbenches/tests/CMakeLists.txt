find_package(GTest 1.12 CONFIG REQUIRED)
include(GoogleTest)

add_library(pwmstage_test_main OBJECT support/kernel_test.cpp)
target_include_directories(pwmstage_test_main PUBLIC ..)
target_link_libraries(pwmstage_test_main PUBLIC pwmstage::models GTest::gtest GTest::gmock)

function(add_unit_tests name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE pwmstage_test_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()

add_subdirectory(timer)
