// A Lagrangian relaxation of the bands: a lower bound on cost + rate * imbalance.
//
// Each band of a measure without a label is a row with a multiplier: a charge for each tick that a
// machine holds. What is left splits by the values of one label into small flows, in which each job
// stays or moves, and that label's bands are convex arcs. Groups and capacities are left out.
//
// Many machines are lumped into a few clusters by how full they are now. A cluster has one row for
// all that it holds, and each of its machines one for the jobs that stay. So a pass over all the
// flows takes O(jobs * clusters), and each gives a true bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <set>
#include <span>
#include <vector>

#include "resched/graph/min_cost_flow.hpp"
#include "resched/placement/bounds/decision.hpp"
#include "resched/placement/evenness/clusters.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

/// A part of a sum of doubles that is far more than its rounding error.
inline constexpr double rounding_margin = 1e-12;

struct BandRow {
  double low = 0;
  double high = 0;
  double price = 0;         ///< In ticks of value, for a tick outside.
  double norm = 0;          ///< The square of a typical change in its load, to compare steps by.
  double usual_charge = 0;  ///< What it costs to move a tick, on average.
  Index measure = 0;
  Index above = -1;  ///< For the jobs that stay on a machine: the row of its cluster.
  bool has_machine_rows = false;
};

/// What the jobs do at some multipliers. Mixes of these are the LP's solutions.
struct BandLoads {
  std::vector<double> loads;  ///< By row.
  double cost = 0;            ///< Scaled.
  double label_value = 0;     ///< The part of the imbalance that the flows see.
};

class BandRelaxation {
 public:
  /// No job's charge, and no arc's penalty, may be higher than this in scaled prices.
  static constexpr double most_charge = 0x1p42;

  explicit BandRelaxation(const Problem& problem)
      : problem_(problem),
        tallies_(tallies_of(problem)),
        members_(tallies_.members()),
        scale_(problem.dearest_price),
        first_row_(tallies_.count(), -1),
        cluster_of_(problem.machines),
        pool_clusters_(tallies_.pools()),
        cells_(problem.machines, -1) {
    for (const std::vector<Index>& machines : cluster_machines(problem)) {
      std::vector<Index>& of_pool = pool_clusters_[tallies_.pool_of(machines.front())];
      for (const Index machine : machines) cluster_of_[machine] = count_of(clusters_);
      clusters_.push_back({machines, count_of(of_pool), machines.front(), machines.front()});
      of_pool.push_back(count_of(clusters_) - 1);
    }
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      if (!tallies_.measure_of(tally).has_label) add_rows(tally);
    }
    make_blocks();
    effort = 100 * Effort{problem.jobs};
  }

  [[nodiscard]] const std::vector<BandRow>& rows() const { return rows_; }
  [[nodiscard]] const PriceScale& scale() const { return scale_; }

  /// A pass is begin(), and then advance() until it is true. `rate` is the scaled price of a tick
  /// of value. No multiplier, with that of its cluster, may exceed the rate times its row's price.
  void begin(const std::vector<double>& multipliers, double rate) {
    multipliers_ = multipliers;
    rate_ = rate;
    next_block_ = 0;
    found = {std::vector<double>(rows_.size())};
    sum_ = 0;
    size_ = 0;
    effort += 20 * Effort{count_of(rows_)};
    for (std::size_t row = 0; row < rows_.size(); ++row)
      add(-multipliers[row] * (multipliers[row] > 0 ? rows_[row].high : rows_[row].low));
  }
  bool advance() {
    const Index tally = block_tallies_[next_block_];
    if (tally < 0) {
      place_freely(blocks_[next_block_]);
    } else {
      route(tally, blocks_[next_block_]);
    }
    return ++next_block_ == blocks_.size();
  }
  /// After a pass, in scaled prices, with a margin for rounding.
  [[nodiscard]] double bound() const { return static_cast<double>(sum_ - rounding_margin * size_); }

  BandLoads found;
  Effort effort = 0;

 private:
  /// Jobs outside the flows are taken this many at a time.
  static constexpr Index free_block = 4096;

  struct Cluster {
    std::vector<Index> machines;
    Index place = 0;   ///< Among the clusters of its pool.
    Index widest = 0;  ///< Its machines with the largest and the smallest share of the label.
    Index narrowest = 0;
  };
  struct Option {
    Index job;
    Index cluster;  ///< -1 to stay.
    Ticks price;
    Ticks total;
  };

  void add(long double term) {
    sum_ += term;
    size_ += std::abs(term);
  }

  /// One for each cluster of its pool, and then one for each machine.
  void add_rows(Index tally) {
    const Tally& own = tallies_[tally];
    double prices = 0;
    for (const Index job : members_[tally]) {
      const Ticks price = std::min(problem_.leaving_price(job), problem_.dearest_price);
      prices += static_cast<double>(scale_.scaled(price));
    }
    const BandRow blank{.price = tallies_.price_of(tally),
                        .usual_charge = prices / static_cast<double>(own.total),
                        .measure = own.measure};
    const double mean = static_cast<double>(own.total) / own.jobs;
    const std::vector<Index>& machines = tallies_.shares_of(tally).machines;
    first_row_[tally] = count_of(rows_);
    rows_.resize(rows_.size() + pool_clusters_[own.pool].size() + machines.size(), blank);
    for (const Index machine : machines) {
      const FineBand band = tallies_.band(tally, machine);
      const Index shared = cluster_row(tally, cluster_of_[machine]);
      rows_[shared].low += band.rough_low;
      rows_[shared].high += band.rough_high;
      rows_[shared].norm += mean * mean;
      if (clusters_[cluster_of_[machine]].machines.size() == 1) continue;
      rows_[shared].has_machine_rows = true;
      BandRow& row = rows_[machine_row(tally, machine)];
      row.high = band.rough_high;
      row.norm = mean * mean;
      row.above = shared;
    }
  }
  [[nodiscard]] Index cluster_row(Index tally, Index cluster) const {
    return first_row_[tally] + clusters_[cluster].place;
  }
  [[nodiscard]] Index machine_row(Index tally, Index machine) const {
    return first_row_[tally] + count_of(pool_clusters_[tallies_[tally].pool]) +
           tallies_.place_in_pool(machine);
  }

  /// The flows take the first label whose jobs are counted, unless jobs that stay together are.
  void make_blocks() {
    const std::vector<EvenMeasure>& measures = tallies_.measures();
    const auto counted = std::find_if(
        measures.begin(), measures.end(),
        [](const EvenMeasure& measure) { return measure.has_label && measure.counts_jobs; });
    std::vector<char> in_flow(problem_.jobs);
    for (Index tally = 0; tally < tallies_.count(); ++tally) {
      const std::span<const Index> jobs = members_[tally];
      const auto is_plain = [&](Index job) {
        return in_flow[job] == 0 && tallies_.amount(job, tally) == 1;
      };
      if (tallies_[tally].measure != counted - measures.begin() ||
          !std::all_of(jobs.begin(), jobs.end(), is_plain))
        continue;
      for (const Index job : jobs) in_flow[job] = 1;
      for (const Index job : jobs) blocks_.add(job);
      end_block(tally);
    }
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (in_flow[job] == 0) blocks_.add(job);
      if (job % free_block == free_block - 1) end_block(-1);
    }
    end_block(-1);
  }
  void end_block(Index tally) {
    blocks_.end_list();
    block_tallies_.push_back(tally);
    if (tally < 0 || !seen_shares_.insert(tallies_[tally].shares).second) return;
    const Shares& shares = tallies_.shares_of(tally);
    for (const Index machine : shares.machines) {
      Cluster& cluster = clusters_[cluster_of_[machine]];
      if (shares.class_of[machine] < shares.class_of[cluster.widest]) cluster.widest = machine;
      if (shares.class_of[machine] > shares.class_of[cluster.narrowest])
        cluster.narrowest = machine;
    }
  }

  /// Calls `visit` with each row that the job loads, and its amount.
  template <std::invocable<Index, double> Visit>
  void for_each_row(Index job, Index cluster, const Visit& visit) const {
    const Index home = problem_.home[job];
    for (const auto& [amount, tally] : tallies_.of(job)) {
      if (first_row_[tally] < 0) continue;
      const auto size = static_cast<double>(amount);
      visit(cluster_row(tally, cluster < 0 ? cluster_of_[home] : cluster), size);
      if (cluster < 0) visit(machine_row(tally, home), size);
    }
  }

  /// Adds the job's options, with their totals rounded down. Gives the cheapest.
  Option add_options(Index job) {
    const std::size_t first = options_.size();
    const auto add_option = [&](Index cluster, Ticks price) {
      const auto scaled = static_cast<Ticks>(scale_.scaled(price));
      double charge = 0;
      for_each_row(job, cluster,
                   [&](Index row, double amount) { charge += multipliers_[row] * amount; });
      // The cast rounds toward 0, and the sum may be off by a little.
      const Ticks least_charge = charge == 0 ? 0 : static_cast<Ticks>(charge) - 2;
      options_.push_back({job, cluster, scaled, scaled + least_charge});
    };
    if (problem_.may_stay(job)) add_option(-1, 0);
    const Ticks leaving = problem_.leaving_price(job);
    const std::vector<Index>& of_pool = pool_clusters_[tallies_.pool_of(problem_.choice(job, 0))];
    for (const Index cluster : of_pool) {
      if (leaving >= no_limit) break;
      const Index machine = clusters_[cluster].machines.front();
      if (clusters_[cluster].machines.size() > 1) {
        add_option(cluster, leaving);
      } else if (machine != problem_.home[job] && problem_.allows(job, machine)) {
        add_option(cluster, problem_.price(job, machine));
      }
    }
    effort += 10 + 4 * count_of(of_pool);
    return *std::min_element(
        options_.begin() + static_cast<std::ptrdiff_t>(first), options_.end(),
        [](const Option& left, const Option& right) { return left.total < right.total; });
  }

  void take(const Option& option) {
    add(static_cast<long double>(option.total));
    found.cost += static_cast<double>(option.price);
    for_each_row(option.job, option.cluster,
                 [&](Index row, double amount) { found.loads[row] += amount; });
  }

  void place_freely(std::span<const Index> jobs) {
    for (const Index job : jobs) {
      options_.clear();
      take(add_options(job));
    }
  }

  /// A node that should hold from `floor` to `ceiling` jobs, and is reached from its cluster's hub.
  Index add_cell(Index hub, Ticks floor, Ticks ceiling, Index jobs, Ticks penalty) {
    const auto least = static_cast<Index>(floor);
    const Index cell = network_.add_node(-least);
    network_.add_supply(sink, least);
    network_.add_arc(hub, cell, jobs, 0);
    network_.add_arc(cell, sink, static_cast<Index>(std::min<Ticks>(ceiling - floor, jobs)), 0);
    penalised_.push_back(network_.add_arc(cell, sink, jobs, penalty));
    if (least > 0) penalised_.push_back(network_.add_arc(sink, cell, least, penalty));
    return cell;
  }

  [[nodiscard]] Index hub_of(Index cluster) const { return sink + 1 + clusters_[cluster].place; }

  /// Each home is a cell, and all other machines of a cluster are one.
  void add_cells(Index tally, std::span<const Index> jobs, Ticks penalty) {
    const Index count = count_of(jobs);
    network_.add_node(-count);
    others_.clear();
    const std::vector<Index>& of_pool = pool_clusters_[tallies_[tally].pool];
    for (const Index number : of_pool) {
      network_.add_node(0);
      others_.push_back(count_of(clusters_[number].machines));
    }
    for (const Index job : jobs) {
      const Index home = problem_.home[job];
      if (!problem_.may_stay(job) || cells_[home] >= 0) continue;
      const FineBand band = tallies_.band(tally, home);
      cells_[home] =
          add_cell(hub_of(cluster_of_[home]), band.floor(), band.ceiling(), count, penalty);
      --others_[clusters_[cluster_of_[home]].place];
    }
    for (const Index number : of_pool) {
      const Cluster& cluster = clusters_[number];
      const Ticks others = others_[cluster.place];
      if (others == 0) continue;
      add_cell(hub_of(number), others * tallies_.band(tally, cluster.narrowest).floor(),
               others * tallies_.band(tally, cluster.widest).ceiling(), count, penalty);
    }
  }

  void route(Index tally, std::span<const Index> jobs) {
    const double price = tallies_.price_of(tally);
    const auto penalty =
        static_cast<Ticks>(std::min(most_charge, rate_ * price * (1 - rounding_margin)));
    network_.clear();
    penalised_.clear();
    options_.clear();
    add_cells(tally, jobs, penalty);
    Index first_arc = -1;
    const Index first_job = network_.nodes();
    for (const Index job : jobs) {
      const std::size_t first = options_.size();
      const Ticks least = add_options(job).total;
      const Index node = network_.add_node(1);
      for (const Option& option : std::span(options_).subspan(first)) {
        const Index to = option.cluster < 0 ? cells_[problem_.home[job]] : hub_of(option.cluster);
        const Index arc = network_.add_arc(node, to, 1, option.total - least);
        if (first_arc < 0) first_arc = arc;
      }
    }
    network_.freeze();
    for (Index node = first_job; node < network_.nodes(); ++node) network_.route(node);
    for (Index number = 0; number < count_of(options_); ++number) {
      if (network_.flow(first_arc + number) > 0) take(options_[number]);
    }
    for (const Index arc : penalised_) {
      add(static_cast<long double>(penalty) * network_.flow(arc));
      found.label_value += price * network_.flow(arc);
    }
    for (const Index job : jobs) {
      if (problem_.may_stay(job)) cells_[problem_.home[job]] = -1;
    }
    effort += 16 * Effort{count_of(options_)} + 16 * network_.nodes();
  }

  static constexpr Index sink = 0;

  const Problem& problem_;
  const Tallies& tallies_;
  const Lists& members_;
  PriceScale scale_;
  std::vector<Index> first_row_;  ///< By tally; -1 if it has a label.
  std::vector<Index> cluster_of_;
  std::vector<Cluster> clusters_;
  Queues pool_clusters_;
  std::vector<BandRow> rows_;
  Lists blocks_;
  std::vector<Index> block_tallies_;  ///< -1 for jobs outside the flows.
  std::set<Index> seen_shares_;

  std::vector<double> multipliers_;
  double rate_ = 0;
  Index next_block_ = 0;
  long double sum_ = 0;
  long double size_ = 0;  ///< Of all its terms, which bounds the rounding error.
  MinCostFlow<Ticks> network_;
  std::vector<Option> options_;
  std::vector<Index> cells_;  ///< By machine: its node, or -1.
  std::vector<Ticks> others_;
  std::vector<Index> penalised_;
};

}  // namespace resched::detail
