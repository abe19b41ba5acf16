# Each example is also a test, which passes if it prints the expected text.
function(resched_example name expected)
  resched_program(${name} ${name}.cpp)
  # These problems are tiny, so compiling is all that takes time.
  target_compile_options(${name} PRIVATE $<IF:$<STREQUAL:${name},experiments>,-O1,-O0>)
  if(RESCHED_BUILD_TESTS)
    add_test(NAME example_${name} COMMAND ${name} ${ARGN})
    set_tests_properties(example_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
  endif()
endfunction()

resched_example(experiments "makespan, 500 jobs, 30 -> 25 machines, budget unlimited.*bound" 1 0.02)
resched_example(frontier "0 moves: flow time 56\n1 moves: flow time 41\n2 moves: flow time 35\n")
resched_example(add_machine "flow time 34 at cost 3")
resched_example(drain_node "leaves 101 GB.*: 84 GB, moving 46 GB by force and 17 GB by choice")
resched_example(breakdown "restarts are not allowed\nwith restarts: optimal")
resched_example(test_sharding "a new test: 0 moved.*a slower test: 1 moved")
resched_example(custom_price "4 moves at cost 4")
resched_example(timetable "flow time 15.5")
