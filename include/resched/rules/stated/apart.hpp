// The rule `apart`: a set's jobs, less the places that they use. That is a ceiling of one job in
// each place.
#pragma once

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

inline void draft_apart(const Rule& rule, Drafts& drafts) {
  drafts.add_counts(rule, {.pattern = {.ceiling = 1}, .places = drafts.places(rule)});
}

}  // namespace resched::detail
