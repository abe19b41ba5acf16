// The command's test has the wording. These are the cases on either side of each warning.
#include "resched/model/warnings.hpp"

#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;
using namespace testing;
using WarningKinds = std::vector<Warning::Kind>;

WarningKinds kinds_of(const std::vector<Warning>& warnings) {
  WarningKinds kinds(warnings.size());
  std::ranges::transform(warnings, kinds.begin(), &Warning::kind);
  return kinds;
}

TEST_CASE(
    "a capacity that is missing or misspelt gets a warning, and one that is unused does not") {
  using enum Warning::Kind;
  auto instance = placed(2, {1, 1}, {0, 1});
  instance.set_demand("j0", {{"cpu", 1}, {"memory", 1}});
  instance.set_capacity("m0", {{"cpu", 4}, {"memory", 4}});
  const auto with = [&](const ByResource& capacity) {
    instance.set_capacity("m1", capacity);
    return kinds_of(warnings_about(instance, Objective::utilization));
  };
  CHECK(with({{"cpu", 4}, {"memory", 4}, {"gpu", 1}}).empty());
  CHECK(with({{"cpu", 4}, {"memroy", 4}}) == WarningKinds{no_limit, misspelt_resource});
  CHECK(with({{"CPU", 4}, {"memory", 4}}) == WarningKinds{misspelt_resource, no_limit});
  CHECK(with({}) == WarningKinds{no_limit});
  CHECK(warnings_about(instance, Objective::utilization).at(0).machines ==
        std::vector{MachineId{1}});
  instance.remove_machine("m1");
  CHECK(with({}).empty());
}

TEST_CASE("a spread without groups, and leaders without any, have nothing to do") {
  auto instance = placed(1, {1}, {0});
  instance.set_spread({{"rack"}});
  const auto count = [&] {
    return warnings_about(instance, Objective::makespan, {.even_leaders = true}).size();
  };
  CHECK(count() == 2);
  instance.set_group("j0", "g");
  instance.set_leaders({JobId{0}});
  CHECK(count() == 0);
}

TEST_CASE("machines are barred from their share until a pool sets them apart") {
  auto instance = placed(3, {1, 1}, {0, 0});
  const auto barred = [&] {
    const std::vector<Warning> found = warnings_about(instance, Objective::imbalance);
    return found.empty() ? std::vector<MachineId>() : found.at(0).machines;
  };
  instance.set_allowed("j0", {{"m0", "m1"}});
  CHECK(barred().empty());
  instance.close_machine("m2");
  CHECK(barred() == std::vector{MachineId{2}});
  instance.set_allowed("j1", {{"m0", "m2"}});
  CHECK(barred() == std::vector{MachineId{2}});
  for (const char* id : {"m0", "m1", "m2"})
    instance.set_labels(id, {{"use", id[1] == '2' ? "x" : "y"}});
  instance.set_within("use");
  CHECK(barred().empty());
}

TEST_CASE("a plan gets a warning only where it gathers more copies than before and than need be") {
  auto instance = placed(5, {1, 1, 1}, {0, 1, 2});
  for (const char* job : {"j0", "j1", "j2"}) instance.set_group(job, "g");
  const auto gathered = [&](const std::string& label, const std::string& values) {
    for (int machine = 0; machine < 5; ++machine)
      instance.set_labels(name("m", machine), {{label, values.substr(machine, 1)}});
    return !warnings_about(instance, Schedule{{{JobId{0}}, {JobId{1}}, {}, {JobId{2}}}}).empty();
  };
  CHECK(gathered("rack", "abcaa"));
  CHECK(gathered("topology.kubernetes.io/zone", "aabab"));
  CHECK(!gathered("rack", "abcca"));
  CHECK(!gathered("rack", "abbaa"));
  CHECK(!gathered("rack", "aaaab"));
  CHECK(!gathered("disk", "abcaa"));
}

}  // namespace
