# Settings for the project's own programs. None of them reaches a project that uses the library.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(resched_warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)

# The programs share resched::compiled. What is left in them is seldom worth optimising hard, so
# `level` is their optimisation in a release build.
function(resched_program name level)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE resched::compiled)
  target_compile_options(${name} PRIVATE ${resched_warnings} $<$<CONFIG:Release>:${level}>)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()

# Leaves the calling folder out of the build, with a message, unless the package is there.
macro(resched_need part package)
  find_package(${package} ${ARGN} QUIET)
  if(NOT ${package}_FOUND)
    message(STATUS "resched: ${part} will not be built, since ${package} was not found")
    return()
  endif()
endmacro()
