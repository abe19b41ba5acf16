resched_need("the benchmarks" benchmark CONFIG)
resched_need("the benchmarks" lemon CONFIG)
resched_need("the benchmarks" nlohmann_json 3.9 CONFIG)
resched_need("the benchmarks" EXPAT)
resched_need("the benchmarks" PkgConfig)
pkg_check_modules(Cbc QUIET IMPORTED_TARGET cbc)
if(NOT Cbc_FOUND)
  message(STATUS "resched: the benchmarks will not be built, since Cbc was not found")
  return()
endif()

add_library(resched_lemon STATIC peers/lemon.cpp)
set_target_properties(resched_lemon PROPERTIES CXX_STANDARD 17)
target_include_directories(resched_lemon SYSTEM PRIVATE ${LEMON_INCLUDE_DIRS})

resched_program(resched_bench -O2
  balancer.cpp budget.cpp clusters.cpp consolidation.cpp evenness.cpp factors.cpp failover.cpp fields.cpp
  flow_time.cpp harness.cpp kernels.cpp limits.cpp makespan.cpp ordinary.cpp parts.cpp
  preemptive.cpp preferences.cpp proofs.cpp reading.cpp review.cpp scaling.cpp sequences.cpp suites.cpp sweep.cpp
  unrelated.cpp waves.cpp peers/cbc.cpp)
target_include_directories(resched_bench PRIVATE .)
target_compile_definitions(resched_bench PRIVATE
  RESCHED_SCIPY_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/peers/scipy_assignment.py"
  RESCHED_CP_SAT="'${PROJECT_SOURCE_DIR}/build/ortools/bin/python' '${CMAKE_CURRENT_SOURCE_DIR}/peers/cp_sat.py'")
target_link_libraries(resched_bench PRIVATE
  resched_lemon benchmark::benchmark nlohmann_json::nlohmann_json EXPAT::EXPAT PkgConfig::Cbc)
