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
  support/findings.cpp
  support/interruption.cpp
  support/output_file.cpp
  support/packing.cpp
  support/progress.cpp
  support/replacing.cpp
  support/resources.cpp
  support/text.cpp
  support/unit.cpp
  support/workers.cpp

  results/control_figures.cpp
  results/figures.cpp
  results/heat_figures.cpp
  results/part_figures.cpp
  results/result.cpp
  results/run_figures.cpp
  results/waveform_figures.cpp

  image/debug_types.cpp
  image/elf_image.cpp
  image/variable.cpp
  scenario/axis_doubts.cpp
  scenario/banks.cpp
  scenario/conditions.cpp
  scenario/curve.cpp
  scenario/diagnostics.cpp
  scenario/drive_keys.cpp
  scenario/driver_keys.cpp
  scenario/events.cpp
  scenario/expectations.cpp
  scenario/firmware_file.cpp
  scenario/heat_keys.cpp
  scenario/image_keys.cpp
  scenario/key_values.cpp
  scenario/keys.cpp
  scenario/link_keys.cpp
  scenario/lookup.cpp
  scenario/motor_keys.cpp
  scenario/overrides.cpp
  scenario/part_name.cpp
  scenario/quantity.cpp
  scenario/reader.cpp
  scenario/register_dump.cpp
  scenario/register_keys.cpp
  scenario/register_list.cpp
  scenario/resolve.cpp
  scenario/settings.cpp
  scenario/slips.cpp
  scenario/source_text.cpp
  scenario/starter.cpp
  scenario/syntax.cpp
  scenario/unit_names.cpp
  scenario/unknown_names.cpp

  catalogue/amounts.cpp
  catalogue/columns.cpp
  catalogue/csv_table.cpp
  catalogue/listed_part.cpp
  catalogue/parts_list.cpp
  catalogue/row_cells.cpp)
target_include_directories(pwmstage_inputs PUBLIC .)
target_link_libraries(pwmstage_inputs
  PUBLIC pwmstage::models pwmstage_chip fmt::fmt PkgConfig::Elfutils
  PRIVATE tomlplusplus::tomlplusplus Threads::Threads)

add_library(pwmstage_bench STATIC
  bench/control/controller.cpp
  bench/control/drive_program.cpp
  bench/control/firmware_host.cpp
  bench/control/image_ending.cpp
  bench/control/image_host.cpp
  bench/control/native_library.cpp
  bench/control/register_audit.cpp
  bench/control/register_loader.cpp
  bench/heat/junctions.cpp
  bench/heat/ripple_weigher.cpp
  bench/heat/switch_meter.cpp
  bench/heat/warm_start.cpp
  bench/judging/assessment.cpp
  bench/judging/assumptions.cpp
  bench/judging/bank_prediction.cpp
  bench/judging/bank_ripple.cpp
  bench/judging/damage.cpp
  bench/judging/driver_checks.cpp
  bench/judging/leeway.cpp
  bench/judging/likely_values.cpp
  bench/judging/limits.cpp
  bench/judging/link_gain.cpp
  bench/judging/link_response.cpp
  bench/judging/motor_doubts.cpp
  bench/judging/operating_point.cpp
  bench/judging/other_angles.cpp
  bench/judging/other_mains.cpp
  bench/judging/prediction.cpp
  bench/judging/slow_cycles.cpp
  bench/judging/slow_ripple.cpp
  bench/judging/stress.cpp
  bench/judging/switch_heat.cpp
  bench/judging/unaided_link.cpp
  bench/judging/unfinished_run.cpp
  bench/judging/unknown_leads.cpp
  bench/judging/unsettled_link.cpp
  bench/judging/variant_trials.cpp
  bench/judging/verdict.cpp
  bench/judging/whole_run.cpp
  bench/judging/worse_values.cpp
  bench/judging/worst_second.cpp
  bench/running/balance_search.cpp
  bench/running/board.cpp
  bench/running/common_span.cpp
  bench/running/direct_rig.cpp
  bench/running/gate_cycle.cpp
  bench/running/instruments.cpp
  bench/running/kernel_rig.cpp
  bench/running/look_ahead.cpp
  bench/running/modulation_search.cpp
  bench/running/plain_link.cpp
  bench/running/realised_pwm.cpp
  bench/running/run.cpp
  bench/running/runner.cpp
  bench/running/simulate.cpp
  bench/running/soundness.cpp
  bench/running/start.cpp
  bench/running/steady_board.cpp
  bench/running/steady_link.cpp
  bench/running/steady_motors.cpp
  bench/running/wanted_currents.cpp
  bench/running/window.cpp
  bench/running/window_meters.cpp
  bench/tracing/ideal_link_split.cpp
  bench/tracing/trace_columns.cpp
  bench/tracing/trace_span.cpp
  bench/tracing/tracer.cpp)
target_link_libraries(pwmstage_bench PUBLIC pwmstage_inputs PRIVATE ${CMAKE_DL_LIBS})

add_library(pwmstage_studies STATIC
  study/bank_slot.cpp
  study/choosing.cpp
  study/explain.cpp
  study/merge.cpp
  study/part_search.cpp
  study/resonance.cpp
  study/sizing.cpp
  study/stored_sweep.cpp
  study/study.cpp
  study/sweep_file.cpp
  study/sweep_row.cpp
  study/sweep_summary.cpp
  study/trial.cpp
  study/variation.cpp

  output/axis_summary.cpp
  output/choice_summary.cpp
  output/cpu_summary.cpp
  output/gtkwave.cpp
  output/heat_summary.cpp
  output/json.cpp
  output/junit.cpp
  output/link_summary.cpp
  output/report.cpp
  output/report_impedance.cpp
  output/report_inputs.cpp
  output/set_up_summary.cpp
  output/size_summary.cpp
  output/spice_axis.cpp
  output/spice_deck.cpp
  output/spice_gates.cpp
  output/spice_link.cpp
  output/study_json.cpp
  output/summary.cpp
  output/trace_digest.cpp
  output/trace_files.cpp)
target_link_libraries(pwmstage_studies PUBLIC pwmstage_bench nlohmann_json::nlohmann_json)

add_executable(pwmstage
  cli/choose_command.cpp
  cli/command_line.cpp
  cli/main.cpp
  cli/run_command.cpp
  cli/single_run.cpp
  cli/size_command.cpp
  cli/sweep_command.cpp)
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
