# pwmstage_add_scenario_test(SCENARIO [NAME name] [SET key=value...] [DENY warning...]
#                            [TRUST_FIRMWARE])
#
# Registers a scenario file as a CTest test, which fails if a check does, and is skipped if there is
# none. The name is the file's unless given.
function(pwmstage_add_scenario_test scenario)
  cmake_parse_arguments(PARSE_ARGV 1 arg TRUST_FIRMWARE NAME "SET;DENY")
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
  list(TRANSFORM arg_DENY PREPEND "--deny=")
  set(options ${arg_SET} ${arg_DENY})
  if(arg_TRUST_FIRMWARE)
    list(APPEND options --trust-firmware)
  endif()
  add_test(NAME "${arg_NAME}" COMMAND pwmstage::pwmstage run "${scenario}" ${options})
  # The verdict is the last line, so nothing that a scenario or its firmware prints can pass for it.
  set_tests_properties("${arg_NAME}" PROPERTIES
    SKIP_REGULAR_EXPRESSION "\nVerdict unchecked: [^\n]*\n$")
endfunction()
