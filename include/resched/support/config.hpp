// What the library needs from the compiler.
#pragma once

// The bounds rely on infinities, and on sums being rounded as they are written.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "resched gives wrong results under -ffast-math, -Ofast, -ffinite-math-only and the like"
#endif

#if !defined(__cpp_exceptions)
#error "resched reports bad input by exceptions, and cannot be built with -fno-exceptions"
#endif

#if !defined(__SIZEOF_INT128__)
#error "resched needs 128-bit integers: a 64-bit GCC or Clang"
#endif
