// Joins timed tests into classes or files, where only their names show those.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/timings/test_names.hpp"

namespace resched::detail {

class TestBundles {
 public:
  using FileJob = Job<Number, Number>;

  /// `list` may be null.
  TestBundles(io::TimedJobs by, const JobList* list) : by_(by), list_(list) {}

  [[nodiscard]] std::string name_of(const std::string& test) const {
    return job_around(test, by_, list_);
  }

  /// For a job that is to be bundled, since all but its length would be lost.
  static void check(const FileJob& test) {
    const bool has_rules = !test.demand.empty() || !test.group.empty() || !test.together.empty() ||
                           !test.labels.empty();
    const bool has_places = !test.machine.empty() || test.allowed || !test.length_on.empty();
    if (has_rules || has_places || test.cost || test.release != 0 || test.due || test.weight != 1 ||
        !test.family.empty())
      throw InvalidInput("--by is for timings, and job " + cited(test.id) +
                         " has more than a name and a length");
  }

  void add(const std::string& bundle, const Number& length) {
    if (length < 0) throw InvalidInput("job " + cited(bundle) + ": a time is negative");
    const Index number = names_.number_of(bundle);
    lengths_.resize(names_.size());
    lengths_[number] += length;
  }

  [[nodiscard]] MeanLength mean() const {
    MeanLength found;
    for (const Number& length : lengths_) found.add(length);
    return found;
  }

  [[nodiscard]] std::vector<FileJob> jobs() const {
    std::vector<FileJob> made;
    made.reserve(lengths_.size());
    for (Index number = 0; number < names_.size(); ++number)
      made.push_back({.id = names_.name(number), .length = lengths_[number]});
    return made;
  }

 private:
  io::TimedJobs by_;
  const JobList* list_;
  NameIndex names_;
  std::vector<Number> lengths_;
};

}  // namespace resched::detail
