// An instance's stated rules, as the rest of the library sees them. All their code lies behind this
// interface, in resched/rules.hpp, so that a program that states no rule compiles none of it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "resched/model/evaluation.hpp"
#include "resched/model/price_list.hpp"
#include "resched/model/warning.hpp"

namespace resched::detail {

struct Lowered;

template <Scalar Time, Scalar Cost>
class RuleBook {
 public:
  using Model = Instance<Time, Cost>;
  using Lower = Lowered (*)(const Model&, Objective, const Goal&);

  virtual ~RuleBook() = default;

  /// Whether a rule limits the resource.
  [[nodiscard]] virtual bool limits(const std::string& resource) const = 0;
  /// Throws if a rule has a weight, and the objective takes none.
  virtual void require(Objective objective) const = 0;

  virtual void add_warnings(const Model& instance, const Goal& goal,
                            std::vector<Warning>& found) const = 0;

  /// Adds the findings, the penalty, and a violation for each hard rule that is broken.
  virtual void audit(const Model& instance, const Schedule& schedule, Evaluation& result) const = 0;
  /// Names a wave that moves too many jobs of a set; nothing if none does.
  [[nodiscard]] virtual std::optional<std::string> first_too_fast(
      const Model& instance, const std::vector<Move>& moves,
      const std::vector<int>& waves) const = 0;
  /// The jobs that move, and have a part in a hard rule that is then worse than now. `places` is by
  /// index_of(job).
  [[nodiscard]] virtual std::vector<JobId> to_blame(
      const Model& instance, const std::vector<std::optional<MachineId>>& places) const = 0;

  /// Adds the terms, once the problem has its objective. `lower_anew` serves to find out which
  /// rules conflict.
  virtual void lower(const Model& instance, Objective objective, Lowered& lowered,
                     Lower lower_anew) const = 0;
};

}  // namespace resched::detail
