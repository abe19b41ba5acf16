// How much work each job gets in each interval between releases and deadlines, by maximum flow.
//
// The network is Federgruen and Groenevelt's. For each interval and each drop in speed, from the
// k-th machine to the next, a node takes the drop times the interval's length from each job, and k
// times that in all. So no k jobs together get more than the k fastest machines can give.
// (KW's own network has a node for each machine, and lets one job run on two of them at once.)
#pragma once

#include "resched/support/boost.hpp"
// That has to come before Boost.
#include <algorithm>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

struct Interval {
  double start;
  double end;
  std::vector<std::pair<double, Index>> work{};  ///< With the job that gets it.
};

class IntervalWork {
 public:
  IntervalWork(const std::vector<double>& release, const std::vector<double>& finish,
               const std::vector<double>& speed)
      : jobs_(count_of(release)), nodes_(jobs_ + 2) {
    std::vector<double> moments = release;
    moments.insert(moments.end(), finish.begin(), finish.end());
    std::sort(moments.begin(), moments.end());
    for (Index job = 0; job < jobs_; ++job) connect(jobs_, job, 1);
    std::vector<Index> active;
    for (Index next = 1, released = 0; next < count_of(moments); ++next) {
      const Interval interval{moments[next - 1], moments[next]};
      if (interval.end <= interval.start) continue;
      while (released < jobs_ && release[released] <= interval.start) active.push_back(released++);
      std::erase_if(active, [&](Index job) { return finish[job] < interval.end; });
      const Index offered = count_of(active);
      const Index machines = std::min(offered, count_of(speed));
      for (Index rank = 0; rank < machines; ++rank) {
        const double drop = (speed[rank] - (rank + 1 < machines ? speed[rank + 1] : 0)) *
                            (interval.end - interval.start);
        if (drop <= 0) continue;
        for (Index place = 0; place < offered; ++place)
          connect(active[place], nodes_, std::min(drop, 1.0));
        connect(nodes_++, jobs_ + 1, std::min<double>(drop * (rank + 1), offered));
        interval_of_.push_back(count_of(intervals_));
      }
      intervals_.push_back(interval);
    }
  }

  /// Fills in the intervals, and gives the most that any job is left short. It is a template so
  /// that Boost's are instantiated only if it is called.
  template <std::same_as<Index> Vertex = Index>
  double solve() {
    using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc,
                                                     boost::no_property, Vertex, Vertex>;
    using Edge = typename boost::graph_traits<Graph>::edge_descriptor;
    Graph graph(boost::edges_are_unsorted_multi_pass, ends_.begin(), ends_.end(), arcs_.begin(),
                nodes_);
    std::vector<Edge> by_number(arcs_.size());
    for (auto [edge, last] = boost::edges(graph); edge != last; ++edge)
      by_number[graph[*edge].number] = *edge;
    std::vector<Edge> reverse(arcs_.size());
    for (const Edge edge : by_number) reverse[edge.idx] = by_number[graph[edge].number ^ 1];
    boost::boykov_kolmogorov_max_flow(
        graph, boost::get(&Arc::capacity, graph), boost::get(&Arc::room, graph),
        boost::make_iterator_property_map(reverse.begin(), boost::get(boost::edge_index, graph)),
        boost::get(boost::vertex_index, graph), jobs_, jobs_ + 1);
    double shortfall = 0;
    for (std::size_t number = 0; number < arcs_.size(); number += 2) {
      const Arc& arc = graph[by_number[number]];
      const auto [from, to] = ends_[number];
      if (from == jobs_) shortfall = std::max(shortfall, static_cast<double>(arc.room) / scale());
      if (from >= jobs_ || arc.room == arc.capacity) continue;
      std::vector<std::pair<double, Index>>& work = intervals_[interval_of_[to - jobs_ - 2]].work;
      auto own = std::find_if(
          work.begin(), work.end(),
          [job = from](const std::pair<double, Index>& entry) { return entry.second == job; });
      if (own == work.end()) own = work.insert(own, {0, from});
      own->first += static_cast<double>(arc.capacity - arc.room) / scale();
    }
    return shortfall;
  }

  [[nodiscard]] const std::vector<Interval>& intervals() const { return intervals_; }

 private:
  struct Arc {
    std::int64_t capacity = 0;
    std::int64_t room = 0;
    Index number = 0;
  };

  /// Whole capacities make the flow terminate.
  [[nodiscard]] double scale() const { return 0x1p60 / (jobs_ + 256); }

  void connect(Index from, Index to, double capacity) {
    arcs_.push_back({std::llround(capacity * scale()), 0, count_of(arcs_)});
    arcs_.push_back({0, 0, count_of(arcs_)});
    ends_.insert(ends_.end(), {{from, to}, {to, from}});
  }

  Index jobs_;
  Index nodes_;
  std::vector<std::pair<Index, Index>> ends_;
  std::vector<Arc> arcs_;
  std::vector<Interval> intervals_;
  std::vector<Index> interval_of_;
};

}  // namespace resched::detail
