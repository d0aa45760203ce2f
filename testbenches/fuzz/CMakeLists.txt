# libFuzzer harnesses for the readers. They link only in a sanitized Clang build, where each also
# runs briefly as a test. Elsewhere they are only compiled, so that they cannot rot.
set(seeds_of_gates "${CMAKE_CURRENT_SOURCE_DIR}/gates")
set(seeds_of_parts "${PROJECT_SOURCE_DIR}/testbenches/tests/faults/lists")
set(seeds_of_quantity "${PROJECT_SOURCE_DIR}/scenarios")
set(seeds_of_scenario "${PROJECT_SOURCE_DIR}/scenarios")
set(seeds_of_sweep "${CMAKE_CURRENT_SOURCE_DIR}/sweeps")
foreach(input gates parts quantity scenario sweep)
  set(name ${input}_fuzzer)
  if(PWMSTAGE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_executable(${name} ${name}.cpp)
    # SystemC's library asks for an sc_main() that a fuzzer never needs.
    target_link_options(${name} PRIVATE -fsanitize=fuzzer LINKER:--defsym=sc_main=main)
    file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${name}-corpus")
    add_test(NAME ${name}
      COMMAND ${name} -seed=1 -runs=20000 -max_total_time=60 -max_len=2000 ${name}-corpus
        "${seeds_of_${input}}")
  else()
    add_library(${name} OBJECT ${name}.cpp)
  endif()
  target_link_libraries(${name} PRIVATE pwmstage_studies)
endforeach()

if(PWMSTAGE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(pwmstage_inputs PRIVATE -fsanitize=fuzzer-no-link)
  target_compile_options(pwmstage_studies PRIVATE -fsanitize=fuzzer-no-link)
endif()
