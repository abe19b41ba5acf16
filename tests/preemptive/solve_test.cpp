#include "resched/preemptive/solve.hpp"

#include <map>

#include "resched/preemptive/formulation.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

Instance<> arrivals(Int length, const std::vector<Int>& speeds, const std::vector<Int>& releases) {
  Instance<> instance;
  for (const Int speed : speeds)
    instance.add_machine({.id = name("m", std::ssize(instance.machines())), .speed = speed});
  for (int job = 0; job < std::ssize(releases); ++job)
    instance.add_job({.id = name("j", job), .length = length, .release = releases[job]});
  return instance;
}

Instance<> random_arrivals(int seed, int jobs) {
  Random random(seed);
  std::vector<Int> speeds(1 + random.below(4));
  for (Int& speed : speeds) speed = random.between(1, 6);
  std::vector<Int> releases(jobs);
  const Int last = random.between(0, Int{5} * jobs);
  for (Int& release : releases) release = 3 + random.between(0, last);
  return arrivals(random.between(1, 40), speeds, releases);
}

/// The sum of completion times; -1 if the timetable breaks a rule.
double flow_of(const Instance<>& instance, const Timetable& timetable) {
  std::map<JobId, std::pair<double, double>> progress;  // Work, and the last end.
  for (const Piece& piece : timetable.pieces) {
    if (piece.end - piece.start < 1e-10 ||
        piece.start < static_cast<double>(instance.release(piece.job)) - 1e-9)
      return -1;
    for (const Piece& other : timetable.pieces) {
      const bool same_job = other.job == piece.job;
      const bool same_machine = other.machine == piece.machine;
      if (&other != &piece && (same_job || same_machine) && other.start < piece.end &&
          piece.start < other.end)
        return -1;
      if (same_job && same_machine && other.start == piece.end) return -1;
    }
    progress[piece.job] = {
        progress[piece.job].first +
            (piece.end - piece.start) * instance.machine(piece.machine).speed.to_double(),
        std::max(progress[piece.job].second, piece.end)};
  }
  double flow = 0;
  for (const JobId job : instance.jobs()) {
    if (progress[job].first != Approx(instance.length(job, {})).epsilon(1e-7)) return -1;
    flow += progress[job].second;
  }
  return flow;
}

}  // namespace

TEST_CASE("both formulations give the value of KW's example") {
  const auto instance = arrivals(10, {1, 1, 2}, {0, 0, 0, 0, 0, 11, 11, 18, 18, 22, 27});
  for (const Timetable& timetable :
       {preemptive::solve(instance), preemptive::solve_formulation(instance)}) {
    CHECK(timetable.status == Status::optimal);
    CHECK(flow_of(instance, timetable) == Approx(196.54296875).epsilon(1e-10));
    CHECK(timetable.value_bound == Approx(196.54296875).epsilon(1e-10));
  }
}

TEST_CASE("column generation agrees with the paper's program") {
  int beats_first_come = 0;
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 16; ++seed) {
    const auto instance = random_arrivals(seed, 1 + seed % 8);
    const preemptive::Formulation written = preemptive::formulate(instance);
    const double wanted = lp::simplex(written.program).objective + written.constant;
    const Timetable timetable = preemptive::solve(instance);
    CAPTURE(seed);
    CHECK(timetable.status == Status::optimal);
    CHECK(flow_of(instance, timetable) == Approx(wanted).epsilon(1e-8));
    const StopSource stop;
    stop.request_stop();
    const Timetable first_come = preemptive::solve(instance, {.stop = stop.get_token()});
    CHECK(flow_of(instance, first_come) == Approx(first_come.value));
    CHECK(first_come.value_bound <= wanted + 1e-7);
    beats_first_come += first_come.value > wanted + 1e-6 ? 1 : 0;
  }
  CHECK(beats_first_come > 0);  // Passing jobs from slow to fast is not optimal.
}

TEST_CASE("long timetables are valid and proven") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 200; ++seed) {
    const auto instance = random_arrivals(seed, 80);
    const Timetable timetable = preemptive::solve(instance);
    CAPTURE(seed);
    CHECK(flow_of(instance, timetable) == Approx(timetable.value_bound).epsilon(1e-7));
  }
}

TEST_CASE("correction: one job cannot use two machines at once") {
  // KW's network would find a work of 3 for it within a time of 1.
  CHECK(detail::IntervalWork({0, 5}, {2.0 / 3, 6}, {1, 0.5}).solve() == Approx(1.0 / 3));
  CHECK(preemptive::solve(arrivals(3, {1, 2}, {0})).value == Approx(1.5));
}

TEST_CASE("preemptive refuses what it cannot do, and copes with nothing to do") {
  auto instance = arrivals(2, {1}, {0, 1});
  instance.resize_job("j1", 3);
  CHECK(mentions(error_of<Unsupported>([&] { preemptive::solve(instance); }), "NP-hard"));
  CHECK(preemptive::solve(arrivals(0, {1}, {2, 3})).value == 5);
  CHECK(preemptive::solve(arrivals(1, {1}, {})).status == Status::optimal);
  CHECK(preemptive::solve(arrivals(1, {}, {0})).status == Status::infeasible);
}

TEST_CASE("a solution in which a job pauses is replaced by one that is a timetable") {
  // About one in fifty of these first comes out with a pause.
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 4; ++seed) {
    const auto instance = random_arrivals(seed, 14);
    const Timetable timetable = preemptive::solve(instance);
    CAPTURE(seed);
    CHECK(flow_of(instance, timetable) == Approx(timetable.value_bound).epsilon(1e-7));
  }
}
