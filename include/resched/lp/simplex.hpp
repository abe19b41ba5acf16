// The built-in solver of linear programs. detail/simplex_method.hpp has the method.
#pragma once

#include <utility>

#include "resched/lp/detail/convert.hpp"
#include "resched/lp/detail/simplex_method.hpp"

namespace resched::lp {

inline Solution simplex(const Program& program, const Hints& hints = {}) {
  validate(program);
  detail::PlainSolution found = detail::plain_simplex(detail::plain_of(program), hints);
  Solution solution{
      .status = found.status, .objective = found.objective, .basis = std::move(found.basis)};
  detail::fill(solution.values, found.values);
  detail::fill(solution.duals, found.duals);
  return solution;
}

}  // namespace resched::lp
