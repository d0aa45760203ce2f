# libFuzzer harnesses for the readers. They link only in a sanitized Clang build, where each also
# runs briefly as a test. Elsewhere they are only compiled, so that they cannot rot.
foreach(name parts_fuzzer quantity_fuzzer scenario_fuzzer)
  if(PWMSTAGE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_executable(${name} ${name}.cpp)
    # SystemC's library asks for an sc_main() that a fuzzer never needs.
    target_link_options(${name} PRIVATE -fsanitize=fuzzer LINKER:--defsym=sc_main=main)
    file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}-corpus")
    add_test(NAME ${name}
      COMMAND ${name} -seed=1 -runs=20000 -max_total_time=60 -max_len=2000 ${name}-corpus "${PROJECT_SOURCE_DIR}/scenarios")
  else()
    add_library(${name} OBJECT ${name}.cpp)
  endif()
  target_link_libraries(${name} PRIVATE pwmstage_inputs)
endforeach()

if(PWMSTAGE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(pwmstage_inputs PRIVATE -fsanitize=fuzzer-no-link)
endif()
