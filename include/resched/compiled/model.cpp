// resched::compiled: the instance and its lowering, for the default types and for those of files,
// and the stated rules.
#include "resched/detail/stated_book.hpp"
#include "resched/detail/stated_code.hpp"
#include "resched/placement/lower.hpp"

namespace resched {

template class Instance<>;
template class Instance<Number, Number>;

namespace detail {

template Lowered lower(const Instance<>&, const Goal&, const Narrower&, Objective);
template Lowered lower(const Instance<Number, Number>&, const Goal&, const Narrower&, Objective);
template Lowered lower_with_rules(const Instance<>&, Objective, const Goal&);
template Lowered lower_with_rules(const Instance<Number, Number>&, Objective, const Goal&);

const StatedCode& stated_code() { return stated_code_here; }

}  // namespace detail
}  // namespace resched
