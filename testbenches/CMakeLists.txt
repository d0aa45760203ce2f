find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(fmt 9 CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
find_package(tomlplusplus 3.3 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(PWMSTAGE_LIBCSV csv REQUIRED)
find_library(PWMSTAGE_LIBUNISTRING unistring REQUIRED)

# Gives the sources of some folders. A new file in one of them needs no line here.
function(sources_in variable root)
  list(TRANSFORM ARGN REPLACE "(.+)" "${root}/\\1/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${patterns})
  if(PWMSTAGE_CHIP)
    list(FILTER sources EXCLUDE REGEX "/no_chip")
  else()
    list(FILTER sources EXCLUDE REGEX "/image[_/]")
  endif()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Each folder may use only those before it, as tests/program/test_layers.py checks.
sources_in(sources pwmstage/bench support parts results edges image scenario)
add_library(pwmstage_inputs STATIC ${sources})
target_include_directories(pwmstage_inputs PUBLIC .)
target_link_libraries(pwmstage_inputs
  PUBLIC pwmstage::models fmt::fmt
  PRIVATE tomlplusplus::tomlplusplus Threads::Threads "${PWMSTAGE_LIBCSV}" "${PWMSTAGE_LIBUNISTRING}")

sources_in(sources pwmstage/bench gates stm32 heat running steady tracing estimates checks)
add_library(pwmstage_bench STATIC ${sources})
target_link_libraries(pwmstage_bench PUBLIC pwmstage_inputs PRIVATE ${CMAKE_DL_LIBS})

sources_in(sources tool catalogue study output)
add_library(pwmstage_studies STATIC ${sources})
target_link_libraries(pwmstage_studies PUBLIC pwmstage_bench nlohmann_json::nlohmann_json)

if(PWMSTAGE_CHIP)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(Elfutils REQUIRED IMPORTED_TARGET libelf libdw)
  pkg_check_modules(Unicorn IMPORTED_TARGET unicorn>=2.0.1)
  find_program(PWMSTAGE_ARM_COMPILER arm-none-eabi-gcc)
  target_link_libraries(pwmstage_inputs PUBLIC pwmstage_chip PkgConfig::Elfutils)
endif()

sources_in(sources tool cli)
add_executable(pwmstage ${sources})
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
elseif(PWMSTAGE_CHIP)
  message(NOTICE "Without Unicorn, firmware.image will not run. On Debian, install libunicorn-dev.")
endif()

include(firmware/image/add_image.cmake)
if(PWMSTAGE_CHIP AND PWMSTAGE_ARM_COMPILER)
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
