// The rule `near`: the places that a set uses, less 1.
#pragma once

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

inline void draft_near(const Rule& rule, Drafts& drafts) {
  drafts.add_counts(
      rule, {.pattern = {.spare = 1, .counts_places = true}, .places = drafts.places(rule)});
}

}  // namespace resched::detail
