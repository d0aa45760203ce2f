# The timer, its dead-time logic and their modules.
add_unit_tests(timer_tests
  random_traffic_test.cpp

  reference/naive_timer.cpp
  reference/naive_writes.cpp
  reference/traffic.cpp
  rigs/timer_bench.cpp)
