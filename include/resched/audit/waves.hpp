// The evaluator's reading of waves. Like the rest of it, it shares no code with the solvers.
#pragma once

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/audit/spread.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class WaveAudit {
 public:
  /// Without `most`, any number of moves may run at a machine, and without `size` any length.
  WaveAudit(const Instance<Time, Cost>& instance, std::optional<int> most, bool keeps_spread,
            const std::optional<Number>& size = std::nullopt)
      : instance_(instance),
        most_(most),
        size_(size),
        resources_(instance.resources()),
        present_(usage_in(instance, instance.present(), resources_)),
        usage_(present_) {
    for (const JobId job : instance.jobs()) {
      if (!instance.group(job).empty() && instance.home(job))
        ++present_groups_[{instance.group(job), *instance.home(job)}];
    }
    groups_ = present_groups_;
    if (keeps_spread) spread_.emplace(instance);
  }

  /// Names the first move that is not safe; nothing if all are. `waves` has the number of each.
  /// `with_gaps` is for a plan of which some waves are done.
  std::optional<std::string> first_unsafe(const std::vector<Move>& moves,
                                          const std::vector<int>& waves,
                                          bool with_gaps = false) && {
    std::map<int, std::vector<Move>> by_wave;
    for (std::size_t move = 0; move < moves.size(); ++move)
      by_wave[waves[move]].push_back(moves[move]);
    int expected = 1;
    for (const auto& [number, wave] : by_wave) {
      if (!with_gaps && number != expected++)
        return "the waves must be numbered from 1 without a gap, and one is " +
               std::to_string(number);
      for (const Move& move : wave) {
        if (const std::optional<std::string> cause = begin(move, number))
          return "wave " + std::to_string(number) + ": " + unsafe_text(instance_, move, *cause);
      }
      end(wave);
    }
    const RuleBook<Time, Cost>* book = book_of(instance_);
    return book != nullptr ? book->first_too_fast(instance_, moves, waves) : std::nullopt;
  }

 private:
  using GroupCounts = std::map<std::pair<std::string, MachineId>, int>;

  std::optional<std::string> begin(const Move& move, int wave) {
    const std::string& set = instance_.together(move.job);
    if (!set.empty() && set_waves_.try_emplace(set, wave).first->second != wave)
      return "the other jobs of '" + set + "' move in wave " + std::to_string(set_waves_[set]);
    for (const bool arrives : {true, false}) {
      const MachineId machine = arrives ? move.to : move.from;
      const bool counts = set.empty() || sets_at_.emplace(set, machine, arrives).second;
      if (counts &&
          ++running_[{machine, arrives}] > most_.value_or(std::numeric_limits<int>::max()))
        return "more than " + counted(most_.value(), "move") + " would " +
               (arrives ? "enter '" : "leave '") + instance_.name(machine) + "'";
      if (!size_) continue;
      const Number& carried = carried_[{machine, arrives}] += instance_.length(move.job, move.to);
      if (carried > *size_ && running_[{machine, arrives}] > 1)
        return "more than " + amount_text(*size_, instance_.units().length) + " would " +
               (arrives ? "enter '" : "leave '") + instance_.name(machine) + "'";
    }
    if (std::optional<std::string> cause = join_group(move)) return cause;
    if (std::optional<std::string> cause = take_room(move)) return cause;
    return spread_ ? spread_->begin(move) : std::nullopt;
  }

  std::optional<std::string> join_group(const Move& move) {
    const std::string& group = instance_.group(move.job);
    if (group.empty()) return std::nullopt;
    if (!moving_groups_.insert(group).second)
      return "another job of group '" + group + "' moves in the same wave";
    const int most =
        instance_.broken_allowed() ? std::max(1, present_groups_[{group, move.to}]) : 1;
    if (++groups_[{group, move.to}] > most) return "a job of group '" + group + "' is still there";
    return std::nullopt;
  }

  std::optional<std::string> take_room(const Move& move) {
    for (std::size_t index = 0; index < resources_.size(); ++index) {
      const std::string& resource = resources_[index];
      const Number demand = instance_.demand(move.job, move.to, resource);
      const Number& held = usage_[index_of(move.to)][index] += demand;
      const Number* capacity = value_named(instance_.machine(move.to).capacity, resource);
      if (capacity == nullptr || demand == 0) continue;
      const Number most = instance_.broken_allowed()
                              ? std::max(*capacity, present_[index_of(move.to)][index])
                              : *capacity;
      if (held > most)
        return "it would hold " + overfill_text(resource, instance_.units().of_resource(resource),
                                                held, most, most > *capacity);
    }
    return std::nullopt;
  }

  void end(const std::vector<Move>& wave) {
    for (const Move& move : wave) {
      if (spread_) spread_->end(move);
      if (!instance_.group(move.job).empty()) --groups_[{instance_.group(move.job), move.from}];
      for (std::size_t index = 0; index < resources_.size(); ++index) {
        Number& held = usage_[index_of(move.from)][index];
        held = held - instance_.demand(move.job, move.from, resources_[index]);
      }
    }
    running_.clear();
    carried_.clear();
    sets_at_.clear();
    moving_groups_.clear();
  }

  const Instance<Time, Cost>& instance_;
  std::optional<int> most_;
  std::optional<Number> size_;
  std::vector<std::string> resources_;
  std::vector<std::vector<Number>> present_;  ///< By index_of(machine) and resource.
  std::vector<std::vector<Number>> usage_;
  GroupCounts present_groups_;
  GroupCounts groups_;
  std::optional<SpreadAudit<Time, Cost>> spread_;
  std::map<std::string, int> set_waves_;

  // Of the wave that is running. A bool says whether it is the arriving end.
  std::map<std::pair<MachineId, bool>, int> running_;
  std::map<std::pair<MachineId, bool>, Number> carried_;
  std::set<std::tuple<std::string, MachineId, bool>> sets_at_;
  std::set<std::string> moving_groups_;
};

}  // namespace resched::detail
