// Seats every job by shortest paths, which raise the prices until they are the optimum's.
//
// First each job is seated as if the pools and the spare took anything; then paths between them
// even out each pool's jobs and places. Since prices are convex, a job need only be tried next to
// its best place: the jobs beyond shift for less.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/flow_time/detail/pool/prices.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class PoolPaths {
 public:
  PoolPaths(const Problem& problem, PoolEdges& edges, PlacePrices& prices)
      : problem_(problem),
        layout_(prices.layout()),
        edges_(edges),
        prices_(prices),
        spare_(prices.spare()),
        excess_(spare_ + 1),
        pools_(spare_),
        label_of_(large_vector<Index>(prices.nodes(), -1)) {
    for (Index place = 0; place < layout_.places(); ++place) {
      if (prices.holder(place) == by_pool) --excess_[layout_.round_of[place]];
      if (prices.holder(place) != nobody) ++excess_[spare_];
    }
  }

  /// False if it was stopped.
  bool solve(const Control& control) {
    return !control.stopped() && seat_jobs(control) && even_out(control);
  }

  /// Gives each seated job a machine. If it was stopped, some may find no place and keep theirs.
  void write(Assignment& assignment) const {
    std::vector<Index> filled;
    for (Index round = 0; round < spare_; ++round) {
      for (const Index place : layout_.rounds[round]) {
        const Index holder = prices_.holder(place);
        if (holder == by_pool) filled.push_back(layout_.machine_of[place]);
        if (holder >= 0) assignment[holder] = layout_.machine_of[place];
      }
    }
    std::size_t next = 0;
    for (const Array<Member>& pool : pools_) {
      for (const Member& member : pool) {
        if (next < filled.size()) assignment[member.job] = filled[next++];
      }
    }
  }

 private:
  static constexpr Index by_pool = PlacePrices::by_pool;
  static constexpr Index nobody = PlacePrices::nobody;

  struct Member {
    Ticks work;
    Index job;
    bool has_other_edges;
  };
  /// Something leaves the node of label `from`, for a place or else for a round's pool.
  struct Step {
    Index from = -1;
    Index job = nobody;  ///< The place's new holder.
    Index place = -1;
  };
  struct Label {
    Wide distance;
    Step step;
    Index node;
  };

  bool seat_jobs(const Control& control) {
    std::vector<Index> waiting = fill_pools();
    // In a scattered order the vacancies thin out evenly, and most searches find one close by.
    Random(1).shuffle(waiting);
    // NOLINTNEXTLINE(readability-use-anyofallof): the loop does the work, and tests nothing.
    for (const Index job : waiting) {
      if (is_stopped(control)) return false;
      scan_job({.job = job}, 0, nullptr);
      finish_path();
    }
    return true;
  }

  bool even_out(const Control& control) {
    all_absorb_ = false;
    spill_ties();
    std::vector<Index> waiting = indices(spare_ + 1);
    Random(1).shuffle(waiting);
    while (!waiting.empty()) {
      for (const Index node : waiting) {
        if (excess_[node] <= 0) continue;
        if (is_stopped(control)) return false;
        make_entering_dear();
        --excess_[node];
        relax(node, 0, {});
        finish_path();
      }
      std::erase_if(waiting, [&](Index node) { return excess_[node] <= 0; });
    }
    return true;
  }

  /// Jobs have joined the first of the rounds that tie for them. They move on without a search.
  void spill_ties() {
    for (Index round = 0; round < spare_; ++round) {
      Array<Member>& pool = pools_[round];
      for (Index number = count_of(pool) - 1; number >= 0 && excess_[round] > 0; --number) {
        if (!prices_.ties_with_next({pool[number].work, the_pool, round})) continue;
        pools_[round + 1].push_back(std::exchange(pool[number], pool.back()));
        pool.pop_back();
        --excess_[round];
        ++excess_[round + 1];
      }
    }
  }

  /// Searches leave places as cheap as can be, and the next ones then enter them all. Undoing that
  /// takes about as long as scanning this many places did.
  void make_entering_dear() {
    if (places_scanned_ <= layout_.places() / 2) return;
    places_scanned_ = 0;
    for (Index machine = 0; machine < problem_.machines; ++machine)
      prices_.raise_held_places(machine, edges_);
  }

  bool is_stopped(const Control& control) {
    constexpr Effort between_checks = 100'000;
    return effort_ > between_checks && std::exchange(effort_, 0) > 0 && control.stopped();
  }

  void join(Index job, Index round) {
    const std::span<const PoolEdge> edges = edges_.of(job);
    pools_[round].push_back({edges.front().work, job, edges.size() > 1});
  }

  /// Seats the jobs that have no edge but the pool, and gives the others that have no seat.
  std::vector<Index> fill_pools() {
    std::vector<Index> others;
    std::vector<bool> seated(problem_.jobs);
    for (Index place = 0; place < layout_.places(); ++place) {
      if (prices_.holder(place) >= 0) seated[prices_.holder(place)] = true;
    }
    PoolEdge pooled{0, the_pool};
    std::vector<Index> last_spot = layout_.first_place;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const std::span<PoolEdge> edges = edges_.of(job);
      if (edges.empty()) continue;
      --excess_[spare_];
      for (PoolEdge& edge : edges) {
        if (edge.machine == the_pool) {
          if (edge.work != pooled.work)
            pooled = prices_.at_best({edge.work, the_pool, pooled.spot});
          edge = pooled;
        } else {
          edge = prices_.at_best({edge.work, edge.machine, last_spot[edge.machine]});
          last_spot[edge.machine] = edge.spot;
        }
      }
      if (edges.back().machine != the_pool) {
        if (!seated[job]) others.push_back(job);
        continue;
      }
      while (excess_[pooled.spot] >= 0 && prices_.ties_with_next(pooled)) ++pooled.spot;
      join(job, pooled.spot);
      ++excess_[pooled.spot];
    }
    return others;
  }

  void relax(Index node, Wide distance, const Step& step) {
    if (distance >= limit_) return;
    Index& label = label_of_[node];
    if (label < 0) {
      label = count_of(labels_);
      labels_.push_back({distance, step, node});
    } else if (distance < labels_[label].distance) {
      labels_[label] = {distance, step, node};
    } else {
      return;
    }
    if (node <= spare_ && (all_absorb_ || excess_[node] < 0)) {
      limit_ = distance;
      end_ = label;
    } else {
      heap_.push({distance, label});
    }
  }
  void relax_place(Index place, Wide distance, Step step) {
    step.place = place;
    relax(prices_.node_of(place), distance, step);
  }

  /// Tries the spot next to the edge's own, which is one of its best. An empty pool has no job to
  /// pass the shift on, so this goes past those.
  void scan_side(PoolEdge edge, Index direction, Wide offset, const Step& step) {
    edge.spot += direction;
    if (edge.machine != the_pool) {
      if (edge.spot >= layout_.first_place[edge.machine] && edge.spot < prices_.reach(edge.machine))
        relax_place(edge.spot, offset + prices_.paid(edge), step);
      return;
    }
    for (; edge.spot >= 0 && edge.spot < spare_; edge.spot += direction, ++effort_) {
      const Wide distance = offset + prices_.paid(edge);
      relax(edge.spot, distance, step);
      if (distance >= limit_ || !pools_[edge.spot].empty()) return;
    }
  }

  /// Tries the other edges of the step's job. `offset` is its distance less what it pays.
  void scan_job(const Step& step, Wide offset, const PoolEdge* own) {
    if (own != nullptr) offset -= edges_.toll(step.job, *own);
    for (PoolEdge& edge : edges_.of(step.job)) {
      if (&edge == own) continue;
      effort_ += 10;
      edge = prices_.at_best(edge);
      const Wide base = offset + edges_.toll(step.job, edge);
      const Wide distance = base + prices_.paid(edge);
      if (distance >= limit_) continue;
      if (edge.machine == the_pool) {
        relax(edge.spot, distance, step);
      } else {
        relax_place(edge.spot, distance, step);
      }
      for (const Index direction : {-1, 1}) scan_side(edge, direction, base, step);
    }
  }

  void scan_place(Index label, Index place) {
    ++places_scanned_;
    effort_ += 10;
    const Step step{label, prices_.holder(place)};
    const PoolEdge& own = edges_.to(step.job, layout_.machine_of[place]);
    const Wide offset = labels_[label].distance - prices_.in_place(own.work, place);
    for (const Index direction : {-1, 1})
      scan_side({own.work, own.machine, place}, direction, offset, step);
    scan_job(step, offset, &own);
  }

  void scan_pool(Index label, Index round) {
    const Wide distance = labels_[label].distance;
    for (const Index place : layout_.rounds[round]) {
      const Index machine = layout_.machine_of[place];
      if (prices_.holder(place) == by_pool || place > prices_.used_end(machine) ||
          problem_.closed[machine] != 0)
        continue;
      relax_place(place, distance + prices_.of_place(place) - prices_.of_round(round),
                  {label, by_pool});
    }
    effort_ += count_of(layout_.rounds[round]);
    if (pools_[round].empty()) return;
    const auto offset_of = [&](const Member& member) {
      return distance - prices_.in_round(member.work, round);
    };
    Member longest = pools_[round].front();
    Member shortest = longest;
    for (const Member& member : pools_[round]) {
      if (member.work > longest.work) longest = member;
      if (member.work < shortest.work) shortest = member;
      if (member.has_other_edges)
        scan_job({label, member.job}, offset_of(member), edges_.of(member.job).data());
    }
    scan_side({longest.work, the_pool, round}, -1, offset_of(longest), {label, longest.job});
    scan_side({shortest.work, the_pool, round}, 1, offset_of(shortest), {label, shortest.job});
  }

  /// One machine may grow only if another gives up its heaviest place.
  void scan_spare(Index label) {
    const Wide distance = labels_[label].distance;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const Index place = prices_.used_end(machine) - 1;
      if (place < layout_.first_place[machine]) continue;
      relax_place(place, distance + prices_.of_place(place) - prices_.of_unused(machine),
                  {label, nobody});
    }
    effort_ += problem_.machines;
  }

  /// Searches on from the labels there are, to the nearest node that takes one more.
  void finish_path() {
    while (!heap_.empty() && heap_.top().key < limit_) {
      const auto [distance, label] = heap_.top();
      heap_.pop();
      if (distance != labels_[label].distance) continue;
      const Index node = labels_[label].node;
      if (node < spare_) {
        scan_pool(label, node);
      } else if (node == spare_) {
        scan_spare(label);
      } else {
        scan_place(label, node - prices_.own_node(0));
      }
    }
    for (const Label& label : labels_) {
      prices_.raise(label.node, std::max<Wide>(0, limit_ - label.distance));
      label_of_[label.node] = -1;
    }
    ++excess_[labels_[end_].node];
    for (Index label = end_; label >= 0; label = labels_[label].step.from) take(labels_[label]);
    heap_.clear();
    labels_.clear();
    limit_ = unreachable<Wide>;
  }

  void take(const Label& label) {
    const Step& step = label.step;
    if (step.job >= 0 && step.from >= 0 && labels_[step.from].node < spare_) {
      Array<Member>& pool = pools_[labels_[step.from].node];
      const auto is_it = [&](const Member& member) { return member.job == step.job; };
      *std::find_if(pool.begin(), pool.end(), is_it) = pool.back();
      pool.pop_back();
    }
    if (step.place >= 0) {
      prices_.hand_over(step.place, step.job);
    } else if (step.job >= 0) {
      join(step.job, label.node);
    }
  }

  const Problem& problem_;
  const PlaceLayout& layout_;
  PoolEdges& edges_;
  PlacePrices& prices_;
  Index spare_;
  std::vector<Index> excess_;  ///< A pool's jobs less its places; all used places less all jobs.
  std::vector<Array<Member>> pools_;
  bool all_absorb_ = true;

  std::vector<Index> label_of_;  ///< By node.
  Array<Label> labels_;
  Heap<Wide> heap_;
  Wide limit_ = unreachable<Wide>;
  Index end_ = -1;
  Effort effort_ = 0;
  Effort places_scanned_ = 0;
};

}  // namespace resched::detail
