// A workload with some of the model's fields turned on.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "workloads.hpp"

namespace bench {

enum class Field {
  speeds,
  start_times,
  removed,
  closed,
  new_jobs,
  empty_jobs,
  job_prices,
  extensions,
  equal_extensions,
  ten_pins,
  lists,
  running,
  restarts,
  destination_prices,
  unrelated,
  capacity,  // From here on they are placement rules, which flow time refuses.
  groups,
  together
};

inline constexpr std::array field_names{"speeds",
                                        "start times",
                                        "removed machines",
                                        "closed machines",
                                        "new jobs",
                                        "jobs of no length",
                                        "prices by job",
                                        "extensions up to half the length",
                                        "equal extensions",
                                        "ten pinned jobs",
                                        "lists of 5 machines",
                                        "a running job on each machine",
                                        "restarts",
                                        "prices by destination",
                                        "unrelated machines",
                                        "capacities",
                                        "groups",
                                        "`together`"};

inline std::string name_of(Field field) { return field_names.at(static_cast<std::size_t>(field)); }

/// It keeps the workload's own lengths and homes. A field for some jobs or machines is on a tenth.
struct Mix {
  Workload workload;
  std::vector<Field> fields{};

  [[nodiscard]] bool has(Field field) const {
    return std::find(fields.begin(), fields.end(), field) != fields.end();
  }

  [[nodiscard]] Instance<> make() const {
    const Instance<> plain = workload.make();
    const Int mean = total_length(plain) / workload.jobs;
    Random random(workload.seed + 1);
    Instance<> instance;
    for (int number = 0; number < workload.after; ++number)
      instance.add_machine(machine(number, mean, random));
    std::vector<char> busy(workload.after);
    for (int number = 0; number < workload.jobs; ++number) {
      const resched::JobId id{number};
      const auto home = static_cast<int>(plain.home(id).value());
      resched::Job<> job{
          .id = plain.name(id), .length = plain.length(id, {}), .machine = name("m", home)};
      add_amounts(job, number, mean, random);
      add_rules(job, number, home, random);
      const bool may_run = has(Field::running) || has(Field::restarts);
      if (may_run && is_settled(job, home) && job.length > 0 && std::exchange(busy[home], 1) == 0)
        job.remaining = random.between(1, job.length);
      instance.add_job(job);
    }
    instance.allow_restarts(has(Field::restarts));
    add_matrices(instance, random);
    return instance;
  }

 private:
  [[nodiscard]] bool is_removed(int machine) const {
    return has(Field::removed) && machine < workload.before / 10;
  }
  [[nodiscard]] bool is_settled(const resched::Job<>& job, int home) const {
    return !job.machine.empty() && !is_removed(home);
  }

  resched::Machine<> machine(int number, Int mean, Random& random) const {
    resched::Machine<> made{.id = name("m", number), .removed = is_removed(number)};
    if (has(Field::speeds)) made.speed = 1 + number % 4;
    if (has(Field::start_times)) made.available = random.between(0, 10 * mean);
    made.closed = has(Field::closed) && number % 10 == 5 && number < workload.before;
    if (has(Field::capacity)) made.capacity = {{"jobs", 2 * workload.jobs / workload.after}};
    return made;
  }

  void add_amounts(resched::Job<>& job, int number, Int mean, Random& random) const {
    if (has(Field::new_jobs) && number % 10 == 3) job.machine.clear();
    if (has(Field::empty_jobs) && number % 10 == 4) job.length = 0;
    if (has(Field::job_prices)) job.cost = random.between(1, 100);
    if (has(Field::extensions)) job.extension = random.between(1, 1 + job.length / 2);
    if (has(Field::equal_extensions)) job.extension = job.extension.value_or(0) + 1 + mean / 10;
  }

  void add_rules(resched::Job<>& job, int number, int home, Random& random) const {
    job.pinned =
        has(Field::ten_pins) && number % (workload.jobs / 10) == 7 && is_settled(job, home);
    if (has(Field::groups) && number % 10 >= 8) job.group = name("g", number / 10);
    if (has(Field::together) && number % 20 < 2) job.together = name("t", number / 20);
    if (!has(Field::lists)) return;
    // One from each quarter of the other machines.
    const int quarter = (workload.after - 1) / 4;
    job.allowed = {name("m", home)};
    for (int part = 0; part < 4; ++part)
      job.allowed->push_back(
          name("m", (home + 1 + part * quarter + random.below(quarter)) % workload.after));
  }

  void add_matrices(Instance<>& instance, Random& random) const {
    using Matrix = Eigen::Matrix<Int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    if (has(Field::destination_prices))
      instance.set_prices(resched::PriceList<Int>::per_destination(Matrix(Matrix::NullaryExpr(
          workload.jobs, workload.after, [&] { return random.between(1, 100); }))));
    if (!has(Field::unrelated)) return;
    Matrix lengths(workload.jobs, workload.after);
    for (int job = 0; job < workload.jobs; ++job) {
      const Int length = instance.length(resched::JobId{job}, {});
      for (int machine = 0; machine < workload.after; ++machine)
        lengths(job, machine) = random.between(length, 2 * length);
    }
    instance.set_lengths(lengths);
  }
};

}  // namespace bench
