# pwmstage_compile_by_folder(TARGET)
#
# Compiles each folder of the target's sources as one file. Otherwise most of the build's time goes
# on reading the same headers of SystemC and Boost again. So two files in one folder may not give
# the same name to private things. PWMSTAGE_UNITY=OFF compiles each file alone.
function(pwmstage_compile_by_folder target)
  if(NOT PWMSTAGE_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "in_${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()
