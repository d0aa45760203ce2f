# pwmstage_build_quickly(TARGET OPTIMISATION)
#
# Compiles each folder of the target as one file, since most of a build's time would otherwise go on
# the same headers and templates. So two files in a folder may not give one name to private things.
# A detail/, solver/ or sums/ folder counts as part of its parent.
# A release build takes the optimisation that is given, which is low where little time is spent.
# Where it is low, a sanitized build does not optimise at all: that would cost more than it saves.
function(pwmstage_build_quickly target optimisation)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${optimisation}>)
  if(PWMSTAGE_SANITIZE AND optimisation MATCHES "^-O[g1]$")
    target_compile_options(${target} PRIVATE -O0)
  endif()
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${PWMSTAGE_UNITY} UNITY_BUILD_MODE GROUP OPTIMIZE_DEPENDENCIES ON)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(REGEX REPLACE "/(detail|solver|sums)$" "" folder "${folder}")
    # Clang's analyser looks into included sources only from a file with this word in its name.
    string(MAKE_C_IDENTIFIER "${target}/${folder}/UnifiedSource" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()
