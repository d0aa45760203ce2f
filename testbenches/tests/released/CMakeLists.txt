# What users have of release 0.1.0: at cd40b8b, and in d075dc9/ at that commit. Nothing in the
# folders here may ever be edited.

# Against that release's header, as a library that a user has already built, and against today's.
foreach(name dead-time-compensation over-current pi-current)
  add_firmware(released-built-${name} firmware/${name}.c "${CMAKE_CURRENT_BINARY_DIR}/built")
  target_include_directories(released-built-${name} BEFORE PRIVATE firmware)
  add_firmware(released-rebuilt-${name} firmware/${name}.c "${CMAKE_CURRENT_BINARY_DIR}/rebuilt")
endforeach()
