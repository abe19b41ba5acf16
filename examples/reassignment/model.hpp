// The files of the machine reassignment problem, which are lists of whole numbers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace reassignment {

using Amount = std::int64_t;
using Amounts = std::vector<Amount>;

struct Resource {
  bool is_transient;  ///< A process that moves still holds it on the machine that it left.
  Amount load_weight;
};

struct Machine {
  std::size_t neighbourhood;
  std::size_t location;
  Amounts capacity;
  Amounts safe;       ///< Load above this has a price.
  Amounts move_cost;  ///< By destination.
};

struct Service {
  Amount least_spread;  ///< In locations.
  /// These must run in each neighbourhood that it runs in.
  std::vector<std::size_t> needs;
  std::vector<std::size_t> needed_by{};
};

struct Process {
  std::size_t service;
  Amounts demand;
  Amount move_cost;
  std::size_t home = 0;
};

/// Each machine should have `ratio` times as much of the second resource free as of the first.
struct Balance {
  std::size_t first;
  std::size_t second;
  Amount ratio;
  Amount weight;
};

struct Model {
  std::vector<Resource> resources;
  std::vector<Machine> machines;
  std::vector<Service> services;
  std::vector<Process> processes;
  std::vector<Balance> balances;
  Amount process_weight = 0;
  Amount service_weight = 0;
  Amount machine_weight = 0;
};

class Numbers {
 public:
  explicit Numbers(const std::string& path) : path_(path), in_(path) {
    if (!in_) throw std::runtime_error("cannot read " + path);
  }

  Amount amount(Amount most = largest) {
    Amount value = -1;
    ++read_;
    if (!(in_ >> value) || value < 0 || value > most)
      throw std::runtime_error(path_ + ": number " + std::to_string(read_) +
                               " must be a whole number from 0 to " + std::to_string(most));
    return value;
  }
  Amounts amounts(std::size_t count) {
    Amounts values(count);
    for (Amount& value : values) value = amount();
    return values;
  }
  std::size_t below(std::size_t limit) {
    return static_cast<std::size_t>(amount(static_cast<Amount>(limit) - 1));
  }

  void end() {
    if (!(in_ >> std::ws).eof())
      throw std::runtime_error(path_ + ": it goes on after number " + std::to_string(read_));
  }

 private:
  static constexpr Amount largest = 4'294'967'295;

  std::string path_;
  std::ifstream in_;
  std::size_t read_ = 0;
};

inline Model read_model(const std::string& model_path, const std::string& present_path) {
  // The challenge's own limits are lower.
  constexpr std::size_t most_resources = 100;
  constexpr std::size_t most_machines = 10'000;
  constexpr std::size_t most_processes = 1'000'000;
  Numbers in(model_path);
  Model model;
  model.resources.resize(in.below(most_resources));
  for (Resource& resource : model.resources) resource = {in.amount(1) == 1, in.amount()};
  const std::size_t width = model.resources.size();
  const std::size_t machines = in.below(most_machines);
  while (model.machines.size() < machines)
    model.machines.push_back({in.below(machines), in.below(machines), in.amounts(width),
                              in.amounts(width), in.amounts(machines)});
  model.services.resize(in.below(most_processes));
  for (std::size_t number = 0; number < model.services.size(); ++number) {
    Service& service = model.services[number];
    service.least_spread = in.amount();
    service.needs.resize(in.below(most_processes));
    for (std::size_t& needed : service.needs) needed = in.below(model.services.size());
    std::erase(service.needs, number);
    for (const std::size_t needed : service.needs)
      model.services[needed].needed_by.push_back(number);
  }
  model.processes.resize(in.below(most_processes));
  for (Process& process : model.processes)
    process = {in.below(model.services.size()), in.amounts(width), in.amount()};
  model.balances.resize(in.below(most_resources));
  for (Balance& balance : model.balances)
    balance = {in.below(width), in.below(width), in.amount(1000), in.amount()};
  model.process_weight = in.amount();
  model.service_weight = in.amount();
  model.machine_weight = in.amount();
  in.end();

  Numbers present(present_path);
  for (Process& process : model.processes) process.home = present.below(machines);
  present.end();
  return model;
}

}  // namespace reassignment
