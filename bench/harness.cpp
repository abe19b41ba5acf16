#include "harness.hpp"

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>

namespace bench {
namespace {

std::vector<Cell>& tables() {
  static std::vector<Cell> all;
  return all;
}

void add_to_table(const Cell& row) {
  const auto table = std::ranges::find(tables(), row.heading, &Cell::heading);
  if (table == tables().end()) {
    tables().push_back(row);
  } else {
    table->text += row.text;
  }
}

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != field;) {
  }
  status >> kilobytes;
  return 1024 * kilobytes;
}

}  // namespace

void Report::add(const std::string& work, const std::vector<Cell>& cells) {
  std::string headings = "| Work |";
  std::string rule = "|---|";
  std::string texts = "| " + work + " |";
  for (const Cell& cell : cells) {
    headings += " " + cell.heading + " |";
    rule += "---|";
    texts += " " + cell.text + " |";
  }
  rows_.push_back({headings + "\n" + rule + "\n", texts + "\n"});
}

void Report::versus(const std::string& work, double ours, const std::string& peer, double theirs) {
  add(work, {{"resched", duration(ours)},
             {"Peer", peer},
             {"Its time", duration(theirs)},
             {"Faster by", ratio(theirs / ours)}});
}

void add_rows(const std::string& name, const std::function<void(Report&)>& run) {
  const auto body = [run](benchmark::State& state) {
    while (state.KeepRunning()) {
      Report report;
      run(report);
      state.SetIterationTime(report.time());
      for (const Cell& row : report.rows()) add_to_table(row);
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->UseManualTime()
      ->Iterations(1)
      ->Unit(benchmark::kMillisecond);
}

double seconds_once(const std::function<void()>& step) {
  const auto began = std::chrono::steady_clock::now();
  step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

double seconds(const std::function<void()>& step) {
  std::vector<double> times;
  for (double total = 0; times.size() < 9 && total < 3; total += times.back())
    times.push_back(seconds_once(step));
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

double peak_bytes(const std::function<void()>& step) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";
  const double before = status_bytes("VmRSS:");
  step();
  return status_bytes("VmHWM:") - before;
}

void require(bool holds, const std::string& what) {
  if (holds) return;
  std::cerr << "benchmark failed: " << what << '\n';
  std::exit(1);
}

std::string figure(double value) {
  std::ostringstream text;
  text.precision(std::abs(value) < 999.5 ? 3 : 15);
  text << (std::abs(value) < 999.5 ? value : std::round(value));
  return text.str();
}

std::string duration(double seconds) {
  return seconds < 1 ? figure(1000 * seconds) + " ms" : figure(seconds) + " s";
}

std::string percent(double value) { return figure(value) + "%"; }

std::string ratio(double value) { return figure(value) + " ×"; }

std::string name(const char* prefix, Int number) {
  return std::string(prefix).append(std::to_string(number));
}

double gap(const resched::Result& result) {
  return 100 * (result.value.to_double() / result.value_bound.to_double() - 1);
}

}  // namespace bench

int main(int count, char** words) {
  benchmark::Initialize(&count, words);
  if (benchmark::ReportUnrecognizedArguments(count, words)) return 2;
  for (void (*add)() :
       {bench::add_scaling_rows,       bench::add_flow_time_rows,  bench::add_ordinary_rows,
        bench::add_field_rows,         bench::add_budget_rows,     bench::add_makespan_rows,
        bench::add_proof_rows,         bench::add_cluster_rows,    bench::add_evenness_rows,
        bench::add_consolidation_rows, bench::add_preference_rows, bench::add_part_rows,
        bench::add_wave_rows,          bench::add_review_rows,     bench::add_failover_rows,
        bench::add_sequence_rows,      bench::add_suite_rows,      bench::add_scheme_rows,
        bench::add_preemptive_rows,    bench::add_unrelated_rows,  bench::add_reading_rows,
        bench::add_kernel_rows,        bench::add_factor_rows,     bench::add_limit_rows,
        bench::add_balancer_rows,      bench::add_sweep_rows})
    add();
  benchmark::RunSpecifiedBenchmarks();
  for (const bench::Cell& table : bench::tables()) std::cout << '\n' << table.heading << table.text;
}
