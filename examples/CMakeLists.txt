# Each example is also a test, which passes if it prints the expected text.
function(resched_example name expected)
  resched_program(${name} -O0 ${name}.cpp)
  if(RESCHED_BUILD_TESTS)
    add_test(NAME example_${name} COMMAND ${name} ${ARGN})
    set_tests_properties(example_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
  endif()
endfunction()

resched_example(experiments "makespan, 500 jobs, 30 -> 25 machines, budget unlimited.*bound" 1 0.02)
resched_example(frontier "0 moves: flow time 56\n1 moves: flow time 41\n2 moves: flow time 35\n")
resched_example(add_machine "flow time 34 at cost 3")
resched_example(drain_node "leaves 101 GB.*: 84 GB, moving 46 GB by force and 17 GB by choice")
resched_example(drain_broker "optimal: 265 GB moved.*without broker 3 too: length: .* rack 'a' must hold 590")
resched_example(balance_vms "optimal.*125% -> 75%")
resched_example(even_brokers "optimal.*every band is met.*2 on a machine")
resched_example(shrink_cluster "1 moves: upkeep 4, h. can go\n2 moves: upkeep 3, large can go\n3 moves: upkeep 2, h3 can go, large")
resched_example(breakdown "restarts are not allowed\nwith restarts: optimal")
resched_example(test_sharding "a new test: 0 moved.*a slower test: 1 moved")
resched_example(custom_price "4 moves at cost 4")
resched_example(timetable "flow time 15.5")
resched_example(balancer "round 1: [0-9]+ moves.*round 6: [0-9]+ moves.*60 jobs")

# Its own rules are asked about every step of the search, so it is optimised.
resched_program(reassignment -O2 reassignment.cpp)
if(RESCHED_BUILD_TESTS)
  set(data ${CMAKE_CURRENT_SOURCE_DIR}/data)
  add_test(NAME example_reassignment
           COMMAND reassignment ${data}/reassignment-model.txt ${data}/reassignment-present.txt 1)
  # The least total of all 65,536 placements.
  set_tests_properties(example_reassignment PROPERTIES PASS_REGULAR_EXPRESSION "total 317,")
endif()
