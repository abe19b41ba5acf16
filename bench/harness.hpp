// Each Google Benchmark entry runs resched and its peer side by side, and adds
// its figures to the tables printed at the end.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "resched/model/result.hpp"

namespace bench {

using Int = std::int64_t;

/// One figure, and the heading of its column.
struct Cell {
  std::string heading;
  std::string text;
};

class Report {
 public:
  /// A row. Those with the same headings form one table.
  void add(const std::string& work, const std::vector<Cell>& cells);
  void add(const std::string& work, const std::string& measured) {
    add(work, std::vector<Cell>{{"Measured", measured}});
  }
  /// A row of the table against the peers, which must have had the same task.
  void versus(const std::string& work, double ours, const std::string& peer, double theirs);
  /// The time that Google Benchmark shows for the entry.
  void set_time(double seconds) { seconds_ = seconds; }
  [[nodiscard]] double time() const { return seconds_; }

  /// Each under the top of its table.
  [[nodiscard]] const std::vector<Cell>& rows() const { return rows_; }

 private:
  std::vector<Cell> rows_;
  double seconds_ = 0;
};

void add_rows(const std::string& name, const std::function<void(Report&)>& run);

void add_flow_time_rows();
void add_scaling_rows();
void add_ordinary_rows();
void add_field_rows();
void add_budget_rows();
void add_makespan_rows();
void add_proof_rows();
void add_cluster_rows();
void add_evenness_rows();
void add_consolidation_rows();
void add_preference_rows();
void add_part_rows();
void add_wave_rows();
void add_review_rows();
void add_failover_rows();
void add_sequence_rows();
void add_scheme_rows();
void add_unrelated_rows();
void add_preemptive_rows();
void add_kernel_rows();
void add_reading_rows();
void add_limit_rows();
void add_balancer_rows();
void add_factor_rows();
void add_suite_rows();
void add_sweep_rows();

double seconds_once(const std::function<void()>& step);
/// The median of up to nine runs, or of as many as fit into about three seconds.
double seconds(const std::function<void()>& step);
/// How far the resident memory rises while `step` runs.
double peak_bytes(const std::function<void()>& step);
/// Ends the run if a peer's answer differs from ours: the times would then mean nothing.
void require(bool holds, const std::string& what);

/// Three significant digits.
std::string figure(double value);
/// "12.3 ms" or "4.56 s".
std::string duration(double seconds);
/// "1.23%".
std::string percent(double value);
/// "1.23 ×".
std::string ratio(double value);
std::string name(const char* prefix, Int number);
/// In per cent.
double gap(const resched::Result& result);

}  // namespace bench
