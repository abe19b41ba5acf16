// Seeded problems with placement rules.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "workloads.hpp"

namespace bench {

/// Log-normal partitions with a replica in each of three racks. A move costs its size.
inline Instance<> replicated(int partitions, int before, int after) {
  Random random(1);
  Instance<> instance;
  for (int machine = 0; machine < after; ++machine)
    instance.add_machine({.id = name("b", machine), .labels = {{"rack", name("r", machine % 3)}}});
  instance.set_spread({{"rack"}});
  for (int partition = 0; partition < partitions; ++partition) {
    const Int size = log_normal(random, partition);
    for (int rack = 0; rack < 3; ++rack)
      instance.add_job({.id = name("p", 3 * partition + rack),
                        .length = size,
                        .machine = name("b", 3 * random.below(before / 3) + rack),
                        .cost = size,
                        .group = name("g", partition)});
  }
  return instance;
}

/// Topics of 1 to 28 partitions, each with a replica in each of three racks. A topic's partitions
/// are about the same size, and a move costs its size. Bytes are evened to 5%, and the counts and
/// topics to 2%.
struct Topics {
  int topics;
  int before;
  int after;
  bool in_turn;  ///< As Kafka places a new topic. Otherwise each replica is anywhere in its rack.

  [[nodiscard]] Instance<> make() const {
    Random random(1);
    Instance<> instance = replicated(0, before, after);
    for (int topic = 0; topic < topics; ++topic) add_topic(instance, random, name("topic-", topic));
    instance.set_even({{.of = "length", .tolerance = 0.05},
                       {.of = "jobs", .tolerance = 0.02},
                       {.of = "jobs", .per = "topic", .tolerance = 0.02}});
    return instance;
  }

 private:
  void add_topic(Instance<>& instance, Random& random, const std::string& topic) const {
    const int partitions = std::array{1, 1, 3, 3, 6, 6, 12, 12, 24, 28}.at(random.below(10));
    const Int usual_size = log_normal(random, 0);
    const int first = random.below(before);
    for (int partition = 0; partition < partitions; ++partition) {
      const Int size = 1 + usual_size * random.between(60, 140) / 100;
      const std::string group = topic + name("-", partition);
      for (int copy = 0; copy < 3; ++copy) {
        const int broker =
            in_turn ? (first + 3 * partition + copy) % before : 3 * random.below(before / 3) + copy;
        instance.add_job({.id = group + name("@", broker),
                          .length = size,
                          .machine = name("b", broker),
                          .cost = size,
                          .group = group,
                          .labels = {{"topic", topic}},
                          .leader = copy == partition % 3});
      }
    }
  }
};

/// The jobs start on three machines. Each machine is a little larger than the last, so that many
/// plans nearly tie.
inline Instance<> few_on_many(int jobs, int machines) {
  Random random(1);
  Instance<> instance;
  for (int machine = 0; machine < machines; ++machine)
    instance.add_machine({.id = name("m", machine), .capacity = {{"length", 300 + 10 * machine}}});
  for (int job = 0; job < jobs; ++job) {
    const Int length = random.between(20, 70);
    instance.add_job(
        {.id = name("j", job), .length = length, .machine = name("m", job % 3), .cost = length});
  }
  return instance;
}

/// Twenty jobs to a machine, in groups of 1, 2, 4 or 10. Each of a machine's resources is between
/// 70% and 100% full. A job's demands are log-normal, and go together in part.
inline Instance<> crowded(int jobs, int resources) {
  const int machines = jobs / 20;
  Random random(1);
  Instance<> instance = Workload{0, machines, machines, {}}.make();
  const auto factor = [&](double sigma) {
    return std::pow(static_cast<double>(log_normal(random, 0)) / 1e6, sigma);
  };
  std::vector<std::vector<Int>> usage(machines, std::vector<Int>(resources));
  std::vector<int> homes = resched::detail::indices(machines);
  for (int job = 0, group = 0; job < jobs; ++group) {
    const int size = std::array{1, 1, 2, 4, 10}.at(random.below(5));
    for (int member = 0; member < size && job < jobs; ++member, ++job) {
      std::swap(homes[member], homes[member + random.below(machines - member)]);
      resched::Job<> next{
          .id = name("p", job), .machine = name("m", homes[member]), .group = name("g", group)};
      const double scale = 430 * factor(0.75);
      for (int resource = 0; resource < resources; ++resource) {
        const Int demand = 1 + std::llround(scale * factor(0.6));
        usage[homes[member]][resource] += demand;
        next.demand.emplace_back(name("r", resource), demand);
      }
      instance.add_job(std::move(next));
    }
  }
  for (int machine = 0; machine < machines; ++machine) {
    resched::ByResource capacity;
    for (int resource = 0; resource < resources; ++resource)
      capacity.emplace_back(name("r", resource),
                            1 + std::llround(static_cast<double>(usage[machine][resource]) /
                                             (0.7 + 0.3 * random.fraction())));
    instance.set_capacity(name("m", machine), capacity);
  }
  return instance;
}

/// Guests in groups of 1, 2 or 3, on three sizes of host with three resources. With twenty to a
/// host, each is about half full.
inline Instance<> half_empty(int guests, int hosts, std::uint64_t seed) {
  constexpr std::array<std::array<Int, 3>, 3> sizes = {
      {{6400, 25'600, 16'000}, {9600, 51'200, 16'000}, {12'800, 51'200, 32'000}}};
  constexpr std::array<double, 3> usual_demand = {175, 760, 330};
  constexpr std::array<const char*, 3> resources = {"cpu", "memory", "disk"};
  Random random(seed);
  Instance<> instance;
  std::vector<std::array<Int, 3>> rooms;
  for (int host = 0; host < hosts; ++host) {
    rooms.push_back(sizes.at(host % 3));
    resched::ByResource capacity;
    for (int resource = 0; resource < 3; ++resource)
      capacity.emplace_back(resources.at(resource), rooms.back().at(resource));
    instance.add_machine({.id = name("h", host), .capacity = capacity});
  }
  const auto factor = [&](double sigma) {
    return std::pow(static_cast<double>(log_normal(random, 0)) / 1e6, sigma);
  };
  for (int guest = 0, group = 0; guest < guests; ++group) {
    std::array<Int, 3> demand{};
    resched::ByResource named;
    const double scale = factor(0.7);
    for (int resource = 0; resource < 3; ++resource) {
      const Int drawn = 1 + std::llround(usual_demand.at(resource) * scale * factor(0.4));
      demand.at(resource) = std::min(drawn, sizes.front().at(resource) / 2);
      named.emplace_back(resources.at(resource), demand.at(resource));
    }
    std::vector<int> homes;
    for (const int size = 1 + random.below(3); std::ssize(homes) < size && guest < guests;) {
      // Larger hosts get more.
      const int host =
          3 * random.below(hosts / 3) + std::array{0, 0, 1, 1, 1, 2, 2, 2, 2}.at(random.below(9));
      std::array<Int, 3>& room = rooms[host];
      if (std::count(homes.begin(), homes.end(), host) > 0 ||
          !std::equal(demand.begin(), demand.end(), room.begin(), std::less_equal<>()))
        continue;
      homes.push_back(host);
      std::transform(room.begin(), room.end(), demand.begin(), room.begin(), std::minus<>());
      instance.add_job({.id = name("v", guest++),
                        .machine = name("h", host),
                        .demand = named,
                        .group = name("g", group)});
    }
  }
  return instance;
}

inline Instance<> half_empty(int guests) { return half_empty(guests, guests / 20, 1); }

}  // namespace bench
