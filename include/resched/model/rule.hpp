// What add_rule() takes. The fields are those of an entry of `rules` in a problem file.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/ids.hpp"
#include "resched/model/job.hpp"

namespace resched {

namespace detail {
class OwnRule;
}  // namespace detail

/// Each says what its violation is. Rule explains sets and places.
enum class RuleKind {
  limit,  ///< The load of each set in each place, as far as it is above a ceiling.
  apart,  ///< A set's jobs, less the places that they use.
  near,   ///< The places that a set uses, less 1.
  links,  ///< The amounts of the pairs whose jobs are in different places.
  on,     ///< The jobs that are not on the rule's machines.
  off,    ///< The jobs that are on them.
  moves,  ///< A set's moves beyond `max`.
  pace,   ///< None: at most `max` jobs of a set may move in one wave. It cannot have a weight.
  own,    ///< What a user's class says; see CustomRule.
  /// The places whose jobs have no refuge, should that one place be lost; see Schedule::refuges. It
  /// cannot have a weight, and an instance has at most one.
  failover
};

/// In the order of the values of RuleKind.
inline constexpr std::array<std::string_view, 10> rule_kind_names = {
    "limit", "apart", "near", "links", "on", "off", "moves", "pace", "own", "failover"};

constexpr std::string_view name_of(RuleKind kind) {
  return rule_kind_names.at(static_cast<std::size_t>(kind));
}

/// Jobs or machines: those with these ids, or those that have all these labels. All, if it is
/// empty.
struct Selector {
  std::vector<std::string> ids{};
  Labels labels{};

  [[nodiscard]] bool empty() const { return ids.empty() && labels.empty(); }
};

/// Two jobs, and what is lost if they are in different places, such as their traffic.
struct Link {
  std::string first{};
  std::string second{};
  Number amount = 1;
};

/// Something that must hold, or that is preferred. Its violation is a number from 0 up.
struct Rule {
  RuleKind kind = RuleKind::limit;
  std::string name{};  ///< What reports call it. By default, its kind and some of its fields.
  Selector jobs{};
  Selector machines{};  ///< For `on` and `off`.
  std::string of{};     ///< For `limit`: a resource, "length", or by default "jobs".
  /// A label of the jobs. Those with one value are a set, which is judged by itself, and those
  /// without the label are left out. By default all the jobs are one set.
  std::string per{};
  /// A label of the machines. Those with one value are a place. By default each machine is one.
  std::string in{};
  // A limit's ceiling is one of these three.
  std::optional<Number> max{};
  std::optional<Number> fill{};   ///< A share of the place's capacity.
  std::optional<Number> share{};  ///< A share of the set's total.
  std::vector<Link> pairs{};
  /// The violation times this adds to the value. Without one the rule is hard: its violation must
  /// be 0, or under allow_broken() no more than at present.
  std::optional<Number> weight{};
  /// \cond
  std::shared_ptr<const detail::OwnRule> own{};
  /// \endcond
};

}  // namespace resched
