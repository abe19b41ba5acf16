// An instance's stated rules, with the way to their code.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/detail/stated.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/model/detail/rule_form.hpp"

#ifndef RESCHED_COMPILED
#include "resched/detail/stated_code.hpp"
#endif

namespace resched::detail {

#ifdef RESCHED_COMPILED
const StatedCode& stated_code();
#else
inline const StatedCode& stated_code() { return stated_code_here; }
#endif

template <Scalar Time, Scalar Cost>
class StatedRules final : public RuleBook<Time, Cost> {
  using Model = Instance<Time, Cost>;

 public:
  static const std::vector<Rule>& of(const Model& instance) {
    static const std::vector<Rule> none;
    return instance.book_ ? of_book(instance).rules_ : none;
  }

  static void set(Model& instance, std::vector<Rule> rules) {
    check_count(rules.size());
    for (const Rule& rule : rules) check_form(rule);
    const auto book = rules.empty() ? nullptr : std::make_shared<StatedRules>();
    for (Rule& rule : rules) book->append(std::move(rule));
    instance.book_ = book;
  }

  static void add(Model& instance, Rule rule) {
    check_count(of(instance).size() + 1);
    check_form(rule);
    if (!instance.book_) instance.book_ = std::make_shared<StatedRules>();
    if (instance.book_.use_count() > 1)
      instance.book_ = std::make_shared<StatedRules>(of_book(instance));
    static_cast<StatedRules&>(*instance.book_).append(std::move(rule));
  }

  [[nodiscard]] bool limits(const std::string& resource) const override {
    return limited_.contains(resource);
  }

  void require(Objective objective) const override {
    for (const Rule& rule : rules_) {
      if (!rule.weight || takes_weights(objective)) continue;
      throw Unsupported(std::string(name_of(objective)) + " needs rules without a weight, and " +
                        the_rule(rule) + " has one; use penalty, imbalance or machines");
    }
  }

  void add_warnings(const Model& instance, const Goal& goal,
                    std::vector<Warning>& found) const override {
    const std::vector<std::string> resources = instance.resources();
    std::set<std::string> said;
    for (const Rule& rule : rules_) {
      std::string cause;
      if (rule.kind == RuleKind::pace && !goal.waves) cause = "a pace is about waves; give --waves";
      if (rule.fill && std::ranges::count(resources, resource_of(rule)) == 0)
        cause = "no machine has a capacity for " + cited(resource_of(rule));
      if (!cause.empty() && said.insert(cause).second)
        found.push_back(
            {Warning::Kind::nothing_to_do, the_rule(rule) + " has nothing to do: " + cause});
    }
  }

  void audit(const Model& instance, const Schedule& schedule, Evaluation& result) const override {
    stated_code().audit(RosterOf(instance), rules_, schedule, result);
  }
  [[nodiscard]] std::optional<std::string> first_too_fast(
      const Model& instance, const std::vector<Move>& moves,
      const std::vector<int>& waves) const override {
    return stated_code().first_too_fast(RosterOf(instance), rules_, moves, waves);
  }
  [[nodiscard]] std::vector<JobId> to_blame(const Model& instance,
                                            const Places& places) const override {
    return stated_code().to_blame(RosterOf(instance), rules_, places);
  }

  void lower(const Model& instance, Objective objective, Lowered& lowered,
             typename RuleBook<Time, Cost>::Lower lower_anew) const override {
    const auto anew = [&instance, objective, lower_anew, waves = lowered.waves](
                          const std::vector<Rule>& rules,
                          const std::function<void(const Lowered&)>& use) {
      Model other = instance;
      const auto book = std::make_shared<StatedRules>();
      book->rules_ = rules;
      // A demand that only the rules left out have named is still no slip.
      book->limited_ = of_book(instance).limited_;
      other.book_ = book;
      use(lower_anew(other, objective, {.waves = waves}));
    };
    stated_code().lower(RosterOf(instance), rules_, lowered, anew);
  }

 private:
  static const StatedRules& of_book(const Model& instance) {
    return static_cast<const StatedRules&>(*instance.book_);
  }

  static void check_count(std::size_t count) {
    if (count > rule_limit) throw InvalidInput("rules: more than the limit of 100,000");
  }

  void append(Rule rule) {
    if (rule.kind == RuleKind::failover && std::ranges::count(rules_, rule.kind, &Rule::kind) > 0)
      refuse_rule(rule, "there is a failover already, and a problem may have only one");
    if (!rule.of.empty()) limited_.insert(rule.of);
    rules_.push_back(std::move(rule));
  }

  std::vector<Rule> rules_;
  std::set<std::string> limited_;  ///< Resources.
};

}  // namespace resched::detail
