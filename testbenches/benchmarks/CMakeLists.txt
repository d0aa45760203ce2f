# The peers that scripts/benchmark times the program against.
foreach(name kernel_floor vcd_speed)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE pwmstage::models)
endforeach()
add_custom_target(benchmarks DEPENDS pwmstage kernel_floor vcd_speed)
