// What must hold for any bytes at all. libFuzzer drives these, and the tests replay its inputs.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

#include "resched/io/elasticsearch.hpp"
#include "resched/io/junit.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/read.hpp"
#include "resched/io/reader.hpp"
#include "resched/io/text/escape.hpp"
#include "resched/io/verify.hpp"
#include "resched/placement/lower.hpp"

namespace fuzz {

inline void require(bool holds) {
  if (!holds) throw std::logic_error("a fuzz property does not hold");
}

/// A problem is refused with InvalidInput, or else is one that can be lowered and evaluated.
inline void problem(const std::string& bytes) {
  try {
    std::istringstream in(bytes);
    const auto instance =
        resched::io::read_problem(in, {.add_machines = 1, .lengths_optional = true});
    for (const resched::JobId job : instance.jobs())
      require(instance.find_job(instance.name(job)) == job);
    auto objective = instance.resources().empty() ? resched::Objective::makespan
                                                  : resched::Objective::utilization;
    if (!instance.even().empty()) objective = resched::Objective::imbalance;
    for (const resched::MachineId id : instance.machines()) {
      if (instance.machine(id).upkeep != 1) objective = resched::Objective::machines;
    }
    if (!rules_of(instance).empty()) objective = resched::Objective::penalty;
    const auto lowered = resched::detail::lower_with_rules(instance, objective);
    require(lowered.problem.total_time >= 0 &&
            lowered.problem.total_time <= resched::detail::tick_range);
    require(resched::evaluate(instance, instance.present()).cost == 0);
  } catch (const resched::InvalidInput& error) {
    require(*error.what() != 0);
  }
}

/// The same bytes behind each layout's opening, which a fuzzer would be slow to find.
inline void table(const std::string& bytes) {
  for (const char* opening : {"name   size  node\n", "name | size | node\n---|---\n"})
    problem(opening + bytes);
  problem(R"({"id": "x", "length": "1:00:00"})" + bytes);
}

/// Whatever the timings, the jobs are just those that are listed.
inline void timings(const std::string& bytes) {
  const resched::io::ReadOptions options{.machines = 2, .jobs = {{"a.rb", "./b", "c.d"}}};
  for (const char* opening : {"", "a.rb:1\n"}) {
    try {
      std::istringstream in(opening + bytes);
      require(resched::io::read_problem(in, options).jobs().size() == 3);
    } catch (const resched::InvalidInput& error) {
      require(*error.what() != 0);
    }
  }
}

inline void junit(const std::string& bytes) {
  using resched::io::JunitJobs;
  for (const JunitJobs jobs : {JunitJobs::by_test, JunitJobs::by_class, JunitJobs::by_file}) {
    try {
      std::istringstream in(bytes);
      require(!resched::io::read_junit(in, {.machines = 2}, jobs).jobs().empty());
    } catch (const resched::InvalidInput& error) {
      require(*error.what() != 0);
    }
  }
}

inline void machines(const std::string& bytes) {
  try {
    std::istringstream in("id,length,machine\nx,2gb,a\n");
    const auto instance = resched::io::read_problem(in, {.machine_file = bytes});
    require(resched::evaluate(instance, instance.present()).moves.empty());
  } catch (const resched::InvalidInput& error) {
    require(*error.what() != 0);
  }
}

inline void job_fields(const std::string& bytes) {
  try {
    resched::io::ProblemReader reader({}, resched::Objective::makespan);
    std::istringstream fields(bytes);
    reader.add_job_fields(fields, "fields");
    std::istringstream in("id,length,machine,replica_group,label.topic\nx,2gb,a,g,t\n");
    reader.read_problem(in);
    require(std::move(reader).finish().instance.jobs().size() == 1);
  } catch (const resched::InvalidInput& error) {
    require(*error.what() != 0);
  }
}

/// As a table of orders, of changeovers, and as shifts.
inline void orders(const std::string& bytes) {
  for (const int role : {0, 1, 2}) {
    try {
      resched::io::ProblemReader reader(
          {.now = "2026-03-02", .shift = role == 2 ? bytes : "06:00-22:00"},
          resched::Objective::tardiness);
      std::istringstream table(bytes);
      if (role == 1) reader.add_changeovers(table, "table");
      std::istringstream in(role == 0 ? bytes : "id,hours,line,family,due\nx,2,a,red,2026-03-09\n");
      reader.read_problem(in);
      const auto instance = std::move(reader).finish().instance;
      require(resched::evaluate(instance, instance.present()).tardiness >= 0);
    } catch (const resched::InvalidInput& error) {
      require(*error.what() != 0);
    }
  }
}

/// Either tool's listing is refused, or else is a problem whose every job is in a group.
inline void cluster(const std::string& bytes) {
  for (const bool kafka : {false, true}) {
    try {
      std::istringstream in(bytes);
      const auto instance =
          kafka ? resched::io::read_kafka(in) : resched::io::read_elasticsearch(in);
      for (const resched::JobId job : instance.jobs()) require(!instance.group(job).empty());
      std::istringstream again(bytes);
      require(!resched::io::read_kafka_replicas(again).empty());
    } catch (const resched::InvalidInput& error) {
      require(*error.what() != 0);
    }
  }
}

inline void plan(const std::string& bytes) {
  try {
    std::istringstream in(bytes);
    resched::Instance<> instance{"a", "b"};
    instance.add_job({.id = "x", .length = 2, .machine = "a"});
    const auto found = resched::io::verify(instance, resched::io::read_plan(in));
    require(!found.valid() || found.flow_time == 2);
  } catch (const resched::InvalidInput& error) {
    require(*error.what() != 0);
  }
}

/// A name survives as a cell, and a number survives being written.
inline void cell(const std::string& bytes) {
  using namespace resched::detail;
  const std::string row = csv_cell(bytes) + ",1";
  CsvRecords records(row, ',');
  require(records.next() && records.cells().size() == 2 &&
          name_in_cell(records.cells()[0]) == bytes);
  require(markup(bytes).find_first_of("<>\"\x1b") == std::string::npos);
  if (const auto number = resched::Number::parse(bytes))
    require(resched::Number::parse(number->to_string()) == number);
  try {
    require(!resched::io::read_amount(bytes).to_string().empty());
  } catch (const resched::InvalidInput& error) {
    require(*error.what() != 0);
  }
}

}  // namespace fuzz
