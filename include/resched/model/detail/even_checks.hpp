// What the imbalance measures, and to how many digits: the terms that the solvers and the evaluator
// have to agree on.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <vector>

#include "resched/model/detail/rule_checks.hpp"

namespace resched::detail {

inline Number usual_tolerance() { return Number::fraction(1, 20); }

/// The instance's own, or else the default ones.
template <Scalar Time, Scalar Cost>
std::vector<Even> measures_of(const Instance<Time, Cost>& instance,
                              const std::vector<JobId>& jobs) {
  if (!instance.even().empty()) return instance.even();
  const Number tolerance = usual_tolerance();
  std::set<std::string> demanded;
  for (const JobId job : jobs) {
    for (const auto& [resource, amount] : instance.demand(job)) demanded.insert(resource);
  }
  std::vector<Even> measures{{.of = std::string(length_resource), .tolerance = tolerance}};
  for (const std::string& resource : demanded)
    measures.push_back({.of = resource, .tolerance = tolerance});
  return measures;
}

template <Scalar Time, Scalar Cost>
Number measured_amount(const Instance<Time, Cost>& instance, JobId job,
                       const std::string& resource) {
  return resource == length_resource ? Number(instance.lengths().usual(job))
                                     : instance.demand(job, {}, resource);
}

/// Empty if each names a resource and a label that there are.
template <Scalar Time, Scalar Cost>
std::string fault_in_measures(const Instance<Time, Cost>& instance, const std::vector<JobId>& jobs,
                              const std::vector<Even>& measures) {
  const std::vector<std::string> limited = instance.resources();
  std::set<std::string> resources(limited.begin(), limited.end());
  resources.insert({std::string(length_resource), std::string(job_count_resource)});
  std::set<std::string> labels;
  const JobId* uneven = nullptr;
  for (const JobId& job : jobs) {
    for (const auto& [resource, amount] : instance.demand(job)) resources.insert(resource);
    for (const auto& [label, value] : instance.labels(job)) labels.insert(label);
    for (const auto& [machine, length] : instance.lengths().entries(job)) {
      if (length != instance.lengths().usual(job)) uneven = &job;
    }
  }
  for (const Even& measure : measures) {
    const std::string place = "even '" + measure_name(measure) + "': ";
    if (measure.of == length_resource && uneven != nullptr)
      return place + "the length of job '" + instance.name(*uneven) + "' differs by machine";
    if (jobs.empty()) continue;
    const std::string& doubtful = resources.contains(measure.of) ? shared_by(measure) : measure.of;
    if (!resources.contains(doubtful))
      return (place + "no job or machine has '")
          .append(doubtful)
          .append("'; there are ")
          .append(joined({resources.begin(), resources.end()}));
    if (!measure.per.empty() && !labels.contains(measure.per))
      return place + "no job has the label '" + measure.per + "'" +
             (labels.empty() ? "" : "; there are " + joined({labels.begin(), labels.end()}));
  }
  return "";
}

template <Scalar Time, Scalar Cost>
std::vector<Even> checked_measures(const Instance<Time, Cost>& instance,
                                   const std::vector<JobId>& jobs) {
  std::vector<Even> measures = measures_of(instance, jobs);
  const std::string fault = fault_in_measures(instance, jobs, measures);
  if (!fault.empty()) throw InvalidInput(fault);
  return measures;
}

/// Throws unless the leaders have measures, and each names a resource and a label that they have.
template <Scalar Time, Scalar Cost>
void check_leader_measures(const Instance<Time, Cost>& instance) {
  const std::vector<Even>& measures = instance.leader_even();
  if (measures.empty()) throw InvalidInput("leaders: no measure is given");
  std::vector<JobId> leaders = instance.jobs();
  std::erase_if(leaders, [&](JobId job) { return !instance.leads(job); });
  if (const std::string fault = fault_in_measures(instance, leaders, measures); !fault.empty())
    throw InvalidInput("leaders: " + fault);
}

/// An imbalance is a whole number of these parts of 1: 10^12, or fewer beside very large weights.
inline Wide imbalance_parts(const std::vector<Even>& measures) {
  constexpr int most_decimals = 12;
  constexpr double most_ticks = 1e17;
  double weights = 0;
  for (const Even& measure : measures) weights += measure.weight.to_double();
  Wide parts = power_of_ten(most_decimals);
  while (parts > 1 && weights * static_cast<double>(parts) > most_ticks) parts /= 10;
  return parts;
}

/// Rounds an imbalance that is not 0, to at least one part. The border lies a little below the
/// half, where no simple fraction does, so that equal values round alike however they were added
/// up.
inline Wide rounded_imbalance(long double parts) {
  return std::max<Wide>(1, static_cast<Wide>(std::floor(parts + 0.501L)));
}

inline long double precise(const Number& number) {
  return static_cast<long double>(number.numerator()) /
         static_cast<long double>(number.denominator());
}

}  // namespace resched::detail
