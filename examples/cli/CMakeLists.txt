resched_need("the command" nlohmann_json 3.9 CONFIG)
resched_need("the command" CLI11 2.1 CONFIG)
resched_need("the command" Iconv)
find_package(EXPAT QUIET)

resched_program(resched_command -O1
  input.cpp output.cpp preemptive.cpp problem.cpp solve.cpp source.cpp steps.cpp verify.cpp watch.cpp
  main.cpp)
target_link_libraries(resched_command PRIVATE nlohmann_json::nlohmann_json CLI11::CLI11 Iconv::Iconv)
if(EXPAT_FOUND)
  target_compile_definitions(resched_command PRIVATE RESCHED_WITH_EXPAT)
  target_link_libraries(resched_command PRIVATE EXPAT::EXPAT)
else()
  message(STATUS "resched: the command will not read JUnit reports, since Expat was not found")
endif()
# Parsing the headers once is quicker than once for each file, and the flags need no speed at all.
set_target_properties(resched_command PROPERTIES OUTPUT_NAME resched UNITY_BUILD ON
                                                 UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
