// What the table and the report both say about a plan's waves.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/instance.hpp"
#include "resched/model/result.hpp"

namespace resched::detail {

/// Some moves, by the machine that sends or receives most of their length.
class WaveLoad {
 public:
  std::size_t moves = 0;
  Number length;
  Number most;  ///< That machine's.
  MachineId busiest{};
  bool receives = false;

  void add(const Move& move, const Number& size) {
    ++moves;
    length += size;
    for (const bool arrives : {true, false}) {
      const MachineId machine = arrives ? move.to : move.from;
      const Number& carried = carried_[{machine, arrives}] += size;
      if (carried > most || (moves == 1 && arrives))
        std::tie(most, busiest, receives) = std::tuple(carried, machine, arrives);
    }
  }

 private:
  std::map<std::pair<MachineId, bool>, Number> carried_;
};

struct WaveLoads {
  std::vector<WaveLoad> each;
  WaveLoad all;
  Number in_turn;  ///< The sum of each wave's `most`.

  template <Scalar Time, Scalar Cost>
  WaveLoads(const Instance<Time, Cost>& instance, const Result& result)
      : each(result.wave_count()) {
    for (std::size_t move = 0; move < result.waves.size(); ++move) {
      const Number size = instance.length(result.moves[move].job, result.moves[move].to);
      each[result.waves[move] - 1].add(result.moves[move], size);
      all.add(result.moves[move], size);
    }
    for (const WaveLoad& wave : each) in_turn += wave.most;
  }
};

inline std::string transfer_time(const Number& length, const Number& rate) {
  return amount_text(length / rate, {Dimension::time, 1});
}

/// A header, a row for all the waves together, and one for each of the first `most`.
template <Scalar Time, Scalar Cost>
std::vector<std::vector<std::string>> wave_rows(const Instance<Time, Cost>& instance,
                                                const Result& result, std::size_t most) {
  const WaveLoads loads(instance, result);
  std::vector<std::vector<std::string>> rows{
      {"wave", "busiest machine", "its length", "moves", "length", "time"}};
  const auto add = [&](const std::string& title, const WaveLoad& load, const Number& in_turn) {
    const Unit& unit = instance.units().length;
    rows.push_back({title, (load.receives ? "into " : "out of ") + instance.name(load.busiest),
                    amount_text(load.most, unit), std::to_string(load.moves),
                    amount_text(load.length, unit),
                    result.rate ? transfer_time(in_turn, *result.rate) : ""});
  };
  if (!loads.each.empty()) add("all", loads.all, loads.in_turn);
  for (std::size_t wave = 0; wave < std::min(most, loads.each.size()); ++wave)
    add(std::to_string(wave + 1), loads.each[wave], loads.each[wave].most);
  for (std::vector<std::string>& row : rows) {
    if (!result.rate) row.pop_back();
    if (loads.all.length == 0) row = {row[0], row[3]};
  }
  return rows;
}

}  // namespace resched::detail
