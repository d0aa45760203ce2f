include(cmake/pwmstage-systemc.cmake)
include(cmake/pwmstage-testing.cmake)
if(NOT TARGET SystemC::systemc)
  message(FATAL_ERROR "${pwmstage_systemc_advice}")
endif()
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)

add_library(pwmstage_models STATIC
  pwmstage/control/adc.cpp
  pwmstage/control/hall_sensors.cpp
  pwmstage/control/modulator.cpp
  pwmstage/control/six_step.cpp
  pwmstage/core/clock_grid.cpp
  pwmstage/core/polynomial.cpp
  pwmstage/driver/chopper.cpp
  pwmstage/driver/gate_driver.cpp
  pwmstage/driver/gate_driver_core.cpp
  pwmstage/driver/gate_path.cpp
  pwmstage/network/netlist.cpp
  pwmstage/network/netlist_rotors.cpp
  pwmstage/network/network.cpp
  pwmstage/network/solver/block.cpp
  pwmstage/network/solver/bridge_legs.cpp
  pwmstage/network/solver/coupled_motion.cpp
  pwmstage/network/solver/coupling.cpp
  pwmstage/network/solver/cycle_run.cpp
  pwmstage/network/solver/description.cpp
  pwmstage/network/solver/eigenmodes.cpp
  pwmstage/network/solver/emf_aim.cpp
  pwmstage/network/solver/equations.cpp
  pwmstage/network/solver/loops.cpp
  pwmstage/network/solver/modal_motion.cpp
  pwmstage/network/solver/newton_step.cpp
  pwmstage/network/solver/packed_table.cpp
  pwmstage/network/solver/precise.cpp
  pwmstage/network/solver/recording.cpp
  pwmstage/network/solver/schedule.cpp
  pwmstage/network/solver/settling.cpp
  pwmstage/network/solver/shaft.cpp
  pwmstage/network/solver/shooting.cpp
  pwmstage/network/solver/split.cpp
  pwmstage/network/solver/steady_state.cpp
  pwmstage/network/solver/stepper.cpp
  pwmstage/network/solver/stepper_time.cpp
  pwmstage/network/solver/topology.cpp
  pwmstage/network/solver/topology_cache.cpp
  pwmstage/network/solver/wave.cpp
  pwmstage/network/solver/wave_search.cpp
  pwmstage/network/solver/winding_aim.cpp
  pwmstage/network/steady_network.cpp
  pwmstage/network/step.cpp
  pwmstage/parts/brake.cpp
  pwmstage/parts/capacitor_bank.cpp
  pwmstage/parts/first_guess.cpp
  pwmstage/parts/mains.cpp
  pwmstage/parts/winding.cpp
  pwmstage/power/current_limit.cpp
  pwmstage/power/dc_link.cpp
  pwmstage/power/h_bridge.cpp
  pwmstage/power/load_and_link.cpp
  pwmstage/power/over_current_comparator.cpp
  pwmstage/probes/network_meter.cpp
  pwmstage/probes/network_records.cpp
  pwmstage/probes/spectrum.cpp
  pwmstage/probes/sums/output_analysis.cpp
  pwmstage/probes/waveform_writers.cpp
  pwmstage/pwm_stage.cpp
  pwmstage/pwm_unit.cpp
  pwmstage/theory/capacitor_life.cpp
  pwmstage/theory/fixed_duty.cpp
  pwmstage/theory/link_impedance.cpp
  pwmstage/theory/link_ripple.cpp
  pwmstage/theory/sine.cpp
  pwmstage/timer/dead_time.cpp
  pwmstage/timer/dead_time_generator.cpp
  pwmstage/timer/detail/edge_clock.cpp
  pwmstage/timer/pwm_timer.cpp
  pwmstage/timer/pwm_timer_bus.cpp
  pwmstage/timer/timer_core.cpp
  pwmstage/timer/timer_setup.cpp
  pwmstage/timer/timer_slave.cpp
  pwmstage/timer/timer_writes.cpp)
add_library(pwmstage::models ALIAS pwmstage_models)
pwmstage_build_quickly(pwmstage_models -O3)

# These are installed. What the manual shows of them is a promise to users.
target_sources(pwmstage_models PUBLIC FILE_SET HEADERS FILES
  pwmstage/core/clock_grid.hpp
  pwmstage/core/clocks.hpp
  pwmstage/core/legs.hpp
  pwmstage/core/parameters.hpp
  pwmstage/core/polynomial.hpp
  pwmstage/core/solver_error.hpp
  pwmstage/driver/chopper.hpp
  pwmstage/driver/gate_driver.hpp
  pwmstage/driver/gate_driver_core.hpp
  pwmstage/firmware.h
  pwmstage/network/board.hpp
  pwmstage/network/netlist.hpp
  pwmstage/network/network.hpp
  pwmstage/network/rotor.hpp
  pwmstage/network/signal.hpp
  pwmstage/network/steady_network.hpp
  pwmstage/network/step.hpp
  pwmstage/network/switching_cycle.hpp
  pwmstage/parts/brake.hpp
  pwmstage/parts/capacitor_bank.hpp
  pwmstage/parts/clamp.hpp
  pwmstage/parts/dc_supply.hpp
  pwmstage/parts/mains.hpp
  pwmstage/parts/motor.hpp
  pwmstage/parts/winding.hpp
  pwmstage/power/bridge_output.hpp
  pwmstage/power/current_limit.hpp
  pwmstage/power/dc_link.hpp
  pwmstage/power/detail/lazy_network.hpp
  pwmstage/power/detail/link_plumbing.hpp
  pwmstage/power/h_bridge.hpp
  pwmstage/power/load_and_link.hpp
  pwmstage/power/over_current_comparator.hpp
  pwmstage/probes/measurement.hpp
  pwmstage/probes/meter.hpp
  pwmstage/probes/network_meter.hpp
  pwmstage/probes/waveform_writers.hpp
  pwmstage/pwm_stage.hpp
  pwmstage/pwm_unit.hpp
  pwmstage/theory/capacitor_life.hpp
  pwmstage/theory/fixed_duty.hpp
  pwmstage/theory/link_impedance.hpp
  pwmstage/theory/sine.hpp
  pwmstage/timer/channel_output.hpp
  pwmstage/timer/dead_time.hpp
  pwmstage/timer/dead_time_generator.hpp
  pwmstage/timer/detail/compare_channel.hpp
  pwmstage/timer/detail/counter.hpp
  pwmstage/timer/detail/edge_clock.hpp
  pwmstage/timer/detail/trigger_input.hpp
  pwmstage/timer/exact_clock.hpp
  pwmstage/timer/optional_port.hpp
  pwmstage/timer/pwm_timer.hpp
  pwmstage/timer/registers.hpp
  pwmstage/timer/timer_core.hpp
  pwmstage/timer/timer_port.hpp
  pwmstage/timer/timer_setup.hpp
  pwmstage/units.hpp)

set_target_properties(pwmstage_models PROPERTIES EXPORT_NAME models POSITION_INDEPENDENT_CODE ON)
# Position-independent code would otherwise stop GCC from inlining within a file.
target_compile_options(pwmstage_models PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_compile_features(pwmstage_models PUBLIC cxx_std_17)
target_link_libraries(pwmstage_models
  PUBLIC SystemC::systemc Boost::headers
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
# SystemC's library asks for an sc_main(), which a program that uses only the solver does not have.
# Debian's GCC links this way already.
target_link_options(pwmstage_models INTERFACE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)

if(PWMSTAGE_INSTALL)
  include(CMakePackageConfigHelpers)
  set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/pwmstage")
  # A later release keeps every promise of an earlier one.
  # Before 1.0, a release that breaks a program raises the minor version.
  write_basic_package_version_file(pwmstage-config-version.cmake COMPATIBILITY SameMinorVersion)
  # INCLUDES serves users whose CMake is too old to know file sets.
  install(TARGETS pwmstage_models EXPORT pwmstage-targets
    FILE_SET HEADERS INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
  install(EXPORT pwmstage-targets NAMESPACE pwmstage:: DESTINATION "${package_folder}")
  install(FILES
    cmake/pwmstage-config.cmake
    cmake/pwmstage-systemc.cmake
    cmake/pwmstage-testing.cmake
    "${CMAKE_CURRENT_BINARY_DIR}/pwmstage-config-version.cmake"
    DESTINATION "${package_folder}")
endif()
