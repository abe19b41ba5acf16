find_package(Catch2 CONFIG REQUIRED)
find_package(nlohmann_json 3.9 CONFIG REQUIRED)
find_package(PkgConfig)
if(PkgConfig_FOUND)
  pkg_check_modules(Clp QUIET IMPORTED_TARGET clp)
endif()

# The algorithms are slow to compile, so the files that use them share translation units.
set(solver_tests
  differential_test.cpp limits_test.cpp stability_test.cpp model/instance_test.cpp
  flow_time/budget_test.cpp flow_time/matching_test.cpp makespan/heuristics_test.cpp
  makespan/needless_moves_test.cpp search/rounding_test.cpp
  makespan/schemes_test.cpp makespan/unrelated_test.cpp)
set(other_tests
  fuzz/replay_test.cpp graph/kernels_test.cpp io/misread_test.cpp io/read_test.cpp io/write_test.cpp
  lp/simplex_test.cpp model/number_test.cpp preemptive/solve_test.cpp)
resched_program(resched_tests ${solver_tests} ${other_tests})
set_source_files_properties(${solver_tests} PROPERTIES UNITY_GROUP solvers)
set_source_files_properties(${other_tests} PROPERTIES UNITY_GROUP others)
set_target_properties(resched_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(resched_tests PRIVATE .)
target_compile_options(resched_tests PRIVATE $<$<CONFIG:Release>:-O1>)  # Builds sooner.
target_compile_definitions(resched_tests PRIVATE
  RESCHED_TEST_FILES="${CMAKE_CURRENT_SOURCE_DIR}/io/files")
target_link_libraries(resched_tests PRIVATE nlohmann_json::nlohmann_json)

if(TARGET Catch2::Catch2WithMain AND Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(resched_tests PRIVATE Catch2::Catch2WithMain)
else()
  target_sources(resched_tests PRIVATE support/main.cpp)
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
  target_link_libraries(resched_tests PRIVATE Catch2::Catch2)
endif()
if(Clp_FOUND)
  target_compile_definitions(resched_tests PRIVATE RESCHED_TEST_CLP)
  target_link_libraries(resched_tests PRIVATE PkgConfig::Clp)
endif()

add_test(NAME library COMMAND resched_tests ~[differential]~[threads])
add_test(NAME threads COMMAND resched_tests [threads])
add_test(NAME differential COMMAND resched_tests [differential])
if(RESCHED_BUILD_EXAMPLES AND UNIX)
  add_test(NAME snippets COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/docs/snippets.sh
           ${CMAKE_CXX_COMPILER} -isystem ${EIGEN3_INCLUDE_DIR})
endif()
if(TARGET resched_command AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_test(NAME command
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/cli/command_test.sh $<TARGET_FILE:resched_command>)
endif()
