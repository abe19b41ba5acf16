// Jobs, machines, where the jobs are now, and what moving them costs. Time 0 is the moment of the
// change. A call that is given bad input throws InvalidInput and leaves the instance as it was.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/name_index.hpp"
#include "resched/model/error.hpp"
#include "resched/model/ids.hpp"
#include "resched/model/job.hpp"
#include "resched/model/number.hpp"
#include "resched/model/price_list.hpp"
#include "resched/model/schedule.hpp"
#include "resched/model/units.hpp"

namespace resched {

template <Scalar Time = std::int64_t, Scalar Cost = std::int64_t>
class Instance {
 public:
  Instance() = default;
  /// Starts with these identical machines.
  Instance(std::initializer_list<std::string_view> machines) {
    for (const std::string_view id : machines) add_machine({.id = std::string(id)});
  }

  MachineId add_machine(Machine<Time> machine) {
    const std::string place = "machine '" + machine.id + "'";
    if (machine.id.empty()) throw InvalidInput("a machine has an empty id");
    if (find_machine(machine.id)) throw InvalidInput(place + ": duplicate id");
    if (machine.speed <= 0) throw InvalidInput(place + ": speed must be positive");
    if (!detail::is_amount(machine.available))
      throw InvalidInput(place + ": available must be finite and not negative");
    const MachineId id{machine_names_.add(machine.id)};
    machines_.push_back(std::move(machine));
    return id;
  }
  /// Marks it as removed: its jobs have to move.
  void remove_machine(std::string_view id) { machines_[index_of(machine_id(id))].removed = true; }
  void close_machine(std::string_view id) { machines_[index_of(machine_id(id))].closed = true; }

  JobId add_job(Job<Time, Cost> job) {
    const MachineId home = check_job(job);
    std::vector<std::pair<MachineId, Time>> lengths = resolve(job.id, "length", job.length_on);
    std::vector<std::pair<MachineId, Cost>> prices = resolve(job.id, "cost", job.cost_to);
    std::vector<std::pair<MachineId, Time>> extensions =
        resolve(job.id, "extension", job.extension_to);
    std::optional<std::vector<MachineId>> allowed = resolve_allowed(job, lengths);
    for (const auto& [machine, length] : lengths) {
      if (machine == home || machine == lengths.front().first) job.length = length;
    }
    if (job.remaining && *job.remaining > job.length) fail(job.id, "remaining exceeds its length");

    const JobId id{job_names_.add(std::move(job.id))};
    states_.push_back({home, next_turn_++, job.pinned});
    lengths_.set(id, job.length, std::move(lengths));
    prices_.set(id, job.cost.value_or(prices_.usual(id)), std::move(prices));
    extensions_.set(id, job.extension.value_or(extensions_.usual(id)), std::move(extensions));
    releases_.set(id, job.release);
    if (allowed) restrict(id, std::move(*allowed));
    if (job.remaining) running_[home] = {id, *job.remaining};
    return id;
  }

  void remove_job(std::string_view id) {
    const JobId job = job_id(id);
    if (remaining(job)) running_.erase(states_[index_of(job)].home);
    job_names_.erase(index_of(job));
  }

  /// Gives it this length on every machine. A running job keeps the work it has done.
  void resize_job(std::string_view id, Time length) {
    const JobId job = job_id(id);
    check_amount(name(job), "length", length);
    if (const std::optional<Time> left = remaining(job)) {
      const MachineId home = states_[index_of(job)].home;
      const Time done = this->length(job, home) - *left;
      running_[home].second = length > done ? length - done : Time{};
    }
    lengths_.set(job, length);
  }

  void set_prices(PriceList<Cost> prices) {
    prices_ = fitted(std::move(prices), Cost{1}, "prices");
  }
  void set_extensions(PriceList<Time> extensions) {
    extensions_ = fitted(std::move(extensions), Time{}, "extensions");
  }

  /// Unrelated machines: times(index_of(job), index_of(machine)), infinite where it cannot run.
  template <DenseMatrix Matrix>
    requires std::same_as<typename Matrix::Scalar, Time>
  void set_lengths(const Matrix& times) {
    if (times.rows() != job_names_.size() || times.cols() != machine_names_.size())
      throw InvalidInput(
          "lengths: the matrix needs a row for each job and a column for each machine");
    if (!running_.empty()) throw InvalidInput("lengths: cannot be replaced while a job is running");
    Instance changed = *this;
    for (const JobId job : jobs()) {
      std::vector<std::pair<MachineId, Time>> row;
      std::vector<MachineId> usable;
      for (detail::Index column = 0; column < machine_names_.size(); ++column) {
        const Time length = times(static_cast<std::ptrdiff_t>(job), column);
        if (std::isinf(detail::real_of(length)) && length > 0) continue;
        check_amount(name(job), "length", length);
        row.emplace_back(MachineId{column}, length);
        if (is_listed(job, MachineId{column})) usable.push_back(MachineId{column});
      }
      changed.lengths_.set(job, row.empty() ? Time{} : row.front().second, row);
      changed.restrict(job, std::move(usable));
    }
    *this = std::move(changed);
  }

  /// Lets a running job start over at full length, anywhere.
  void allow_restarts(bool allow = true) { restarts_ = allow; }

  /// Says what the numbers stand for, so that tables and pages print "77 GB".
  void set_units(const Units& units) { units_ = units; }

  /// Makes `schedule` the present one. A moved job's extension becomes part of its length.
  void adopt(const Schedule& schedule);

  /// Runs the present schedule for `time`. Finished jobs leave, and time 0 is then that moment.
  void advance(Time time);

  /// In the order of their names, so that nothing depends on the order of adding.
  [[nodiscard]] std::vector<JobId> jobs() const { return job_names_.template ordered<JobId>(); }
  /// In the order of their names, removed ones included.
  [[nodiscard]] std::vector<MachineId> machines() const {
    return machine_names_.template ordered<MachineId>();
  }
  [[nodiscard]] bool contains(JobId job) const { return job_names_.holds(index_of(job)); }
  [[nodiscard]] const std::string& name(JobId job) const { return job_names_.name(index_of(job)); }
  [[nodiscard]] const std::string& name(MachineId id) const { return machine(id).id; }
  [[nodiscard]] std::optional<JobId> find_job(std::string_view id) const {
    const std::optional<detail::Index> found = job_names_.find(id);
    return found ? std::optional(JobId{*found}) : std::nullopt;
  }
  [[nodiscard]] std::optional<MachineId> find_machine(std::string_view id) const {
    const std::optional<detail::Index> found = machine_names_.find(id);
    return found ? std::optional(MachineId{*found}) : std::nullopt;
  }
  [[nodiscard]] const Machine<Time>& machine(MachineId id) const {
    return machines_.at(index_of(id));
  }

  /// Where it is now; nothing for a new job.
  [[nodiscard]] std::optional<MachineId> home(JobId job) const {
    const MachineId home = states_.at(index_of(job)).home;
    return home == nowhere ? std::nullopt : std::optional(home);
  }
  [[nodiscard]] Time length(JobId job, MachineId machine) const {
    return lengths_(job, machine, machine);
  }
  [[nodiscard]] Time release(JobId job) const { return releases_.usual(job); }
  [[nodiscard]] bool pinned(JobId job) const { return states_.at(index_of(job)).pinned; }
  [[nodiscard]] std::optional<Time> remaining(JobId job) const {
    if (running_.empty()) return std::nullopt;
    const auto found = running_.find(states_.at(index_of(job)).home);
    return found != running_.end() && found->second.first == job
               ? std::optional(found->second.second)
               : std::nullopt;
  }
  /// The machines that its `allowed` and its lengths leave it; nothing if they leave all.
  [[nodiscard]] const std::optional<std::vector<MachineId>>& allowed(JobId job) const {
    static const std::optional<std::vector<MachineId>> all;
    return index_of(job) < allowed_.size() ? allowed_[index_of(job)] : all;
  }
  /// Whether every rule lets the job end up on the machine.
  [[nodiscard]] bool may_run(JobId job, MachineId id) const {
    const bool stuck = pinned(job) || (!restarts_ && remaining(job));
    return !machine(id).removed && is_listed(job, id) &&
           (home(job) == id || !(stuck || machine(id).closed));
  }
  [[nodiscard]] bool restarts_allowed() const { return restarts_; }
  [[nodiscard]] const Units& units() const { return units_; }
  [[nodiscard]] const PriceList<Time>& lengths() const { return lengths_; }
  [[nodiscard]] const PriceList<Cost>& prices() const { return prices_; }
  [[nodiscard]] const PriceList<Time>& extensions() const { return extensions_; }

  /// Each machine's jobs: the running one, then the rest in the order of adding or of adopt().
  [[nodiscard]] Schedule present() const {
    Schedule schedule{std::vector<std::vector<JobId>>(machines_.size())};
    for (detail::Index job = 0; job < job_names_.size(); ++job) {
      if (contains(JobId{job}) && states_[job].home != nowhere)
        schedule.queues[index_of(states_[job].home)].push_back(JobId{job});
    }
    const auto turn = [&](JobId job) { return remaining(job) ? -1 : states_[index_of(job)].turn; };
    for (std::vector<JobId>& queue : schedule.queues)
      std::sort(queue.begin(), queue.end(),
                [&](JobId left, JobId right) { return turn(left) < turn(right); });
    return schedule;
  }

 private:
  static constexpr MachineId nowhere{-1};
  struct State {
    MachineId home;
    detail::Index turn;
    bool pinned;
  };

  [[noreturn]] static void fail(std::string_view job, const std::string& cause) {
    throw InvalidInput("job '" + std::string(job) + "': " + cause);
  }
  template <Scalar Amount>
  static void check_amount(const std::string& job, const char* field, const Amount& amount) {
    if (!detail::is_amount(amount))
      fail(job, std::string(field) + " must be finite and not negative");
  }
  [[nodiscard]] JobId job_id(std::string_view id) const {
    const std::optional<JobId> job = find_job(id);
    if (!job) fail(id, "no such job");
    return *job;
  }
  [[nodiscard]] MachineId machine_id(std::string_view id, const std::string& job = {},
                                     const char* field = "") const {
    if (const std::optional<MachineId> machine = find_machine(id)) return *machine;
    const std::string cause = "unknown machine '" + std::string(id) + "'";
    if (job.empty()) throw InvalidInput(cause);
    fail(job, cause + " in '" + field + "'");
  }

  /// Checks the scalar fields, and gives the job's machine.
  [[nodiscard]] MachineId check_job(const Job<Time, Cost>& job) const {
    if (job.id.empty()) throw InvalidInput("a job has an empty id");
    if (find_job(job.id)) fail(job.id, "duplicate id");
    check_amount(job.id, "length", job.length);
    check_amount(job.id, "cost", job.cost.value_or(Cost{}));
    check_amount(job.id, "extension", job.extension.value_or(Time{}));
    check_amount(job.id, "remaining", job.remaining.value_or(Time{}));
    check_amount(job.id, "release", job.release);
    if ((prices_.function_ && (job.cost || !job.cost_to.empty())) ||
        (extensions_.function_ && (job.extension || !job.extension_to.empty())))
      fail(job.id, "its own cost or extension conflicts with the function that was set");
    if (job.machine.empty()) {
      if (job.pinned || job.remaining) fail(job.id, "a pinned or running job needs a machine");
      return nowhere;
    }
    const MachineId home = machine_id(job.machine, job.id, "machine");
    if (job.remaining && running_.contains(home))
      fail(job.id,
           "machine '" + job.machine + "' already runs '" + name(running_.at(home).first) + "'");
    return home;
  }

  template <Scalar Amount>
  [[nodiscard]] std::vector<std::pair<MachineId, Amount>> resolve(
      const std::string& job, const char* field, const ByMachine<Amount>& named) const {
    std::vector<std::pair<MachineId, Amount>> row;
    row.reserve(named.size());
    for (const auto& [machine, amount] : named) {
      check_amount(job, field, amount);
      row.emplace_back(machine_id(machine, job, field), amount);
    }
    std::sort(row.begin(), row.end());
    for (std::size_t place = 1; place < row.size(); ++place) {
      if (row[place].first == row[place - 1].first)
        fail(job, std::string(field) + " names machine '" + name(row[place].first) + "' twice");
    }
    return row;
  }

  [[nodiscard]] std::optional<std::vector<MachineId>> resolve_allowed(
      const Job<Time, Cost>& job, const std::vector<std::pair<MachineId, Time>>& lengths) const {
    if (!job.allowed && lengths.empty()) return std::nullopt;
    std::vector<MachineId> listed;
    if (job.allowed) {
      for (const std::string& machine : *job.allowed)
        listed.push_back(machine_id(machine, job.id, "allowed"));
      std::sort(listed.begin(), listed.end());
      listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
      if (lengths.empty()) return listed;
    }
    std::vector<MachineId> usable;
    for (const auto& [machine, length] : lengths) {
      if (!job.allowed || std::binary_search(listed.begin(), listed.end(), machine))
        usable.push_back(machine);
    }
    return usable;
  }

  template <Scalar Amount>
  [[nodiscard]] PriceList<Amount> fitted(PriceList<Amount> list, const Amount& otherwise,
                                         const std::string& what) const {
    const std::size_t rows =
        list.columns_ > 0 ? list.cells_.size() / list.columns_ : list.by_job_.size();
    if (rows > 0 &&
        (rows != states_.size() || (list.columns_ > 0 && list.columns_ != machines_.size())))
      throw InvalidInput(what +
                         ": the list's shape does not match the jobs and machines added so far");
    if (list.kind() != PriceKind::equal) list.usual_ = otherwise;
    return list;
  }

  void restrict(JobId job, std::vector<MachineId> machines) {
    allowed_.resize(std::max(allowed_.size(), index_of(job) + 1));
    allowed_[index_of(job)] = std::move(machines);
  }
  [[nodiscard]] bool is_listed(JobId job, MachineId machine) const {
    const std::optional<std::vector<MachineId>>& listed = allowed(job);
    return !listed || std::binary_search(listed->begin(), listed->end(), machine);
  }

  detail::NameIndex job_names_;
  detail::NameIndex machine_names_;
  std::vector<Machine<Time>> machines_;
  std::vector<State> states_;
  PriceList<Time> lengths_{Time{}};
  PriceList<Cost> prices_{Cost{1}};
  PriceList<Time> extensions_{Time{}};
  PriceList<Time> releases_{Time{}};
  std::vector<std::optional<std::vector<MachineId>>> allowed_;
  std::map<MachineId, std::pair<JobId, Time>> running_;
  detail::Index next_turn_ = 0;
  bool restarts_ = false;
  Units units_;
};

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::adopt(const Schedule& schedule) {
  if (schedule.queues.size() > machines_.size())
    throw InvalidInput("the schedule has more machines than the instance");
  Instance next = *this;
  next.next_turn_ = 0;
  std::vector<bool> seen(states_.size());
  for (const MachineId machine : machines()) {
    for (const JobId job : schedule[machine]) {
      if (!contains(job)) throw InvalidInput("the schedule has a job that the instance lacks");
      if (seen[index_of(job)]) fail(name(job), "scheduled twice");
      seen[index_of(job)] = true;
      const MachineId from = home(job).value_or(machine);
      if (remaining(job) && (from != machine || schedule[machine].front() != job))
        next.running_.erase(from);
      next.states_[index_of(job)] = {machine, next.next_turn_++, pinned(job)};
      const Time extension = from == machine ? Time{} : extensions_(job, from, machine);
      if (extension == Time{}) continue;
      const auto extended = [&](const Time& length) {
        return detail::narrow<Time>(Number(length) + extension, "job '" + name(job) + "'");
      };
      std::vector<std::pair<MachineId, Time>> row;
      for (const auto& [where, length] : lengths_.entries(job))
        row.emplace_back(where, extended(length));
      next.lengths_.set(job, extended(lengths_.usual(job)), std::move(row));
    }
  }
  for (detail::Index job = 0; job < job_names_.size(); ++job) {
    if (contains(JobId{job}) && !seen[job]) fail(name(JobId{job}), "missing from the schedule");
  }
  *this = std::move(next);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::advance(Time time) {
  if (!detail::is_amount(time))
    throw InvalidInput("advance: the time must be finite and not negative");
  const auto shifted = [&](const Time& moment) { return moment > time ? moment - time : Time{}; };
  const Schedule schedule = present();
  Instance next = *this;
  for (const MachineId id : machines()) {
    next.machines_[index_of(id)].available = shifted(machine(id).available);
    if (machine(id).removed || machine(id).available > time) continue;
    Number work = Number(time - machine(id).available) * machine(id).speed;
    for (const JobId job : schedule[id]) {
      const Number left = remaining(job).value_or(length(job, id));
      if (left > work) {
        if (work > 0)
          next.running_[id] = {
              job, detail::narrow<Time>(left - work, "job '" + name(job) + "', remaining")};
        break;
      }
      work = work - left;
      next.remove_job(name(job));
    }
  }
  for (Time& release : next.releases_.by_job_) release = shifted(release);
  *this = std::move(next);
}

}  // namespace resched
