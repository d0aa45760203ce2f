add_executable(own_top main.cpp)
target_link_libraries(own_top PRIVATE pwmstage::models)
add_test(NAME example.own_top COMMAND own_top)
