// A stored plan beside a listing that was taken later.
#include <sstream>

#include "resched/amend.hpp"
#include "resched/io/reader.hpp"
#include "support/catch.hpp"
#include "support/reading.hpp"

namespace {

using namespace resched;

io::FileProblem later_problem(const std::string& text, const io::Plan& plan,
                              const io::Flags& flags = {}) {
  io::ProblemReader reader(flags, Objective::makespan);
  reader.follow(plan);
  std::istringstream in(text);
  reader.read_problem(in);
  return std::move(reader).finish();
}

/// "job from>to wave, ...", for a plan that has to be valid.
std::string moves_left(const io::FileProblem& problem, const io::Plan& plan) {
  const io::Plan rest = problem.rest_of(plan);
  const Evaluation found = io::verify(problem.instance, rest);
  if (!found.valid()) return "broken: " + found.violations.front();
  std::ostringstream out;
  for (std::size_t move = 0; move < rest.moves.value().size(); ++move)
    out << (*rest.moves)[move].job << ' ' << (*rest.moves)[move].from << '>'
        << (*rest.moves)[move].to << ' ' << rest.waves.at(move) << ',';
  return out.str();
}

std::string partition_on(const std::string& brokers) {
  return R"({"version": 1, "partitions": [{"topic": "t", "partition": 0, "replicas": [)" + brokers +
         "]}]}";
}

/// The primary and two replicas of one shard.
std::string shard_on(const std::string& primary, const std::string& one, const std::string& other) {
  return "index shard prirep state store node\nlogs 0 p STARTED 1gb " + primary +
         "\nlogs 0 r STARTED 1gb " + one + "\nlogs 0 r STARTED 1gb " + other + "\n";
}

}  // namespace

TEST_CASE("a copy is found again after its name has passed to another") {
  const io::Plan plan{.schedule = {{"1", {"t-0@2"}}, {"2", {}}, {"3", {"t-0@1"}}},
                      .moves = {{{"t-0@1", "1", "3"}, {"t-0@2", "2", "1"}}},
                      .waves = {1, 2},
                      .flags = {"--machines=1,2,3"}};
  const auto left = [&](const std::string& brokers) {
    return moves_left(later_problem(partition_on(brokers), plan, {.machines = "1,2,3"}), plan);
  };
  CHECK(left("1, 2") == "t-0@1 1>3 1,t-0@2 2>1 2,");
  CHECK(left("3, 2") == "t-0@2 2>1 2,");
  CHECK(left("3, 1").empty());
}

TEST_CASE("replicas that are numbered anew keep their moves and their pins") {
  const io::Plan plan{.schedule = {{"a", {}},
                                   {"b", {"logs/0/r2"}},
                                   {"c", {}},
                                   {"d", {"logs/0/r1"}},
                                   {"e", {"logs/0/p"}}},
                      .moves = {{{"logs/0/r1", "a", "d"}, {"logs/0/p", "c", "e"}}},
                      .waves = {1, 2},
                      .flags = {"--add-machines=d,e", "--pin=logs/0/r2", "--remove-machines=a"}};
  const io::Flags flags{.add_machines = "d,e", .remove_machines = "a", .pin = {"logs/0/r2"}};
  const io::FileProblem later = later_problem(shard_on("c", "b", "d"), plan, flags);
  CHECK(moves_left(later, plan) == "logs/0/p c>e 2,");
  CHECK(later.pins() == std::vector<std::string>(1, "logs/0/r1"));
  // A replica has become the primary.
  CHECK(moves_left(later_problem(shard_on("d", "b", "c"), plan, flags), plan) ==
        "logs/0/r2 c>e 2,");

  std::string warnings;
  io::Flags heard = flags;
  heard.pin.clear();
  heard.on_warning = [&](const std::string& text) { warnings += text; };
  io::FileProblem strayed = later_problem(shard_on("c", "d", "f"), plan, heard);
  CHECK(mentions(moves_left(strayed, plan), "broken"));
  CHECK(mentions(warnings, "moved, but not by the plan: 'logs/0/r2'"));
  const EarlierPlan earlier = strayed.earlier_plan(plan, Objective::makespan);
  const Result mended = amend(strayed.instance, earlier, Objective::makespan);
  CHECK((mended.amended.value().empty() && mended.moves.size() == 1));
}

TEST_CASE("jobs that have come stay, and those that have gone take their moves along") {
  const io::Plan plan{.schedule = {{"a", {"x"}}, {"b", {"y", "z"}}, {"lost", {"w"}}},
                      .moves = {{{"y", "a", "b"}, {"z", "a", "b"}, {"w", "a", "lost"}}},
                      .waves = {1, 2, 3}};
  CHECK(moves_left(later_problem("id,length,machine\nx,1,a\nz,1,a\nnew,1,b\n", plan), plan) ==
        "z a>b 2,");
  io::FileProblem later = later_problem("id,length,machine\nx,1,a\ny,1,b\nz,1,a\nw,1,a\n", plan);
  CHECK(mentions(moves_left(later, plan), "unknown machine 'lost'"));
  const EarlierPlan earlier = later.earlier_plan(plan, Objective::makespan);
  const Result mended = amend(later.instance, earlier, Objective::makespan);
  CHECK((mended.value == 2 && later.instance.name(mended.amended.value().at(0)) == "w"));
  CHECK_THROWS_AS(
      later_problem("id,length,machine\nq,1,a\n", plan).earlier_plan(plan, Objective::makespan),
      InvalidInput);
}
