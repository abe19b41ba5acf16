// What the library needs from the compiler.
#pragma once

// The bounds rely on infinities, and on sums being rounded as they are written.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "resched gives wrong results under -ffast-math, -Ofast, -ffinite-math-only and the like"
#endif
