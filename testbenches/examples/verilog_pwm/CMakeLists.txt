find_package(verilator CONFIG QUIET)
if(NOT verilator_FOUND)
  message(STATUS "Verilator was not found: skipping the verilog_pwm example")
  return()
endif()

# Generated code is kept from our warnings, as a source and as a header. It keeps the sanitizers.
add_library(verilated_pwm STATIC)
get_target_property(options verilated_pwm COMPILE_OPTIONS)
if(options)
  list(FILTER options EXCLUDE REGEX "^-W")
  set_target_properties(verilated_pwm PROPERTIES COMPILE_OPTIONS "${options}")
endif()
set_target_properties(verilated_pwm PROPERTIES SYSTEM ON EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(verilated_pwm PUBLIC pwmstage::models)  # For its SystemC
verilate(verilated_pwm SYSTEMC SOURCES pwm.v pwm_leg.v VERILATOR_ARGS -Wall)

add_executable(verilog_pwm main.cpp)
target_link_libraries(verilog_pwm PRIVATE pwmstage::models verilated_pwm)
add_test(NAME example.verilog_pwm COMMAND verilog_pwm)
