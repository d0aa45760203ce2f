find_package(GTest 1.12 CONFIG REQUIRED)
include(GoogleTest)

add_library(pwmstage_test_main OBJECT support/kernel_test.cpp)
target_include_directories(pwmstage_test_main PUBLIC ..)
target_link_libraries(pwmstage_test_main PUBLIC pwmstage::models GTest::gtest GTest::gmock)

function(add_unit_tests name)
  add_executable(${name} ${ARGN})
  pwmstage_build_quickly(${name} -Og)
  target_link_libraries(${name} PRIVATE pwmstage_test_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 1200)
endfunction()

add_subdirectory(released)
add_subdirectory(timer)

add_unit_tests(model_tests
  power/dc_link_test.cpp
  power/load_and_link_test.cpp
  power/naive_circuit_test.cpp
  power/plain_stage_test.cpp
  power/pwm_stage_test.cpp
  probes/probes_test.cpp
  theory/link_impedance_test.cpp
  theory/theory_test.cpp)

add_unit_tests(network_tests
  network/closed_form_test.cpp
  network/plausible_links_test.cpp
  network/random_drive.cpp
  network/recorded_answers_test.cpp
  network/split_test.cpp
  network/steady_state_test.cpp)
target_link_libraries(network_tests PRIVATE pwmstage_bench)
target_compile_definitions(network_tests PRIVATE PWMSTAGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(plain_main network/plain_main.cpp)
target_link_libraries(plain_main PRIVATE pwmstage::models)
add_test(NAME plain_main COMMAND plain_main)

add_unit_tests(bench_tests
  bench/axes_test.cpp
  bench/bank_prediction_test.cpp
  bench/brushed_motor_test.cpp
  bench/capacitor_heat_test.cpp
  bench/cases_test.cpp
  bench/clamped_link_test.cpp
  bench/closed_form_test.cpp
  bench/equivalence_test.cpp
  bench/explain_link_test.cpp
  bench/field_oriented_test.cpp
  bench/firmware_test.cpp
  bench/judging_test.cpp
  bench/link_judging_test.cpp
  bench/network_run_test.cpp
  bench/network_trace_test.cpp
  bench/plausible_motors_test.cpp
  bench/reference_test.cpp
  bench/register_audit_test.cpp
  bench/robustness_test.cpp
  bench/sine_test.cpp
  bench/switch_heat_test.cpp
  bench/three_phase_motor_test.cpp
  bench/trace_test.cpp
  bench/transient_test.cpp
  bench/unpinned_link_test.cpp
  bench/verdict_properties_test.cpp
  catalogue/parts_list_test.cpp
  scenario/link_keys_test.cpp
  scenario/motor_keys_test.cpp
  scenario/quantity_test.cpp
  scenario/reader_test.cpp
  scenario/slips_test.cpp
  support/motors.cpp
  support/scenarios.cpp)
set(test_firmware "${CMAKE_CURRENT_BINARY_DIR}/firmware")
target_link_libraries(bench_tests PRIVATE pwmstage_studies)
target_compile_definitions(bench_tests PRIVATE
  PWMSTAGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PWMSTAGE_TEST_FIRMWARE="${test_firmware}")
# Beside the program, so as to find the example firmware as it does.
set_target_properties(bench_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(bench_tests ${example_firmware})
foreach(name adc-echo link-sampler misbehaving no-handler rotor-echo)
  add_firmware(${name} firmware/${name}.c "${test_firmware}")
  target_include_directories(${name} PRIVATE ..)
  add_dependencies(bench_tests ${name})
endforeach()
add_firmware(careless firmware/careless.cpp "${test_firmware}")

add_unit_tests(driver_tests
  driver/chopping_test.cpp
  driver/driver_run_test.cpp
  driver/gate_driver_test.cpp
  driver/registers_test.cpp
  support/scenarios.cpp)
target_link_libraries(driver_tests PRIVATE pwmstage_studies)
target_compile_definitions(driver_tests PRIVATE PWMSTAGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(driver_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(driver_tests ${example_firmware})

file(GLOB scenarios CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/scenarios/*.toml")
foreach(scenario IN LISTS scenarios)
  get_filename_component(name "${scenario}" NAME_WLE)
  pwmstage_add_scenario_test("${scenario}" NAME "scenario.${name}")
endforeach()

# The program, as its users meet it. Debian's own Python is the one that sees Debian's packages.
find_program(PWMSTAGE_PYTHON python3 HINTS /usr/bin REQUIRED)
function(add_program_test name)
  add_test(NAME program.${name} COMMAND "${PWMSTAGE_PYTHON}" -B -m unittest test_${name}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/program")
  set_tests_properties(program.${name} PROPERTIES TIMEOUT 1200
    ENVIRONMENT "PWMSTAGE=$<TARGET_FILE:pwmstage>;PWMSTAGE_SANITIZED=$<BOOL:${PWMSTAGE_SANITIZE}>")
endfunction()
foreach(name choose choose_lists clamped_link combined defaults docs driver files firmware gates
    gtkwave heat install layers link motors outputs released report report_link report_review
    report_search resources run size slurm spice.Decks spice.EveryScenario spice_link sweep verdicts)
  add_program_test(${name})
endforeach()
set_tests_properties(program.install program.slurm PROPERTIES LABELS system)
set_tests_properties(program.spice.EveryScenario PROPERTIES LABELS long)
# The longest start first, so that no core is left idle at the end.
set_tests_properties(program.docs program.report program.report_review program.install
  program.spice.EveryScenario PROPERTIES COST 100)
# The first measures memory, the next spends its time in ngspice, and the rest repeat at length
# what other tests reach.
set_tests_properties(program.resources program.spice.Decks program.docs program.report_review
  program.combined PROPERTIES LABELS unsanitized)

if(NOT Unicorn_FOUND OR NOT PWMSTAGE_ARM_COMPILER)
  message(NOTICE "The tests of firmware images need libunicorn-dev and gcc-arm-none-eabi.")
  return()
endif()
foreach(name bridges core faulty peripherals sensors)
  add_image(${name} images/${name}.c "${CMAKE_CURRENT_BINARY_DIR}/images")
endforeach()
foreach(name image_chip image_core.Core image_core.SecondOpinion image_use.BadInput
    image_use.Faults image_use.Use)
  add_program_test(${name})
endforeach()
set_tests_properties(program.image_core.SecondOpinion PROPERTIES LABELS system)
# Once a thread has run, SystemC 2.3.4 has told AddressSanitizer that the main stack is empty. Any
# exception then makes it report errors that are not there.
set_tests_properties(program.image_use.Faults PROPERTIES LABELS unsanitized)
