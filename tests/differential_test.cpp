// Every algorithm and goal against brute force, on problems that mix all the model's fields, the
// placement rules, stated rules, measures and waves among them.
// RESCHED_CASES and RESCHED_FIRST_SEED make a longer run, or replay one case.
#include <array>
#include <map>
#include <optional>

#include "resched/audit/waves.hpp"
#include "resched/frontier.hpp"
#include "resched/solve.hpp"
#include "support/abilities.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"
#include "support/judge.hpp"
#include "support/parts.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Closed and idle machines change no schedule, but their speeds have no usable common multiple.
template <class T>
void add_ballast(Instance<T, T>& instance) {
  for (const int speed : {103, 107, 109, 113, 131, 137, 139, 149, 151})
    instance.add_machine({.id = name("x", speed),
                          .speed = Number::fraction(speed, 100),
                          .closed = true,
                          .labels = instance.machine({}).labels});
}

template <class T>
Instance<T, T> instance_of(const Case& drawn, const Number& unit, Rounded rounded) {
  auto instance = drawn.instance<T>(unit);
  if (rounded == Rounded::speeds || rounded == Rounded::lengths) add_ballast(instance);
  if (rounded >= Rounded::demands) {
    const Number fine = Number::parse("1.00000000000000000000001").value();
    instance.add_machine({.id = "x", .closed = true, .labels = instance.machine({}).labels});
    ByResource capacity;
    for (const std::string& resource : instance.resources()) capacity.emplace_back(resource, fine);
    rounded == Rounded::demands ? instance.set_capacity("x", capacity)
                                : instance.set_upkeep("x", fine);
  }
  return instance;
}

/// In turn the best schedule for another goal, and any placement, which is seldom valid.
template <class T>
std::optional<Schedule> draw_start(int seed, const Instance<T, T>& instance, const Case& drawn,
                                   const Question& question) {
  Random random(seed);
  if (random.below(3) > 0) return std::nullopt;
  if (random.below(3) > 0) {
    const Goal other{.least_budget = random.below(3) == 0, .waves = question.waves};
    const Result result = solve(instance, question.objective, other, {.threads = 1});
    if (result.has_schedule()) return result.schedule;
  }
  Schedule any{std::vector<std::vector<JobId>>(drawn.machines.size())};
  for (const JobId job : instance.jobs())
    any.queues[random.below(static_cast<int>(any.queues.size()))].push_back(job);
  return any;
}

std::vector<int> waves_by_job(const Case& drawn, const Result& result) {
  std::vector<int> waves(drawn.jobs.size());
  for (std::size_t move = 0; move < result.moves.size(); ++move)
    waves[index_of(result.moves[move].job)] = result.waves[move];
  return waves;
}

/// Gives whether the numbers were rounded.
template <class T>
bool check_algorithms(int seed, const Number& unit, bool large = false,
                      Rounded rounded = Rounded::nothing, Extra extra = Extra::nothing,
                      Preferences preferences = {}) {
  Random random(seed);
  const auto [drawn, question] = draw_both(seed, random, large, rounded, extra, preferences);
  const bool in_waves = question.waves.has_value();
  const Judge judge(drawn, question, unit, rounded);
  const auto instance = instance_of<T>(drawn, unit, rounded);
  const std::optional<Schedule> start = draw_start(seed, instance, drawn, question);
  const bool has_ballast = rounded == Rounded::speeds || rounded == Rounded::lengths;
  for (const auto& label : algorithm_names) {
    const Ability able = Ability::of(label);
    const bool lacks = able.lacks(drawn, question.objective, judge.goal());
    const Algorithm algorithm = algorithm_named(label).value();
    // These two run long whatever the size.
    if ((algorithm == Algorithm::genetic || algorithm == Algorithm::local_search) &&
        random.below(16) > 0)
      continue;
    try {
      Options options{.threads = 1, .start = start};
      // Under a time limit, flow time starts from a quick plan.
      // These problems are proven long before.
      if (algorithm == Algorithm::automatic && question.objective == Objective::flow_time &&
          seed / 4 % 2 == 0)
        options.time_limit = std::chrono::minutes(1);
      const Result result = solve(instance, question.objective, judge.goal(), options, algorithm);
      std::string fault = judge.fault(result, algorithm);
      if (result.has_schedule()) {
        const Evaluation found = evaluate(instance, result.schedule);
        if (!found.valid() || found.value(question.objective) != result.value)
          fault = "the evaluator disagrees";
      }
      if (start && judge.prefers(*start, result)) fault = "worse than its start";
      if (lacks && result.has_schedule() && !drawn.jobs.empty()) fault = "not refused";
      if (in_waves && fault.empty())
        fault = result.waves.size() != result.moves.size()
                    ? "a move has no wave"
                    : detail::WaveAudit<T, T>(instance, question.waves, instance.spread_kept())
                          .first_unsafe(result.moves, result.waves)
                          .value_or("");
      if (in_waves && fault.empty() &&
          !drawn.stated.keeps_pace(drawn.rules, waves_by_job(drawn, result)))
        fault = "too fast";
      if (!fault.empty())
        FAIL_CHECK("seed " << seed << ", " << name_of(question.objective) << ", " << label << ": "
                           << fault);
    } catch (const Unsupported& refusal) {
      const bool has_cause = lacks || able.may_object(drawn, has_ballast ? closed | speeds : 0U);
      if (!has_cause || !mentions(refusal.what(), "; use "))
        FAIL_CHECK("seed " << seed << ": " << refusal.what());
    }
  }
  return detail::lower_with_rules(instance, question.objective).problem.rounding.any();
}

/// So many copies of a case, each confined to its own machines. Its best outcomes are those of the
/// case, at so many times the cost.
Case copies_of(const Case& one, int count) {
  Case all{{}, {}, one.fields | allowed};
  all.rules = one.rules;
  all.rules.machines.clear();
  all.rules.jobs.clear();
  const int width = static_cast<int>(one.machines.size());
  const auto widened = [&](const auto& row) {
    auto whole = row;
    for (int copy = 1; copy < count; ++copy) whole.insert(whole.end(), row.begin(), row.end());
    return whole;
  };
  all.machines = widened(one.machines);
  all.rules.machines = widened(one.rules.machines);
  for (int copy = 0; copy < count; ++copy) {
    const auto shifted = [&](int number, int step) {
      return number < 0 ? -1 : number + copy * step;
    };
    for (const Case::Job& job : one.jobs) {
      std::vector<bool> listed(all.machines.size());
      std::copy(job.listed.begin(), job.listed.end(), listed.begin() + shifted(0, width));
      all.jobs.push_back({shifted(job.home, width), widened(job.length), widened(job.price),
                          widened(job.extension), listed, job.pinned, job.remaining});
    }
    for (const Rules::Job& job : one.rules.jobs)
      all.rules.jobs.push_back({shifted(job.home, width), widened(job.length), job.demand,
                                shifted(job.group, 3), shifted(job.together, 2)});
  }
  return all;
}

struct PartTrial {
  int copies;
  PartNames parts;
  std::map<std::string, Int> gains{};
};

/// Runs each trial on one drawn case, and adds to its gains.
void check_parts(int seed, std::vector<PartTrial>& trials, Extra extra = Extra::nothing,
                 bool states_rules = false, Int longest = 30) {
  Random random(seed);
  const bool sums = extra != Extra::nothing || states_rules;
  const bool has_rules = seed % 2 == 0 || sums;
  const unsigned fields = has_rules ? Case::any_fields(random) & (job_prices | fresh)
                                    : Case::any_fields(random) | matrix;
  Case one = Case::draw(random, fields, 7, 4, longest);
  if (has_rules) one.draw_rules(random);
  if (extra == Extra::measures) one.draw_evenness(random);
  if (extra == Extra::upkeep) one.draw_upkeep(random);
  if (states_rules) one.draw_stated(random, true);
  Question question = draw_question(random, one);
  while (question.objective == Objective::flow_time) question = draw_question(random, one);
  const std::vector<Outcome> single = one.outcomes(question.objective);
  for (auto& [copies, parts, gains] : trials) {
    Question scaled = question;
    if (scaled.budget) *scaled.budget *= copies;
    std::vector<Outcome> outcomes = single;
    for (Outcome& outcome : outcomes)
      outcome = {outcome.value, outcome.cost * copies, outcome.moves * copies};
    const Case all = sums ? one : copies_of(one, copies);
    const Judge judge(all, scaled, 1, Rounded::nothing, outcomes);
    const int thrift = sums ? 1000 : 20 * copies;
    const Result result = solve_by_parts(all.instance(), scaled.objective, judge.goal(),
                                         {.threads = 1}, parts, thrift);
    const std::string fault = judge.fault(result, Algorithm::local_search);
    if (!fault.empty()) FAIL_CHECK("seed " << seed << ", " << parts.back() << ": " << fault);
    for (const PartStatistics& part : result.statistics)
      gains[part.name] += part.better_plans + part.better_bounds;
  }
}

}  // namespace

TEST_CASE("each part of the placement search gains, and claims nothing untrue", "[differential]") {
  std::vector<PartTrial> trials{{6, {"volume", "shedding", "repacking"}},
                                {6, {"exchanges"}},
                                {6, {"ejection chains"}},
                                {6, {"lp rounding", "large neighbourhoods"}},
                                {3, {"configuration lp"}},
                                {3, {"lagrangian"}},
                                {2, {"tree"}},
                                {2, {"conflict tree"}}};
  for (int seed = 0; seed < std::max(60, setting("RESCHED_CASES", 2000) / 30); ++seed)
    check_parts(seed, trials);
  // These two values add up over copies, so their best outcomes would be mixes.
  std::vector<PartTrial> even_trials{{1, {"volume", "sweeps"}},
                                     {1, {"annealing"}},
                                     {1, {"band prices"}},
                                     {1, {"sweeps", "band prices"}},
                                     {1, {"subsets"}}};
  // Band prices gain on few small cases, so a short run needs as many as a usual one.
  for (int seed = 0; seed < std::max(250, setting("RESCHED_CASES", 2000) / 8); ++seed)
    check_parts(seed, even_trials, Extra::measures);
  std::vector<PartTrial> upkeep_trials{{1, {"shedding"}},
                                       {1, {"draining"}},
                                       {1, {"configuration lp"}},
                                       {1, {"pattern dive"}},
                                       {1, {"subsets"}}};
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 8; ++seed)
    check_parts(seed, upkeep_trials, Extra::upkeep);
  std::vector<PartTrial> stated_trials{{1, {"rule annealing"}}};
  for (int seed = 0; seed < std::max(100, setting("RESCHED_CASES", 2000) / 8); ++seed)
    check_parts(seed, stated_trials, Extra::nothing, true);
  trials.insert(trials.end(), stated_trials.begin(), stated_trials.end());
  trials.insert(trials.end(), upkeep_trials.begin(), upkeep_trials.end());
  trials.insert(trials.end(), even_trials.begin(), even_trials.end());
  for (PartTrial& trial : trials) {
    for (const std::string_view part : trial.parts) {
      CAPTURE(part);
      CHECK(trial.gains[std::string(part)] > 0);
    }
  }
}

TEST_CASE("the tree takes jobs for alike only if they are", "[differential]") {
  std::vector<PartTrial> trials{{1, {"tree"}}};
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 4; ++seed) {
    const Extra extra = std::array{Extra::nothing, Extra::measures, Extra::upkeep}.at(seed % 3);
    check_parts(seed, trials, extra, seed % 5 == 0, 1 + seed / 6 % 2);
  }
  CHECK(trials.front().gains["tree"] > 0);
}

TEST_CASE("the search of many machines in several resources claims nothing untrue",
          "[differential]") {
  // Beyond 128 machines, ejection chains take the place of repacking and exchanges.
  std::vector<PartTrial> trials{
      {40, {"volume", "shedding", "repacking", "exchanges", "ejection chains"}}};
  for (int seed = 0; seed < std::max(20, setting("RESCHED_CASES", 2000) / 50); seed += 2)
    check_parts(seed, trials);
  CHECK(trials.front().gains["ejection chains"] > 0);
}

TEST_CASE("every algorithm is feasible, has true bounds and deserves its status",
          "[differential]") {
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000); ++seed) {
    if (seed % 4 == 0) REQUIRE_NOTHROW(check_algorithms<std::int32_t>(seed, 1));
    if (seed % 4 == 1) REQUIRE_NOTHROW(check_algorithms<std::int64_t>(seed, 1));
    if (seed % 4 == 2) REQUIRE_NOTHROW(check_algorithms<double>(seed, 0.1));
    if (seed % 4 == 3) REQUIRE_NOTHROW(check_algorithms<std::int64_t>(seed, 1, true));
  }
}

TEST_CASE("so it is with measures, pools and the imbalance", "[differential]") {
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 2; ++seed) {
    const Rounded rounded = seed % 16 == 2 ? Rounded::prices : Rounded::nothing;
    if (seed % 2 == 0)
      REQUIRE_NOTHROW(check_algorithms<Number>(seed, 0.1, false, rounded, Extra::measures));
    if (seed % 2 == 1)
      REQUIRE_NOTHROW(
          check_algorithms<std::int64_t>(seed, 1, seed % 8 == 1, rounded, Extra::measures));
  }
}

TEST_CASE("so it is with the fewest machines", "[differential]") {
  constexpr std::array roundings = {Rounded::prices, Rounded::demands, Rounded::upkeep};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 2; ++seed) {
    const Rounded rounded = seed % 10 == 2 ? roundings.at(seed % 3) : Rounded::nothing;
    const Number unit = rounded >= Rounded::demands ? Number(1) / 3 : 0.1;
    if (seed % 2 == 0)
      REQUIRE_NOTHROW(check_algorithms<Number>(seed, unit, false, rounded, Extra::upkeep));
    if (seed % 2 == 1)
      REQUIRE_NOTHROW(
          check_algorithms<std::int64_t>(seed, 1, seed % 8 == 1, rounded, Extra::upkeep));
  }
}

TEST_CASE("so it is with releases", "[differential]") {
  constexpr std::array roundings = {Rounded::speeds, Rounded::lengths, Rounded::prices};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 4; ++seed) {
    const Rounded rounded = seed % 4 == 0 ? roundings.at(seed % 3) : Rounded::nothing;
    const Number unit = rounded == Rounded::speeds ? 1 : 0.1;
    if (seed % 2 == 0)
      REQUIRE_NOTHROW(check_algorithms<Number>(seed, unit, false, rounded, Extra::releases));
    if (seed % 2 == 1)
      REQUIRE_NOTHROW(
          check_algorithms<std::int64_t>(seed, 1, seed % 8 == 1, rounded, Extra::releases));
  }
}

TEST_CASE("so it is with stated rules of every kind, and a user's own", "[differential]") {
  constexpr std::array extras = {Extra::nothing, Extra::nothing, Extra::nothing, Extra::measures,
                                 Extra::upkeep};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 2; ++seed) {
    const Rounded rounded = seed % 22 == 2 ? Rounded::prices : Rounded::nothing;
    const Preferences preferences{.rules = true, .cost_weight = seed % 7 == 0};
    CAPTURE(seed);
    if (seed % 2 == 0)
      REQUIRE_NOTHROW(
          check_algorithms<Number>(seed, 0.1, false, rounded, extras.at(seed % 5), preferences));
    if (seed % 2 == 1)
      REQUIRE_NOTHROW(check_algorithms<std::int64_t>(seed, 1, false, rounded, extras.at(seed % 5),
                                                     preferences));
  }
}

TEST_CASE("so it is with a failover", "[differential]") {
  constexpr std::array extras = {Extra::nothing, Extra::upkeep, Extra::nothing, Extra::measures,
                                 Extra::upkeep};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 2; ++seed) {
    const Preferences preferences{
        .rules = seed % 3 == 0, .cost_weight = seed % 11 == 0, .failover = true};
    CAPTURE(seed);
    REQUIRE_NOTHROW(check_algorithms<Number>(seed, 0.1, false, Rounded::nothing,
                                             extras.at(seed % 5), preferences));
  }
}

TEST_CASE("so it is with a cost weight, for every objective", "[differential]") {
  constexpr std::array extras = {Extra::nothing, Extra::nothing, Extra::releases, Extra::measures,
                                 Extra::upkeep};
  constexpr std::array roundings = {Rounded::speeds, Rounded::lengths, Rounded::prices};
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 4; ++seed) {
    const Extra extra = extras.at(seed % 5);
    const Rounded rounded =
        extra == Extra::nothing && seed % 7 == 0 ? roundings.at(seed % 3) : Rounded::nothing;
    CAPTURE(seed);
    REQUIRE_NOTHROW(check_algorithms<Number>(seed, rounded == Rounded::speeds ? 1 : 0.1, false,
                                             rounded, extra, {.cost_weight = true}));
  }
}

TEST_CASE("the frontier of a small problem is complete and exact", "[differential]") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 8; ++seed) {
    Random random(seed);
    Case drawn = draw_case(random);
    if (seed % 3 == 0 || seed % 5 < 2) drawn.draw_rules(random, seed % 3 != 1);
    if (!drawn.rules.any() && seed % 5 == 2) drawn.draw_releases(random);
    if (seed % 5 == 0) drawn.draw_evenness(random);
    if (seed % 5 == 1) drawn.draw_upkeep(random);
    if (drawn.rules.any() && seed % 7 < 3) drawn.draw_stated(random, true);
    drawn.rules.in_waves = seed % 6 == 0;
    drawn.rules.keep_spread = seed / 6 % 2 == 0;
    const std::optional<int> waves = drawn.rules.in_waves ? std::optional(1) : std::nullopt;
    const Objective objective = draw_objective(random, drawn);
    Int parts = objective == Objective::utilization ? utilization_parts : twelfths;
    if (objective == Objective::imbalance) parts = imbalance_parts;
    if (objective == Objective::machines || objective == Objective::penalty) parts = 1;
    std::vector<std::pair<Number, Number>> wanted;
    for (const Outcome& outcome : drawn.outcomes(objective)) {
      if (wanted.empty() || outcome.cost < wanted.front().first)
        wanted.emplace(wanted.begin(), outcome.cost, Number(outcome.value) / parts);
    }
    const Frontier found = frontier(drawn.instance(), objective, 2, {.threads = 1}, waves);
    std::vector<std::pair<Number, Number>> got;
    got.reserve(found.points.size());
    for (const Result& point : found.points) got.emplace_back(point.cost, point.value);
    CAPTURE(seed);
    CHECK(got == wanted);
    CHECK(found.complete == !wanted.empty());
  }
}

TEST_CASE("no claim is untrue where speeds, lengths, prices or demands are rounded",
          "[differential]") {
  const auto rounded =
      GENERATE(Rounded::speeds, Rounded::lengths, Rounded::prices, Rounded::demands);
  const Number unit =
      rounded == Rounded::demands ? Number(1) / 3 : (rounded == Rounded::speeds ? 1 : 0.1);
  const int first = setting("RESCHED_FIRST_SEED", 0);
  const int cases = setting("RESCHED_CASES", 2000) / 4;
  CAPTURE(static_cast<int>(rounded));
  int reached = 0;
  for (int seed = first; seed < first + cases; ++seed)
    reached += check_algorithms<Number>(seed, unit, false, rounded) ? 1 : 0;
  CHECK(reached >= cases / 8);
}

TEST_CASE("lp-rounding keeps a budget that is finer than the LP's tolerance") {
  CHECK_FALSE(check_algorithms<std::int64_t>(59'179, 1, true));
}

TEST_CASE("rounded speeds break no tie between resuming and restarting") {
  for (const int seed : {13'191, 15'741, 117'613, 119'126})
    CHECK(check_algorithms<Number>(seed, 1, false, Rounded::speeds));
}

TEST_CASE("a frontier of rounded numbers has true points and bounds", "[differential]") {
  const auto rounded = GENERATE(Rounded::speeds, Rounded::lengths, Rounded::prices);
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 16; ++seed) {
    Random random(seed);
    Case drawn = draw_case(random);
    roughen(random, drawn, rounded);
    const Objective objective = seed % 2 == 0 ? Objective::flow_time : Objective::makespan;
    const Number unit = rounded == Rounded::speeds ? 1 : 0.1;
    std::vector<std::pair<Int, Int>> wanted;
    for (const Outcome& outcome : drawn.outcomes(objective)) {
      if (wanted.empty() || outcome.cost < wanted.front().first)
        wanted.emplace(wanted.begin(), outcome.cost, outcome.value);
    }
    const Frontier found =
        frontier(instance_of<Number>(drawn, unit, rounded), objective, 2, {.threads = 1});
    CAPTURE(seed, static_cast<int>(rounded));
    std::vector<std::pair<Int, Int>> got;
    for (const Result& point : found.points) {
      const Outcome outcome = drawn.outcome_of(point.schedule, objective);
      CHECK(
          (got.empty() || (outcome.cost > got.back().first && outcome.value < got.back().second)));
      got.emplace_back(outcome.cost, outcome.value);
      CHECK(Judge(drawn, {objective, outcome.cost}, unit, rounded)
                .fault(point, Algorithm::genetic)
                .empty());
    }
    if (found.complete || rounded == Rounded::speeds) CHECK(got == wanted);
    if (!wanted.empty()) CHECK(got.at(0).first == wanted.front().first);
  }
}
