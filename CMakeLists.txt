cmake_minimum_required(VERSION 3.25)
project(pwmstage
  VERSION 0.2.0
  DESCRIPTION "Cycle-accurate SystemC model of a PWM timer, bridge, load and DC link"
  LANGUAGES C CXX)

option(PWMSTAGE_PROGRAM "Build the pwmstage program" ${PROJECT_IS_TOP_LEVEL})
option(PWMSTAGE_CHIP "Build the chip that runs firmware images, which needs libelf and libdw" ON)
option(PWMSTAGE_INSTALL "Make install rules" ${PROJECT_IS_TOP_LEVEL})
option(PWMSTAGE_TESTS "Build the tests, the worked examples and the benchmark" OFF)
option(PWMSTAGE_UNITY "Compile each folder as one file, which is several times faster" ON)
option(PWMSTAGE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

include(GNUInstallDirs)
include(models/cmake/pwmstage-build-quickly.cmake)

# A project that takes this one in keeps its own settings.
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_STANDARD 17)
  set(CMAKE_CXX_STANDARD_REQUIRED ON)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_C_STANDARD 99)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
  if(PWMSTAGE_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
    add_compile_options(
      $<$<COMPILE_LANG_AND_ID:CXX,Clang>:-fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/testbenches/tests/sanitizer-ignorelist.txt>)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
  endif()
endif()

add_subdirectory(models)
if(PWMSTAGE_PROGRAM)
  if(PWMSTAGE_TESTS)
    enable_testing()
  endif()
  if(PWMSTAGE_CHIP)
    add_subdirectory(models/pwmstage/chip)
  endif()
  add_subdirectory(testbenches)
endif()

if(PWMSTAGE_INSTALL AND PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The pwmstage maintainers")
  set(CPACK_PACKAGE_DESCRIPTION
    "Traces the DC-link capacitor's current of a motor drive, and checks it against closed forms.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libsystemc-dev, libboost-dev, pkg-config, python3-matplotlib, python3-jinja2")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gtkwave, ngspice")
  include(CPack)
endif()
