# It links Unicorn, which is under the GPL, and so nothing of SystemC or of the models.
add_executable(pwmstage-cpu core.cpp main.cpp processor.cpp thumb.cpp)
pwmstage_build_quickly(pwmstage-cpu -O3)
target_include_directories(pwmstage-cpu PRIVATE ..)
target_link_libraries(pwmstage-cpu PRIVATE PkgConfig::Unicorn)
