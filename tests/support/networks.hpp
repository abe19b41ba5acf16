#pragma once

#include "resched/flow_time/detail/paper_arcs.hpp"
#include "resched/lowering/lowered.hpp"

namespace testing {

/// The assignment of a cheapest flow. Unlike the public functions, it takes running jobs too.
resched::detail::Assignment on_boost(const resched::detail::Lowered& lowered,
                                     const resched::detail::PaperNetwork& arcs);

}  // namespace testing
