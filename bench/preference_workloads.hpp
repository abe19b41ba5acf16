// Seeded problems with weighted rules.
#pragma once

#include <algorithm>
#include <array>

#include "resched/rules.hpp"
#include "workloads.hpp"

namespace bench {

inline constexpr int service_size = 4;

/// Twenty guests to a host, at random where they fit, and ten hosts to a rack. The hosts are two
/// thirds full. Four in ten guests are in services, and three in ten in stacks of three. A fifth
/// need the fast disks of every third host.
inline Instance<> guests_on_hosts(int guests) {
  constexpr std::array<Int, 2> capacity = {100, 440};
  const int hosts = guests / 20;
  Random random(1);
  Instance<> instance;
  for (int host = 0; host < hosts; ++host)
    instance.add_machine(
        {.id = name("host-", host),
         .capacity = {{"cpu", capacity[0]}, {"memory", capacity[1]}},
         .labels = {{"rack", name("rack-", host / 10)}, {"disk", host % 3 == 0 ? "ssd" : "hdd"}}});
  std::vector<std::array<Int, 2>> rooms(hosts, capacity);
  for (int guest = 0; guest < guests; ++guest) {
    const Int cpu = std::array{1, 2, 2, 4, 8}.at(random.below(5));
    const Int memory = cpu * std::array{2, 4, 4, 8}.at(random.below(4));
    int host = random.below(hosts);
    while (rooms[host][0] < cpu || rooms[host][1] < memory) host = random.below(hosts);
    rooms[host] = {rooms[host][0] - cpu, rooms[host][1] - memory};
    resched::Labels labels{{"io", random.below(5) == 0 ? "high" : "low"}};
    if (guest < guests * 4 / 10)
      labels.emplace_back("service", name("service-", guest / service_size));
    if (guest >= guests * 7 / 10) labels.emplace_back("stack", name("stack-", guest / 3));
    instance.add_job({.id = name("production-guest-", guest),
                      .machine = name("host-", host),
                      .demand = {{"cpu", cpu}, {"memory", memory}},
                      .labels = labels});
  }
  return instance;
}

/// All but the one that keeps each service's guests in different racks.
inline void add_four_preferences(Instance<>& instance) {
  using enum resched::RuleKind;
  add_rule(instance, {.kind = limit, .of = "memory", .fill = 0.7, .weight = 2});
  add_rule(instance, {.kind = limit, .of = "cpu", .fill = 0.7, .weight = 6});
  add_rule(instance, {.kind = near, .per = "stack", .weight = 12});
  add_rule(instance, {.kind = on,
                      .jobs = {.labels = {{"io", "high"}}},
                      .machines = {.labels = {{"disk", "ssd"}}},
                      .weight = 8});
}

inline resched::Rule services_apart() {
  return {.kind = resched::RuleKind::apart, .per = "service", .in = "rack", .weight = 15};
}

/// Five weighted rules, and two links for each guest. Most of those lie within a dozen guests that
/// talk to each other.
inline Instance<> preferring(int guests) {
  constexpr int circle = 12;
  Instance<> instance = guests_on_hosts(guests);
  add_four_preferences(instance);
  add_rule(instance, services_apart());
  Random random(2);
  resched::Rule traffic{.kind = resched::RuleKind::links, .weight = 1};
  for (int link = 0; link < 2 * guests; ++link) {
    const int first = random.below(guests);
    const int second = random.below(5) > 0
                           ? std::min(guests - 1, first - first % circle + random.below(circle))
                           : random.below(guests);
    traffic.pairs.push_back({name("production-guest-", first), name("production-guest-", second),
                             random.between(1, 20)});
  }
  add_rule(instance, std::move(traffic));
  return instance;
}

}  // namespace bench
