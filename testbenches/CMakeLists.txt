find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(fmt 9 CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
find_package(tomlplusplus 3.3 CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(Elfutils REQUIRED IMPORTED_TARGET libelf libdw)
pkg_check_modules(Unicorn IMPORTED_TARGET unicorn>=2.0.1)
find_program(PWMSTAGE_ARM_COMPILER arm-none-eabi-gcc)

# Each folder may use those above it in this list, and no others.
add_library(pwmstage_inputs STATIC
  pwmstage/bench/support/findings.cpp
  pwmstage/bench/support/interruption.cpp
  pwmstage/bench/support/output_file.cpp
  pwmstage/bench/support/packing.cpp
  pwmstage/bench/support/progress.cpp
  pwmstage/bench/support/replacing.cpp
  pwmstage/bench/support/resources.cpp
  pwmstage/bench/support/text.cpp
  pwmstage/bench/support/unit.cpp
  pwmstage/bench/support/workers.cpp

  pwmstage/bench/results/control_figures.cpp
  pwmstage/bench/results/figures.cpp
  pwmstage/bench/results/heat_figures.cpp
  pwmstage/bench/results/part_figures.cpp
  pwmstage/bench/results/result.cpp
  pwmstage/bench/results/run_figures.cpp
  pwmstage/bench/results/waveform_figures.cpp

  pwmstage/bench/image/debug_types.cpp
  pwmstage/bench/image/elf_image.cpp
  pwmstage/bench/image/variable.cpp
  pwmstage/bench/scenario/axis_doubts.cpp
  pwmstage/bench/scenario/banks.cpp
  pwmstage/bench/scenario/conditions.cpp
  pwmstage/bench/scenario/curve.cpp
  pwmstage/bench/scenario/diagnostics.cpp
  pwmstage/bench/scenario/drive_keys.cpp
  pwmstage/bench/scenario/driver_keys.cpp
  pwmstage/bench/scenario/events.cpp
  pwmstage/bench/scenario/expectations.cpp
  pwmstage/bench/scenario/firmware_file.cpp
  pwmstage/bench/scenario/heat_keys.cpp
  pwmstage/bench/scenario/image_keys.cpp
  pwmstage/bench/scenario/key_values.cpp
  pwmstage/bench/scenario/keys.cpp
  pwmstage/bench/scenario/link_keys.cpp
  pwmstage/bench/scenario/lookup.cpp
  pwmstage/bench/scenario/motor_keys.cpp
  pwmstage/bench/scenario/overrides.cpp
  pwmstage/bench/scenario/part_name.cpp
  pwmstage/bench/scenario/quantity.cpp
  pwmstage/bench/scenario/reader.cpp
  pwmstage/bench/scenario/register_dump.cpp
  pwmstage/bench/scenario/register_keys.cpp
  pwmstage/bench/scenario/register_list.cpp
  pwmstage/bench/scenario/resolve.cpp
  pwmstage/bench/scenario/settings.cpp
  pwmstage/bench/scenario/slips.cpp
  pwmstage/bench/scenario/source_text.cpp
  pwmstage/bench/scenario/starter.cpp
  pwmstage/bench/scenario/syntax.cpp
  pwmstage/bench/scenario/unit_names.cpp
  pwmstage/bench/scenario/unknown_names.cpp

  tool/catalogue/amounts.cpp
  tool/catalogue/columns.cpp
  tool/catalogue/csv_table.cpp
  tool/catalogue/listed_part.cpp
  tool/catalogue/parts_list.cpp
  tool/catalogue/row_cells.cpp)
target_include_directories(pwmstage_inputs PUBLIC .)
target_link_libraries(pwmstage_inputs
  PUBLIC pwmstage::models pwmstage_chip fmt::fmt PkgConfig::Elfutils
  PRIVATE tomlplusplus::tomlplusplus Threads::Threads)

add_library(pwmstage_bench STATIC
  pwmstage/bench/stm32/controller.cpp
  pwmstage/bench/stm32/drive_program.cpp
  pwmstage/bench/stm32/firmware_host.cpp
  pwmstage/bench/stm32/image_ending.cpp
  pwmstage/bench/stm32/image_host.cpp
  pwmstage/bench/stm32/native_library.cpp
  pwmstage/bench/stm32/register_audit.cpp
  pwmstage/bench/stm32/register_loader.cpp
  pwmstage/bench/heat/junctions.cpp
  pwmstage/bench/heat/ripple_weigher.cpp
  pwmstage/bench/heat/switch_meter.cpp
  pwmstage/bench/heat/warm_start.cpp
  pwmstage/bench/checks/assessment.cpp
  pwmstage/bench/checks/assumptions.cpp
  pwmstage/bench/checks/bank_prediction.cpp
  pwmstage/bench/checks/bank_ripple.cpp
  pwmstage/bench/checks/damage.cpp
  pwmstage/bench/checks/driver_checks.cpp
  pwmstage/bench/checks/leeway.cpp
  pwmstage/bench/checks/likely_values.cpp
  pwmstage/bench/checks/limits.cpp
  pwmstage/bench/checks/link_gain.cpp
  pwmstage/bench/checks/link_response.cpp
  pwmstage/bench/checks/motor_doubts.cpp
  pwmstage/bench/checks/operating_point.cpp
  pwmstage/bench/checks/other_angles.cpp
  pwmstage/bench/checks/other_mains.cpp
  pwmstage/bench/checks/prediction.cpp
  pwmstage/bench/checks/slow_cycles.cpp
  pwmstage/bench/checks/slow_ripple.cpp
  pwmstage/bench/checks/stress.cpp
  pwmstage/bench/checks/switch_heat.cpp
  pwmstage/bench/checks/unaided_link.cpp
  pwmstage/bench/checks/unfinished_run.cpp
  pwmstage/bench/checks/unknown_leads.cpp
  pwmstage/bench/checks/unsettled_link.cpp
  pwmstage/bench/checks/variant_trials.cpp
  pwmstage/bench/checks/verdict.cpp
  pwmstage/bench/checks/whole_run.cpp
  pwmstage/bench/checks/worse_values.cpp
  pwmstage/bench/checks/worst_second.cpp
  pwmstage/bench/running/balance_search.cpp
  pwmstage/bench/running/board.cpp
  pwmstage/bench/running/common_span.cpp
  pwmstage/bench/running/direct_rig.cpp
  pwmstage/bench/running/gate_cycle.cpp
  pwmstage/bench/running/instruments.cpp
  pwmstage/bench/running/kernel_rig.cpp
  pwmstage/bench/running/look_ahead.cpp
  pwmstage/bench/running/modulation_search.cpp
  pwmstage/bench/running/plain_link.cpp
  pwmstage/bench/running/realised_pwm.cpp
  pwmstage/bench/running/run.cpp
  pwmstage/bench/running/runner.cpp
  pwmstage/bench/running/simulate.cpp
  pwmstage/bench/running/soundness.cpp
  pwmstage/bench/running/start.cpp
  pwmstage/bench/running/steady_board.cpp
  pwmstage/bench/running/steady_link.cpp
  pwmstage/bench/running/steady_motors.cpp
  pwmstage/bench/running/wanted_currents.cpp
  pwmstage/bench/running/window.cpp
  pwmstage/bench/running/window_meters.cpp
  pwmstage/bench/tracing/ideal_link_split.cpp
  pwmstage/bench/tracing/trace_columns.cpp
  pwmstage/bench/tracing/trace_span.cpp
  pwmstage/bench/tracing/tracer.cpp)
target_link_libraries(pwmstage_bench PUBLIC pwmstage_inputs PRIVATE ${CMAKE_DL_LIBS})

add_library(pwmstage_studies STATIC
  tool/study/bank_slot.cpp
  tool/study/choosing.cpp
  tool/study/explain.cpp
  tool/study/merge.cpp
  tool/study/part_search.cpp
  tool/study/resonance.cpp
  tool/study/sizing.cpp
  tool/study/stored_sweep.cpp
  tool/study/study.cpp
  tool/study/sweep_file.cpp
  tool/study/sweep_row.cpp
  tool/study/sweep_summary.cpp
  tool/study/trial.cpp
  tool/study/variation.cpp

  tool/output/axis_summary.cpp
  tool/output/choice_summary.cpp
  tool/output/cpu_summary.cpp
  tool/output/gtkwave.cpp
  tool/output/heat_summary.cpp
  tool/output/json.cpp
  tool/output/junit.cpp
  tool/output/link_summary.cpp
  tool/output/report.cpp
  tool/output/report_impedance.cpp
  tool/output/report_inputs.cpp
  tool/output/set_up_summary.cpp
  tool/output/size_summary.cpp
  tool/output/spice_axis.cpp
  tool/output/spice_deck.cpp
  tool/output/spice_gates.cpp
  tool/output/spice_link.cpp
  tool/output/study_json.cpp
  tool/output/summary.cpp
  tool/output/trace_digest.cpp
  tool/output/trace_files.cpp)
target_link_libraries(pwmstage_studies PUBLIC pwmstage_bench nlohmann_json::nlohmann_json)

add_executable(pwmstage
  tool/cli/choose_command.cpp
  tool/cli/command_line.cpp
  tool/cli/main.cpp
  tool/cli/run_command.cpp
  tool/cli/single_run.cpp
  tool/cli/size_command.cpp
  tool/cli/sweep_command.cpp)
add_executable(pwmstage::pwmstage ALIAS pwmstage)
target_link_libraries(pwmstage PRIVATE pwmstage_studies CLI11::CLI11)
target_compile_definitions(pwmstage PRIVATE PWMSTAGE_VERSION="${PROJECT_VERSION}")
set_target_properties(pwmstage PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

pwmstage_build_quickly(pwmstage_inputs -O2)
pwmstage_build_quickly(pwmstage_bench -O2)
pwmstage_build_quickly(pwmstage_studies -O1)
pwmstage_build_quickly(pwmstage -Og)

# The program finds its firmware and scripts from its own place: see support/resources.cpp.
set(firmware_folder "${CMAKE_INSTALL_LIBDIR}/pwmstage/firmware")
set(scripts_folder "${CMAKE_INSTALL_DATADIR}/pwmstage/scripts")
foreach(resource firmware scripts)
  cmake_path(ABSOLUTE_PATH ${resource}_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}"
    OUTPUT_VARIABLE whole)
  file(RELATIVE_PATH ${resource}_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${whole}")
endforeach()
target_compile_definitions(pwmstage_inputs PRIVATE
  PWMSTAGE_INSTALLED_FIRMWARE="${firmware_from_program}"
  PWMSTAGE_INSTALLED_SCRIPTS="${scripts_from_program}")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/scripts" "${PROJECT_BINARY_DIR}/pwmstage-scripts" SYMBOLIC)

function(add_firmware name source folder)
  add_library(${name} MODULE ${source})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/models")
  target_link_libraries(${name} PRIVATE m)
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${folder}")
endfunction()

set(example_firmware dead-time-compensation field-oriented over-current pi-current)
foreach(name IN LISTS example_firmware)
  add_firmware(${name} firmware/${name}.c "${PROJECT_BINARY_DIR}/pwmstage-firmware")
  add_dependencies(pwmstage ${name})
endforeach()

if(Unicorn_FOUND)
  add_subdirectory(../models/cpu cpu)
  set_target_properties(pwmstage-cpu PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/pwmstage-firmware")
  add_dependencies(pwmstage pwmstage-cpu)
  if(PWMSTAGE_INSTALL)
    install(TARGETS pwmstage-cpu DESTINATION "${firmware_folder}")
  endif()
else()
  message(NOTICE "Without Unicorn, firmware.image will not run. On Debian, install libunicorn-dev.")
endif()

include(firmware/image/add_image.cmake)
if(PWMSTAGE_ARM_COMPILER)
  foreach(name field-oriented pi-current)
    add_image(${name} firmware/image/${name}.c "${PROJECT_BINARY_DIR}/pwmstage-firmware")
    add_dependencies(pwmstage ${name}-image)
    # This tells the example's source from a user's of the same name: see firmware_file.cpp.
    configure_file(firmware/image/${name}.c "${PROJECT_BINARY_DIR}/pwmstage-firmware/${name}.c" COPYONLY)
    if(PWMSTAGE_INSTALL)
      install(FILES "${PROJECT_BINARY_DIR}/pwmstage-firmware/${name}.elf" firmware/image/${name}.c
        DESTINATION "${firmware_folder}")
    endif()
  endforeach()
endif()

if(PWMSTAGE_INSTALL)
  set(data_folder "${CMAKE_INSTALL_DATADIR}/pwmstage")
  install(TARGETS pwmstage EXPORT pwmstage-targets)
  install(TARGETS ${example_firmware} DESTINATION "${firmware_folder}")
  install(DIRECTORY ../scripts/report DESTINATION "${scripts_folder}" PATTERN __pycache__ EXCLUDE)
  install(PROGRAMS ../scripts/slurm-sweep DESTINATION "${scripts_folder}")
  install(DIRECTORY ../scenarios examples firmware DESTINATION "${data_folder}")
  install(DIRECTORY ../docs TYPE DOC)
  install(FILES ../README.md TYPE DOC)
endif()

if(PWMSTAGE_TESTS)
  add_subdirectory(benchmarks)
  add_subdirectory(examples)
  add_subdirectory(fuzz)
  add_subdirectory(tests)
endif()
