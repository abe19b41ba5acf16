// The way into all the code of stated rules. With resched::compiled, that is in the library.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "resched/model/detail/roster.hpp"
#include "resched/model/evaluation.hpp"
#include "resched/model/rule.hpp"

namespace resched::detail {

struct Lowered;

/// `anew` lowers the same instance with other rules, and hands the outcome to its second argument.
using Relowering =
    std::function<void(const std::vector<Rule>&, const std::function<void(const Lowered&)>&)>;

struct StatedCode {
  void (*audit)(const Roster&, const std::vector<Rule>&, const Schedule&, Evaluation&);
  std::optional<std::string> (*first_too_fast)(const Roster&, const std::vector<Rule>&,
                                               const std::vector<Move>&, const std::vector<int>&);
  std::vector<JobId> (*to_blame)(const Roster&, const std::vector<Rule>&, const Places&);
  /// The rules must outlive the problem.
  void (*lower)(const Roster&, const std::vector<Rule>&, Lowered&, const Relowering& anew);
};

}  // namespace resched::detail
