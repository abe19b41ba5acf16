resched_need("the command" nlohmann_json 3.9 CONFIG)
resched_need("the command" CLI11 2.1 CONFIG)
resched_need("the command" Iconv)
find_package(EXPAT QUIET)

# The flags need no speed at all. As a library they link last, so no unoptimised copy of an inline
# function replaces an optimised one.
add_library(resched_options STATIC options.cpp recorded.cpp)
set_target_properties(resched_options PROPERTIES UNITY_BUILD ON)
target_link_libraries(resched_options PUBLIC resched::resched CLI11::CLI11)
target_compile_options(resched_options PRIVATE ${resched_warnings} -O0)

resched_program(resched_command -O2
  advice.cpp explain.cpp input.cpp messages.cpp output.cpp preemptive.cpp problem.cpp solve.cpp verify.cpp
  watch.cpp main.cpp)
target_link_libraries(resched_command PRIVATE resched_options nlohmann_json::nlohmann_json Iconv::Iconv)
if(EXPAT_FOUND)
  target_compile_definitions(resched_command PRIVATE RESCHED_WITH_EXPAT)
  target_link_libraries(resched_command PRIVATE EXPAT::EXPAT)
else()
  message(STATUS "resched: the command will not read JUnit reports, since Expat was not found")
endif()
# Parsing the headers once is quicker than once for each file.
set_target_properties(resched_command PROPERTIES OUTPUT_NAME resched UNITY_BUILD ON
                                                 UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

if(NOT CMAKE_CROSSCOMPILING)
  add_executable(resched_pages pages/main.cpp)
  target_link_libraries(resched_pages PRIVATE resched_options)
  target_compile_options(resched_pages PRIVATE ${resched_warnings} -O0)
  add_custom_command(TARGET resched_pages POST_BUILD COMMAND resched_pages resched.1 resched.bash
                     WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
                     BYPRODUCTS ${PROJECT_BINARY_DIR}/resched.1 ${PROJECT_BINARY_DIR}/resched.bash)
endif()
