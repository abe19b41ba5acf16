#include <filesystem>
#include <fstream>
#include <iterator>

#include "support/catch.hpp"
#include "targets.hpp"

TEST_CASE("the fuzzers' seeds and findings are handled") {
  int inputs = 0;
  for (const auto& entry : std::filesystem::directory_iterator(RESCHED_TEST_FILES "/fuzz")) {
    std::ifstream file(entry.path(), std::ios::binary);
    const std::string bytes(std::istreambuf_iterator<char>(file), {});
    CAPTURE(entry.path());
    for (const auto target :
         {fuzz::problem, fuzz::table, fuzz::timings, fuzz::junit, fuzz::machines, fuzz::job_fields,
          fuzz::orders, fuzz::cluster, fuzz::plan, fuzz::cell})
      CHECK_NOTHROW(target(bytes));
    ++inputs;
  }
  CHECK(inputs > 0);
}
