// Each field of the model by itself and in pairs, beside the plain problem.
#include "fields.hpp"

#include "peers/apart.hpp"

namespace bench {
namespace {

constexpr double steep = 100;    // A ratio above this is a cliff.
constexpr double give_up = 300;  // A solve is given up at this ratio.

struct Timing {
  double seconds = HUGE_VAL;
  bool proven = false;
};

struct Trial {
  std::string name;
  double ratio;  ///< Infinite if it was given up.
  bool proven;
};

class FieldSurvey {
 public:
  FieldSurvey(resched::Objective objective, int jobs)
      : objective_(objective), workload_{jobs, jobs / 200, jobs / 200 * 11 / 10, log_normal} {
    if (objective != flow_time) goal_.epsilon = 0.01;
    const Instance<> instance = Mix{workload_}.make();
    std::vector<double> times(9);
    for (double& time : times) time = timed(instance, 60).seconds;
    std::sort(times.begin(), times.end());
    plain_ = times[times.size() / 2];
  }

  void run(Report& report, const std::string& title) const {
    const int fields = objective_ == flow_time ? static_cast<int>(Field::capacity)
                                               : static_cast<int>(field_names.size());
    std::vector<Trial> singles;
    std::vector<Field> gentle;
    for (int number = 0; number < fields; ++number) {
      singles.push_back(trial({Field{number}}));
      if (singles.back().ratio <= steep) gentle.push_back(Field{number});
    }
    std::vector<Trial> pairs;
    for (std::size_t first = 0; first < gentle.size(); ++first) {
      for (std::size_t second = first + 1; second < gentle.size(); ++second)
        pairs.push_back(trial({gentle[first], gentle[second]}));
    }
    report.set_time(plain_);
    report.add(title + ": plain", duration(plain_));
    report.add("… the slowest fields", slowest(singles));
    report.add("… the slowest of " + std::to_string(pairs.size()) + " pairs", slowest(pairs));
  }

 private:
  /// In a process of its own, since a time limit would change how it searches.
  [[nodiscard]] Timing timed(const Instance<>& instance, double limit) const {
    const std::optional<Timing> timing = run_apart(limit, [&] {
      const resched::Result result = solve(instance, objective_, goal_, {.threads = 1});
      return Timing{result.seconds, result.status == resched::Status::optimal ||
                                        result.status == resched::Status::guaranteed};
    });
    return timing.value_or(Timing{});
  }

  [[nodiscard]] Trial trial(const std::vector<Field>& fields) const {
    const std::string name =
        name_of(fields.front()) + (fields.size() > 1 ? " + " + name_of(fields.back()) : "");
    const Timing timing = timed(Mix{workload_, fields}.make(), give_up * plain_);
    return {name, timing.seconds / plain_, timing.proven};
  }

  /// Every cliff, and the next few.
  static std::string slowest(std::vector<Trial> trials) {
    std::stable_sort(trials.begin(), trials.end(), [](const Trial& left, const Trial& right) {
      return left.ratio > right.ratio;
    });
    std::string text;
    int others = 3;
    for (const Trial& trial : trials) {
      if (trial.ratio <= steep && others-- <= 0) break;
      text += (text.empty() ? "" : "; ") + trial.name + ": ";
      if (std::isinf(trial.ratio)) {
        text += "given up";
      } else {
        text += figure(trial.ratio) + (trial.proven ? " ×" : " ×, unproven");
      }
    }
    return text;
  }

  resched::Objective objective_;
  Workload workload_;
  resched::Goal goal_;
  double plain_ = 0;
};

}  // namespace

void add_field_rows() {
  for (const int power : {4, 5}) {
    const int jobs = power == 4 ? 10'000 : 100'000;
    const std::string size = name(", 10^", power) + " jobs";
    add_rows(name("fields/flow/", jobs),
             [=](Report& report) { FieldSurvey(flow_time, jobs).run(report, "Flow time" + size); });
    add_rows(name("fields/makespan/", jobs), [=](Report& report) {
      FieldSurvey(makespan, jobs).run(report, "Makespan, ε = 0.01" + size);
    });
  }
}

}  // namespace bench
