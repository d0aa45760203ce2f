# pwmstage_add_scenario_test(SCENARIO [NAME name] [SET key=value...])
#
# Registers a scenario file as a CTest test, which fails if a check does. The name is the file's
# unless given.
function(pwmstage_add_scenario_test scenario)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" NAME SET)
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "pwmstage_add_scenario_test does not take: ${arg_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT TARGET pwmstage::pwmstage)
    message(FATAL_ERROR "Scenario tests need the program: set PWMSTAGE_PROGRAM=ON")
  endif()
  get_filename_component(scenario "${scenario}" ABSOLUTE)
  if(NOT arg_NAME)
    get_filename_component(arg_NAME "${scenario}" NAME_WLE)
  endif()
  list(TRANSFORM arg_SET PREPEND "--set=")
  add_test(NAME "${arg_NAME}" COMMAND pwmstage::pwmstage run "${scenario}" ${arg_SET})
endfunction()
