// Surviving the loss of a host or a rack, beside two rules of thumb.
#include "cluster_workloads.hpp"
#include "resched/io/report/refuges.hpp"
#include "resched/model/capacities.hpp"
#include "resched/rules.hpp"

namespace bench {
namespace {

using resched::MachineId;
using resched::Number;
using resched::Objective;
using resched::Result;

constexpr int racks = 5;

Instance<> in_racks(int guests, int hosts, std::uint64_t seed = 1) {
  Instance<> instance = half_empty(guests, hosts, seed);
  for (int host = 0; host < hosts; ++host)
    instance.set_labels(name("h", host), {{"rack", name("r", host % racks)}});
  return instance;
}

/// `label` is empty for the loss of a host.
Instance<> surviving(Instance<> instance, const std::string& label) {
  add_rule(instance, {.kind = resched::RuleKind::failover, .in = label});
  return instance;
}

/// The fewest hosts that hold the total demand after a loss. The larger hosts are larger in every
/// resource, so it takes those first, and from each rack in turn.
int demand_bound(const Instance<>& instance, const std::string& label) {
  const std::vector<std::string> resources = instance.resources();
  std::vector<double> lacking(resources.size());
  for (const resched::JobId job : instance.jobs()) {
    for (std::size_t resource = 0; resource < resources.size(); ++resource)
      lacking[resource] += instance.demand(job, {}, resources[resource]).to_double();
  }
  const int hosts = static_cast<int>(instance.machines().size());
  std::vector<std::vector<double>> rooms(resources.size(), std::vector<double>(hosts));
  int count = 0;
  for (int size = 2; size >= 0; --size) {
    for (int host = size; host < hosts; host += 3) {
      ++count;
      bool suffices = true;
      for (std::size_t resource = 0; resource < resources.size(); ++resource) {
        const double room = resched::detail::value_named(instance.machine(MachineId{host}).capacity,
                                                         resources[resource])
                                ->to_double();
        rooms[resource][label.empty() ? host : host % racks] += room;
        lacking[resource] -= room;
        suffices = suffices && lacking[resource] + std::ranges::max(rooms[resource]) <= 0;
      }
      if (suffices) return count;
    }
  }
  return count;
}

void fewest_hosts(Report& report) {
  for (const int guests : {150, 1500, 15'000}) {
    const Instance<> plain = in_racks(guests, std::max(15, guests / 15));
    const Result free = solve(plain, Objective::machines, {}, within(3));
    for (const std::string label : {"", "rack"}) {
      const Instance<> instance = surviving(plain, label);
      const Result result = solve(instance, Objective::machines, {}, within(3));
      require(evaluate(instance, result.schedule).valid(), "the refuges");
      report.set_time(report.time() + result.seconds);
      report.add(
          std::to_string(guests) + " guests, the loss of a " + (label.empty() ? "host" : label),
          {{"Hosts", result.value.to_string()},
           {"By demand", figure(demand_bound(plain, label))},
           {"Proven", result.value_bound.to_string()},
           {"Moves", result.cost.to_string()},
           {"Without the rule",
            free.value.to_string() + " in " + free.cost.to_string() + " moves"}});
    }
  }
}

void at_scale(Report& report) {
  constexpr int guests = 100'000;
  const Instance<> plain = in_racks(guests, guests / 20);
  const Instance<> instance = surviving(plain, "");
  for (const Objective objective : {Objective::utilization, Objective::machines}) {
    const resched::Goal goal =
        objective == Objective::machines ? resched::Goal() : resched::Goal{.budget = guests / 20};
    const Result free = solve(plain, objective, goal);
    Result result;
    const double bytes = peak_bytes([&] { result = solve(instance, objective, goal); });
    require(evaluate(instance, result.schedule).valid(), "the refuges");
    report.set_time(report.time() + result.seconds);
    report.add("10^5 guests on 5,000 hosts, " + std::string(name_of(objective)),
               {{"Value", figure(result.value.to_double())},
                {"Without the rule", figure(free.value.to_double())},
                {"Time", ratio(result.seconds / free.seconds)},
                {"Bytes a job", figure(bytes / guests)}});
  }
}

/// With no move, and with only the plan's hosts and any `spare`.
bool survives(Instance<> instance, const Result& plan, const std::string& spare,
              const std::string& label) {
  instance.adopt(plan.schedule);
  const std::vector<MachineId> standby = plan.schedule.refuges
                                             ? resched::detail::standing_by(plan.schedule)
                                             : std::vector<MachineId>();
  for (const MachineId id : instance.machines()) {
    if (plan.schedule[id].empty() && instance.name(id) != spare &&
        std::ranges::count(standby, id) == 0)
      instance.remove_machine(instance.name(id));
  }
  resched::Options options = within(1);
  options.start = plan.schedule;
  return solve(surviving(std::move(instance), label), Objective::penalty, {.budget = 0}, options)
      .has_schedule();
}

/// Twenty small clusters, where one host is a large part of the whole.
void beside_rules_of_thumb(Report& report) {
  constexpr int clusters = 20;
  constexpr std::array ways = {"resched, for a host", "The largest host kept empty",
                               "A fill of (n − 1) / n", "resched, for a rack"};
  std::array<double, ways.size()> hosts{};
  std::array<std::array<int, 2>, ways.size()> survived{};
  for (int seed = 1; seed <= clusters; ++seed) {
    const Instance<> plain = in_racks(200 + 10 * seed, 30, seed);
    const auto fewest = [](const Instance<>& instance) {
      return solve(instance, Objective::machines, {}, within(0.5));
    };
    Instance<> reserved = plain;
    reserved.remove_machine("h2");
    // The fill depends on the number of hosts that it leads to.
    Result filled = fewest(plain);
    for (Number count = 0; count < filled.value;) {
      count = count == 0 ? filled.value : count + 1;
      Instance<> lowered = plain;
      const Number fill = (count - 1) / count;
      apply_fill(lowered, {{"cpu", fill}, {"memory", fill}, {"disk", fill}});
      filled = fewest(lowered);
    }
    const std::array plans = {fewest(surviving(plain, "")), fewest(reserved), filled,
                              fewest(surviving(plain, "rack"))};
    for (std::size_t way = 0; way < ways.size(); ++way) {
      const std::string spare = way == 1 ? "h2" : "";
      hosts.at(way) += plans.at(way).value.to_double() + (spare.empty() ? 0 : 1);
      survived.at(way)[0] += survives(plain, plans.at(way), spare, "") ? 1 : 0;
      survived.at(way)[1] += survives(plain, plans.at(way), spare, "rack") ? 1 : 0;
    }
  }
  for (std::size_t way = 0; way < ways.size(); ++way)
    report.add(ways.at(way),
               {{"Mean hosts", figure(hosts.at(way) / clusters)},
                {"Survive any host", figure(survived.at(way)[0]) + " of " + figure(clusters)},
                {"Survive any rack", figure(survived.at(way)[1]) + " of " + figure(clusters)}});
}

}  // namespace

void add_failover_rows() {
  add_rows("failover/fewest", fewest_hosts);
  add_rows("failover/scale", at_scale);
  add_rows("failover/thumb", beside_rules_of_thumb);
}

}  // namespace bench
