// Jobs, machines, where the jobs are now, and what moving them costs. Time 0 is the moment of the
// change. A call that is given bad input throws InvalidInput and leaves the instance as it was.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/job_column.hpp"
#include "resched/model/detail/job_needs.hpp"
#include "resched/model/detail/name_index.hpp"
#include "resched/model/detail/named_values.hpp"
#include "resched/model/detail/numbering.hpp"
#include "resched/model/detail/rule_book.hpp"
#include "resched/model/error.hpp"
#include "resched/model/ids.hpp"
#include "resched/model/job.hpp"
#include "resched/model/number.hpp"
#include "resched/model/price_list.hpp"
#include "resched/model/schedule.hpp"
#include "resched/model/units.hpp"

namespace resched {

namespace detail {
template <Scalar Time, Scalar Cost>
struct Amounts;
template <Scalar Time, Scalar Cost>
const Numbering& numbering_of(const Instance<Time, Cost>& instance) {
  return instance.numbering_;
}

template <Scalar Time, Scalar Cost>
const NameIndex& job_names_of(const Instance<Time, Cost>& instance) {
  return instance.job_names_;
}
template <Scalar Time, Scalar Cost>
void reserve_jobs(Instance<Time, Cost>& instance, std::size_t count) {
  instance.reserve(count);
}

/// Null if it has no stated rule.
template <Scalar Time, Scalar Cost>
const RuleBook<Time, Cost>* book_of(const Instance<Time, Cost>& instance) {
  return instance.book_.get();
}

template <Scalar Time, Scalar Cost>
class StatedRules;
}  // namespace detail

/// Machines, jobs and the present placement. `Time` is the type of lengths, and `Cost` of prices.
template <Scalar Time = std::int64_t, Scalar Cost = std::int64_t>
class Instance {
 public:
  Instance() = default;
  /// Starts with these identical machines.
  Instance(std::initializer_list<std::string_view> machines) {
    for (const std::string_view id : machines) add_machine({.id = std::string(id)});
  }

  /// The id stays valid through every change.
  MachineId add_machine(Machine<Time> machine);
  /// Marks it as removed: its jobs have to move.
  void remove_machine(std::string_view id) { machines_[index_of(machine_id(id))].removed = true; }
  void restore_machine(std::string_view id) { machines_[index_of(machine_id(id))].removed = false; }
  /// It may keep its own jobs, and takes none from elsewhere.
  void close_machine(std::string_view id) { machines_[index_of(machine_id(id))].closed = true; }
  void open_machine(std::string_view id) { machines_[index_of(machine_id(id))].closed = false; }
  void set_speed(std::string_view id, const Number& speed);
  void set_upkeep(std::string_view id, const Number& upkeep);
  /// Its first job starts then.
  void set_available(std::string_view id, Time available);

  /// The id stays valid through every change but compact().
  JobId add_job(Job<Time, Cost> job);
  /// Its id and a little memory stay until compact().
  void remove_job(std::string_view id);
  /// Gives it this length on every machine. A running job keeps the work it has done.
  void resize_job(std::string_view id, Time length);
  /// It stays where it is.
  void pin_job(std::string_view id);
  void unpin_job(std::string_view id) { states_[index_of(job_id(id))].pinned = false; }
  /// Replaces the job's `cost` and `cost_to`.
  void set_cost(std::string_view id, Cost cost, const ByMachine<Cost>& cost_to = {});
  /// Replaces the job's `allowed`; nothing allows every machine that it has a length on.
  void set_allowed(std::string_view id, std::optional<std::vector<std::string>> machines);

  /// Replaces every price, and ends price_by_length().
  void set_prices(PriceList<Cost> prices) {
    prices_ = fitted(std::move(prices), Cost{1}, "prices");
    price_per_length_.reset();
  }
  /// From now on, moving a job costs `rate` times its length, unless it is then given its own cost.
  void price_by_length(const Number& rate = 1);
  void set_extensions(PriceList<Time> extensions) {
    extensions_ = fitted(std::move(extensions), Time{}, "extensions");
  }

  /// Unrelated machines: times(index_of(job), index_of(machine)), infinite where it cannot run.
  template <DenseMatrix Matrix>
    requires std::same_as<typename Matrix::Scalar, Time>
  void set_lengths(const Matrix& times);
  /// Lets a running job start over at full length, anywhere.
  void allow_restarts(bool allow = true) { restarts_ = allow; }

  /// Each of these four replaces that field. The last is the machine's `family`.
  void set_due(std::string_view job, std::optional<Time> due);
  void set_weight(std::string_view job, const Number& weight);
  void set_release(std::string_view job, Time release);
  void set_setup(std::string_view machine, std::string family) {
    family.swap(machines_[index_of(machine_id(machine))].family);
  }
  /// Going from one family to another takes `usual`, but for the pairs that are listed.
  void set_changeovers(Time usual, std::vector<Changeover<Time>> pairs = {});
  /// The jobs that stay on a machine must run by rising `position`. Others may go between them.
  void keep_order(bool keep = true) { order_kept_ = keep; }

  /// Each of these replaces that field.
  void set_capacity(std::string_view machine, ByResource capacity);
  void set_labels(std::string_view machine, Labels labels);
  void set_demand(std::string_view job, ByResource demand);
  void set_job_labels(std::string_view job, Labels labels);
  /// Empty for none. A leader that changes its group no longer leads.
  void set_group(std::string_view job, std::string group);
  /// Empty for none.
  void set_together(std::string_view job, std::string together);
  /// Spreads every group over the values of these labels.
  void set_spread(std::vector<Spread> spread);
  /// Holds the spread while jobs move too: a job may enter another value of a label only while its
  /// group is below the limit there. Without waves, all moves count as running at once.
  void keep_spread(bool keep = true) { spread_kept_ = keep; }
  /// Raises each limit that the present placement exceeds to its present level.
  void allow_broken(bool allow = true) { broken_allowed_ = allow; }
  /// Utilization counts only these resources; all of them, if there are none.
  void set_balanced(std::vector<std::string> resources) { balanced_ = std::move(resources); }
  /// Splits the machines into pools by this label. A job stays in the pool of its own label, or
  /// else in that of its present machine. Empty for one pool.
  void set_within(std::string label) { within_ = std::move(label); }
  /// What imbalance measures. Without any: "length" and each resource that is demanded, at 5%.
  void set_even(std::vector<Even> measures);
  /// What choose_leaders() evens out among the leaders alone.
  void set_leader_even(std::vector<Even> measures);
  /// Makes these jobs lead their groups, such as a result's `leaders`. Other groups keep theirs.
  void set_leaders(const std::vector<JobId>& leaders);

  /// Says what the numbers stand for, so that tables and pages print "77 GB".
  void set_units(const Units& units) { units_ = units; }

  /// Makes `schedule` the present one, and numbers each queue's positions from 1. A moved job's
  /// extension becomes part of its length.
  void adopt(const Schedule& schedule) { follow(schedule, true); }

  /// The same for a schedule that was made before some changes. It passes over the jobs that have
  /// gone, and the moves that would now break a rule. Jobs that it does not place stay as they are.
  void adopt_remaining(const Schedule& schedule);

  /// Records one finished move, or the placing of a new job. The job goes to the end of the queue.
  void move_job(std::string_view id, std::string_view machine);

  /// Runs the present schedule for `time`. Finished jobs leave, and time 0 is then that moment.
  /// Releases, due dates, set-ups and the calendar follow.
  void advance(Time time);

  /// Frees what the jobs that have gone still take, by numbering the others anew. It ends every
  /// JobId, Schedule and Result from before, and a call that is given such a schedule throws.
  /// Gives the new id for each index_of(old id).
  std::vector<std::optional<JobId>> compact();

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
  [[nodiscard]] const Number& weight(JobId job) const { return orders_[job].weight; }
  [[nodiscard]] const std::optional<Time>& due(JobId job) const { return orders_[job].due; }
  [[nodiscard]] const std::string& family(JobId job) const { return orders_[job].family; }
  [[nodiscard]] std::optional<double> position(JobId job) const { return positions_[job]; }
  /// 0 if the families are the same, or one is empty.
  [[nodiscard]] Time changeover(std::string_view from, std::string_view to) const;
  [[nodiscard]] const Time& usual_changeover() const { return usual_changeover_; }
  /// In the order of their families' names.
  [[nodiscard]] const std::vector<Changeover<Time>>& changeovers() const { return changeovers_; }
  [[nodiscard]] bool order_kept() const { return order_kept_; }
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
    return allowed_[job];
  }
  /// Whether the job may end up on the machine, whatever the other jobs do, and pools aside.
  [[nodiscard]] bool may_run(JobId job, MachineId id) const {
    const bool stuck = pinned(job) || (!restarts_ && remaining(job));
    return !machine(id).removed && is_listed(job, id) &&
           (home(job) == id || !(stuck || machine(id).closed));
  }
  [[nodiscard]] const ByResource& demand(JobId job) const { return needs_.demand(job); }
  /// What the job takes of a resource on that machine. It knows "jobs" and "length" too.
  [[nodiscard]] Number demand(JobId job, MachineId machine, std::string_view resource) const;
  /// Empty for none, as is together().
  [[nodiscard]] const std::string& group(JobId job) const { return needs_.group(job); }
  [[nodiscard]] const std::string& together(JobId job) const { return needs_.together(job); }
  [[nodiscard]] const Labels& labels(JobId job) const { return needs_.labels(job); }
  [[nodiscard]] bool leads(JobId job) const { return states_.at(index_of(job)).leader; }
  /// Those that some machine limits, in the order of their names.
  [[nodiscard]] std::vector<std::string> resources() const;
  [[nodiscard]] const std::vector<Spread>& spread() const { return spread_; }
  [[nodiscard]] const std::vector<std::string>& balanced() const { return balanced_; }
  [[nodiscard]] const std::string& within() const { return within_; }
  [[nodiscard]] const std::vector<Even>& even() const { return even_; }
  [[nodiscard]] const std::vector<Even>& leader_even() const { return leader_even_; }
  [[nodiscard]] bool spread_kept() const { return spread_kept_; }
  [[nodiscard]] bool broken_allowed() const { return broken_allowed_; }
  [[nodiscard]] bool restarts_allowed() const { return restarts_; }
  [[nodiscard]] const Units& units() const { return units_; }
  /// Each of these three is called as `list(job, from, to)`.
  [[nodiscard]] const PriceList<Time>& lengths() const { return lengths_; }
  [[nodiscard]] const PriceList<Cost>& prices() const { return prices_; }
  [[nodiscard]] const PriceList<Time>& extensions() const { return extensions_; }

  /// Each machine's jobs: the running one, those with a position, and the rest as they were added.
  [[nodiscard]] Schedule present() const;

 private:
  friend struct detail::Amounts<Time, Cost>;
  friend const detail::Numbering& detail::numbering_of<>(const Instance&);
  friend const detail::RuleBook<Time, Cost>* detail::book_of<>(const Instance&);
  friend const detail::NameIndex& detail::job_names_of<>(const Instance&);
  friend void detail::reserve_jobs<>(Instance&, std::size_t);
  friend class detail::StatedRules<Time, Cost>;

  void reserve(std::size_t jobs) {
    job_names_.reserve(jobs);
    detail::reserve_large(states_, jobs);
    detail::reserve_large(lengths_.by_job_, jobs);
  }

  static constexpr MachineId nowhere{-1};
  struct State {
    MachineId home;
    detail::Index turn;
    bool pinned;
    bool own_price = false;  ///< It does not follow the length.
    bool leader = false;
  };

  /// What makes a job an order of a production line.
  struct Order {
    Number weight = 1;
    std::optional<Time> due{};
    std::string family{};

    bool operator==(const Order&) const = default;
  };
  void set_position(JobId job, std::optional<double> position);
  static void check_due(const std::string& job, const std::optional<Time>& due);
  /// A part of advance(), which makes its changes in `next`.
  void run_machine(MachineId id, const std::vector<JobId>& queue, Time time, Instance& next) const;

  /// What putting a job on a machine changes. Working that out may fail; taking the step does not.
  struct Step {
    JobId job;
    MachineId to;
    bool restarts;
    Time length;
    bool extends = false;  ///< `length` and `lengths` replace the job's.
    std::vector<std::pair<MachineId, Time>> lengths{};
    std::optional<Cost> price{};
  };

  [[nodiscard]] Step step_to(JobId job, MachineId to, bool first) const;
  void take(Step step);
  /// With `whole`, the schedule must hold every job.
  void follow(const Schedule& schedule, bool whole);

  /// Nothing unless prices follow the lengths.
  [[nodiscard]] std::optional<Cost> price_of_length(const std::string& job,
                                                    const Time& length) const;
  [[nodiscard]] Time present_length(JobId job) const {
    return home(job) ? length(job, *home(job)) : lengths_.usual(job);
  }

  [[noreturn]] static void fail(std::string_view job, const std::string& cause) {
    throw InvalidInput("job '" + std::string(job) + "': " + cause);
  }
  template <Scalar Amount>
  static void check_amount(const std::string& job, const char* field, const Amount& amount) {
    if (!detail::is_amount(amount))
      fail(job, std::string(field) + " must be finite and not negative");
  }
  static void check_available(const std::string& machine, const Time& available) {
    if (!detail::is_amount(available))
      throw InvalidInput("machine '" + machine + "': available must be finite and not negative");
  }
  [[nodiscard]] JobId job_id(std::string_view id) const {
    const std::optional<JobId> job = find_job(id);
    if (!job) fail(id, "no such job");
    return *job;
  }
  [[nodiscard]] MachineId machine_id(std::string_view id, const std::string& job = {},
                                     const char* field = "") const;
  /// Checks the scalar fields, and gives the job's machine.
  [[nodiscard]] MachineId check_job(const Job<Time, Cost>& job) const;
  template <Scalar Amount>
  [[nodiscard]] std::vector<std::pair<MachineId, Amount>> resolve(
      const std::string& job, const char* field, const ByMachine<Amount>& named) const;
  [[nodiscard]] std::optional<std::vector<MachineId>> resolve_allowed(
      const Job<Time, Cost>& job, const std::vector<std::pair<MachineId, Time>>& lengths) const;
  template <Scalar Amount>
  [[nodiscard]] PriceList<Amount> fitted(PriceList<Amount> list, const Amount& otherwise,
                                         const std::string& what) const;
  [[nodiscard]] bool is_listed(JobId job, MachineId machine) const {
    const std::optional<std::vector<MachineId>>& listed = allowed(job);
    return !listed || std::binary_search(listed->begin(), listed->end(), machine);
  }

  detail::NameIndex job_names_;
  detail::NameIndex machine_names_;
  detail::Numbering numbering_;
  std::vector<Machine<Time>> machines_;
  std::vector<State> states_;
  PriceList<Time> lengths_{Time{}};
  PriceList<Cost> prices_{Cost{1}};
  PriceList<Time> extensions_{Time{}};
  PriceList<Time> releases_{Time{}};
  detail::JobColumn<std::optional<std::vector<MachineId>>> allowed_;
  std::map<MachineId, std::pair<JobId, Time>> running_;
  detail::Index next_turn_ = 0;
  bool restarts_ = false;
  std::optional<Number> price_per_length_;
  Units units_;
  detail::JobNeeds needs_;
  std::vector<Spread> spread_;
  std::vector<std::string> balanced_;
  std::string within_;
  std::vector<Even> even_;
  std::vector<Even> leader_even_;
  bool spread_kept_ = false;
  bool broken_allowed_ = false;
  std::shared_ptr<detail::RuleBook<Time, Cost>> book_;  ///< Copies share it until one changes it.
  detail::JobColumn<Order> orders_;
  detail::JobColumn<std::optional<double>> positions_;
  double last_position_ = 0;  ///< None is higher.
  Time usual_changeover_{};
  std::vector<Changeover<Time>> changeovers_;
  bool order_kept_ = false;
};

}  // namespace resched

#include "resched/model/detail/instance_checks.hpp"
#include "resched/model/detail/instance_edits.hpp"
#include "resched/model/detail/instance_progress.hpp"
#include "resched/model/detail/instance_rules.hpp"
#include "resched/model/detail/instance_sequence.hpp"

#ifdef RESCHED_COMPILED
extern template class resched::Instance<>;
extern template class resched::Instance<resched::Number, resched::Number>;
#endif
