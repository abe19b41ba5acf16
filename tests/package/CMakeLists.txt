# An outside project. It finds an installed resched, or fetches one from RESCHED_GIT_URL.
cmake_minimum_required(VERSION 3.21)
project(outside LANGUAGES CXX)

if(RESCHED_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(resched GIT_REPOSITORY ${RESCHED_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(resched)
  if(TARGET resched_tests OR TARGET resched_command OR TARGET add_machine)
    message(FATAL_ERROR "resched built its own programs as a subproject")
  endif()
else()
  find_package(resched 0.1 CONFIG REQUIRED)
endif()

add_executable(light light.cpp)
target_link_libraries(light PRIVATE resched::resched)
# The headers would give hundreds of these warnings, if they were not SYSTEM.
target_compile_options(light PRIVATE -Wsign-conversion -Werror)

add_executable(header_only EXCLUDE_FROM_ALL release_0_1.cpp second.cpp)
find_package(EXPAT REQUIRED)
target_link_libraries(header_only PRIVATE resched::resched EXPAT::EXPAT)

add_executable(one_header EXCLUDE_FROM_ALL one_header.cpp)
target_link_libraries(one_header PRIVATE resched::resched)

add_executable(linked EXCLUDE_FROM_ALL linked.cpp)
target_link_libraries(linked PRIVATE resched::compiled)
