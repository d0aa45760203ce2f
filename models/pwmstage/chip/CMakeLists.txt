# Only the program uses it, so it is not installed.
find_package(fmt 9 CONFIG REQUIRED)

add_library(pwmstage_chip STATIC
  bus.cpp
  converter.cpp
  converters.cpp
  cpu.cpp
  cpu_process.cpp
  dma.cpp
  gate_pins.cpp
  general_timer.cpp
  nvic.cpp
  peripheral.cpp
  plain_storage.cpp
  rcc.cpp
  stm32f4.cpp
  sys_tick.cpp)
pwmstage_build_quickly(pwmstage_chip -O2)
target_link_libraries(pwmstage_chip PUBLIC pwmstage::models PRIVATE fmt::fmt)
