find_package(nlohmann_json 3.9 CONFIG REQUIRED)
find_package(CLI11 2.1 CONFIG REQUIRED)

resched_program(resched_command
  solve.cpp preemptive.cpp main.cpp input.cpp output.cpp watch.cpp verify.cpp)
target_link_libraries(resched_command PRIVATE nlohmann_json::nlohmann_json CLI11::CLI11)
set_target_properties(resched_command PROPERTIES OUTPUT_NAME resched)
