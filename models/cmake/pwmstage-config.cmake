include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)

include("${CMAKE_CURRENT_LIST_DIR}/pwmstage-systemc.cmake")
if(NOT TARGET SystemC::systemc)
  set(pwmstage_FOUND FALSE)
  set(pwmstage_NOT_FOUND_MESSAGE "${pwmstage_systemc_advice}")
  return()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/pwmstage-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/pwmstage-testing.cmake")
