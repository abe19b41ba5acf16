resched_need("the tests" Catch2 CONFIG)
resched_need("the tests" nlohmann_json 3.9 CONFIG)
resched_need("the tests" EXPAT)
option(RESCHED_TEST_CLP "Test lp::clp, if Clp is there" ON)
option(RESCHED_TEST_THREADS_ONLY "Build only the tests that use threads" OFF)
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND AND RESCHED_TEST_CLP)
  pkg_check_modules(Clp QUIET IMPORTED_TARGET clp)
endif()

# Parsing the headers takes most of the time, so the files share two translation units.
set(solver_tests limits_test.cpp sequence/sequence_test.cpp stability_test.cpp)
if(NOT RESCHED_TEST_THREADS_ONLY)
  list(APPEND solver_tests
    amend/amend_test.cpp audit/explain_test.cpp leaders/leaders_test.cpp differential_test.cpp flow_time/budget_test.cpp flow_time/matching_test.cpp
    flow_time/pool_test.cpp flow_time/restarts_test.cpp
    makespan/heuristics_test.cpp makespan/schemes_test.cpp makespan/unrelated_test.cpp
    placement/bounds_test.cpp placement/consolidation_test.cpp placement/evenness_test.cpp
    placement/many_choices_test.cpp placement/rules_test.cpp placement/short_lists_test.cpp
    placement/waves_test.cpp placement/even_counts_test.cpp placement/needless_moves_test.cpp
    placement/wave_size_test.cpp
    placement/zones_test.cpp rules/measures_test.cpp rules/stated_test.cpp rules/term_test.cpp
    search/rounding_test.cpp search/scheduler_test.cpp search/warm_start_test.cpp
    sequence/differential_test.cpp)
  set(other_tests
    flow_time/paper_networks_test.cpp
    fuzz/replay_test.cpp graph/kernels_test.cpp io/apply_test.cpp io/clusters_test.cpp
    io/consolidation_test.cpp io/evenness_test.cpp io/job_file_test.cpp
    io/kafka_test.cpp io/later_listing_test.cpp io/misread_test.cpp
    io/nodes_test.cpp io/orders_test.cpp io/problem_test.cpp io/read_test.cpp io/reader_test.cpp
    io/reports_test.cpp io/rules_test.cpp io/stated_test.cpp
    io/tables_test.cpp io/timings_test.cpp io/write_test.cpp
    lp/simplex_test.cpp model/changes_test.cpp model/instance_test.cpp
    model/number_test.cpp model/warnings_test.cpp preemptive/solve_test.cpp
    support/support_test.cpp)
  add_library(resched_references STATIC support/networks.cpp)
  target_include_directories(resched_references PRIVATE .)
  target_link_libraries(resched_references PRIVATE resched::resched)
  target_compile_options(resched_references PRIVATE -O1)
  set(references resched_references)
endif()
resched_program(resched_tests -O0 ${solver_tests} ${other_tests})
set_source_files_properties(${solver_tests} PROPERTIES UNITY_GROUP solvers)
set_source_files_properties(${other_tests} PROPERTIES UNITY_GROUP others)
set_target_properties(resched_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(resched_tests PRIVATE .)
target_compile_definitions(resched_tests PRIVATE
  RESCHED_TEST_FILES="${CMAKE_CURRENT_SOURCE_DIR}/io/files")
target_link_libraries(resched_tests PRIVATE ${references} nlohmann_json::nlohmann_json EXPAT::EXPAT)

# The tests also call inline functions of the libraries, and the linker keeps the first copy of each.
# With the libraries first that is the optimised one, so the tests need no optimising themselves.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  foreach(library resched_compiled ${references})
    target_link_options(resched_tests PRIVATE
      "LINKER:--whole-archive,$<TARGET_FILE:${library}>,--no-whole-archive")
  endforeach()
endif()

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
else()
  message(STATUS "resched: lp::clp will not be tested")
endif()

add_test(NAME library COMMAND resched_tests ~[differential]~[threads]~[long])
set_tests_properties(library PROPERTIES ENVIRONMENT RESCHED_SPLITS=${PROJECT_BINARY_DIR}/splits.txt)
add_test(NAME long COMMAND resched_tests [long])
add_test(NAME threads COMMAND resched_tests [threads])
add_test(NAME differential COMMAND resched_tests [differential])
if(RESCHED_BUILD_EXAMPLES AND UNIX)
  add_test(NAME snippets COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/docs/snippets.sh
           ${CMAKE_CXX_COMPILER} -DRESCHED_COMPILED -isystem ${EIGEN3_INCLUDE_DIR})
  add_test(NAME tutorial COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/docs/tutorial.sh
           $<TARGET_FILE:resched_compiled> ${CMAKE_CXX_COMPILER} -DRESCHED_COMPILED)
endif()
if(TARGET resched_command AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  foreach(name command failover orders preferences review surprises)
    add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/cli/${name}_test.sh
             $<TARGET_FILE:resched_command>)
  endforeach()
endif()
