// The files of test splitters, and the list of the tests that exist now.
#include <cstdlib>
#include <fstream>
#include <set>

#include "resched/io/junit.hpp"
#include "resched/solve.hpp"
#include "resched/support/random.hpp"
#include "support/catch.hpp"
#include "support/reading.hpp"

using namespace resched;
using namespace testing;

namespace {

using Names = std::vector<std::string>;

std::string junit(const std::string& text, io::JunitJobs jobs = io::JunitJobs::by_test) {
  std::istringstream in(text);
  return digest(io::read_junit(in, {.machines = 1}, jobs));
}

}  // namespace

TEST_CASE("each splitter's timings are new jobs in seconds") {
  const std::string text = GENERATE(
      as<std::string>(), "[[\"t/café.rb\", 9],\n[\"t/a b.rb:1\", 2],\n[\"t/café.rb\", 1.5]]",
      R"({"durations": [{"spec": "t/café.rb", "duration": 1500},
{"spec": "t/a b.rb:1", "duration": 2000}]})",
      "Randomized with seed 42\nStarted at 12:30:15\nt/café.rb:9\nrspec ./t/x.rb:12\nt/a "
      "b.rb:1:2\nt/café.rb:1.5\n");
  for (const std::string& saved : everyday_variations(text)) {
    CAPTURE(saved);
    const auto instance = read_text(saved, {.machines = 1});
    CHECK(digest(instance) == "t/a b.rb:1:2@ t/café.rb:1.5@ | m0");
    CHECK(instance.units().length.dimension == Dimension::time);
  }
}

TEST_CASE("bad timings name the line and the cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"[[\"a\", 1],\n[\"b\"]]", "line 2: expected a pair"},
      {R"([["a", "slow"]])", "job 'a': the time must be a number"},
      {R"({"durations": [{"duration": 1}]})", "has no name"},
      {R"({"durations": [{"spec": "a"}]})", "job 'a': the length is empty"},
      {"a.rb:1\nb.rb:-1\n", "line 2: job 'b.rb': length must be"},
      {"x,1:30:00\n", "found no header"},
  }));
  CHECK(mentions(refusal(text), message));
}

TEST_CASE("a JUnit report gives tests, classes or files") {
  const std::string report = R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites><testsuite name="café" file="s.py" time="9,999.0">
<testcase classname="a.B" name="x &amp; y" file="a.py" time="1,024.5"><failure><![CDATA[<testcase/>]]></failure></testcase>
<testsuite name="inner"><testcase classname="a.B" name="z" time="1,000"/></testsuite>
<testcase name="bare" time="0.5"/><testcase name="bare" time="1"/>
<testcase name="off"><skipped/></testcase>
<testcase classname="a.C" name="untimed" file="a.py"/>
</testsuite></testsuites>)";
  for (const std::string& saved : everyday_variations(report)) {
    CHECK(junit(saved) ==
          "a.B.x & y:1024.5@ a.B.z:1000@ a.C.untimed:506.5@ café.bare:1.5@ café.off:0@ | m0");
  }
  CHECK(junit(report, io::JunitJobs::by_class) == "a.B:2024.5@ a.C:506.5@ café:1.5@ | m0");
  CHECK(junit(report, io::JunitJobs::by_file) == "a.py:1531@ s.py:1001.5@ | m0");
  CHECK(
      junit(
          R"(<testsuite><testcase name="a" time="0,25"/><testcase name="b" time="1,024"/></testsuite>)") ==
      "a:0.25@ b:1.024@ | m0");
}

TEST_CASE("a JUnit report is refused beyond its limits") {
  std::string deep = "<testsuite>";
  for (int level = 0; level < 300; ++level) deep += "<a>";
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>({
      {"<!DOCTYPE t [<!ENTITY e SYSTEM \"other.txt\">]><testsuite>&e;</testsuite>", "DOCTYPE"},
      {"<!DOCTYPE t SYSTEM \"other.dtd\"><testsuite/>", "DOCTYPE"},
      {"<testsuite>&e;</testsuite>", "undefined entity"},
      {"\n<testsuite>\n<testcase name=\"a\" time=\"1\"/>", "line 3: malformed XML: the file ends"},
      {"<testsuite>\n<testcase name=\"a\" time=\"-1\"/></testsuite>", "line 2: test 'a': the time"},
      {"<testsuite><testcase name=\"a\" time=\"NaN\"/></testsuite>", "not a finite number"},
      {"<?xml version=\"1.0\" encoding=\"koi8-r\"?><testsuite name=\"\xc1\"/>", "is in 'koi8-r'"},
      {"<project/>", "not a JUnit report"},
      {"<testsuite/>", "found no test case"},
      {deep, "nested deeper"},
  }));
  CHECK(mentions(error_of<InvalidInput>([&, &text = text] { junit(text); }), message));
}

TEST_CASE("the list of jobs drops the old ones, and gives the new ones a length") {
  const Names names{"a", "./b", "new", "a"};
  for (const char* text :
       {R"({"a": 1, "b": 2, "gone": 90})", "id,time\n./a,1\nb,2\nnew,\ngone,90\n",
        R"([["gone", 90], ["b", 2], ["a", 1], ["new", null]])"}) {
    CHECK(digest(text, {.machines = 1, .jobs = names}) == "./b:2@ a:1@ new:1.5@ | m0");
    CHECK(digest(text, {.machines = 1, .default_length = 7, .jobs = names}) ==
          "./b:2@ a:1@ new:7@ | m0");
  }
  CHECK(digest(R"({"a": 1, "b": 0.25, "c": 0})",
               {.machines = 1, .jobs = Names{"a", "b", "c", "d"}}) ==
        "a:1@ b:0.25@ c:0@ d:0.4167@ | m0");
  for (const char* none : {"", "{}", "[]", R"({"other": 5})"})
    CHECK(digest(none, {.machines = 1, .jobs = Names{"a"}}) == "a:1@ | m0");
  CHECK(mentions(remarks(R"({"x": 1})", {.machines = 1, .jobs = names}),
                 "warning: 1 job not in --jobs left out, which is all of them"));
}

// .ci/run compares the files that this writes under two compilers and two standard libraries.
TEST_CASE("every runner computes the same split, and each name is in one part") {
  std::ostringstream splits;
  for (int seed = 0; seed < 24; ++seed) {
    detail::Random random(seed);
    const int tests = seed < 16 ? 5 + 4 * seed : 40 * seed;
    const int runners = 2 + seed % 7;
    Names rows;
    Names names;
    for (int test = 0; test < tests; ++test) {
      const std::string name = "t" + std::to_string(test);
      const int scale = random.below(seed % 2 == 0 ? 12 : 5);
      if (random.below(10) > 0)
        rows.push_back(name + ":" + std::to_string(random.below(4 << scale)) + "e-3");
      if (random.below(10) > 0) names.push_back(name);
    }
    const auto split_on = [&](int threads) {
      std::string log;
      for (const std::string& row : rows) log.append(row).append("\n");
      const auto instance = read_text(log, {.machines = runners, .jobs = names});
      const Goal goal = seed % 2 == 0 || seed > 11 ? Goal{.epsilon = 0.005} : Goal{};
      const Result result =
          solve(instance, seed % 8 == 7 ? Objective::flow_time : Objective::makespan, goal,
                {.threads = threads});
      std::string split;
      std::multiset<std::string> run;
      for (const MachineId runner : instance.machines()) {
        for (const JobId job : result.schedule[runner])
          split.append(*run.insert(instance.name(job))).append(" ");
        split += '\n';
      }
      CHECK(run == std::multiset<std::string>(names.begin(), names.end()));
      return split;
    };
    CAPTURE(seed);
    const std::string first = split_on(1);
    std::reverse(rows.begin(), rows.end());
    std::reverse(names.begin(), names.end());
    CHECK(split_on(3) == first);
    splits << first;
  }
  if (const char* path = std::getenv("RESCHED_SPLITS")) std::ofstream(path) << splits.str();
}

TEST_CASE("CTest's costs and CircleCI's tests are timings") {
  for (const std::string& saved : everyday_variations("time 3 4.5\na b 1 1.5\nnew 0 0\n---\nnew\n"))
    CHECK(digest(saved, {.machines = 1}) == "a b:1.5@ new:3@ time:4.5@ | m0");
  const std::string page =
      R"({"items": [{"classname": "c", "name": "t", "file": null, "result": "success", "run_time": 2}], "next_page_token": "abc"})";
  CHECK(digest(page, {.machines = 1}) == "c.t:2@ | m0");
  CHECK(mentions(remarks(page, {.machines = 1}), "another follows"));
}
