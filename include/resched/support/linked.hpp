// The seam between the headers and the optional static library, resched::compiled.
#pragma once

namespace resched::detail {

/// Gives `Function`. With RESCHED_COMPILED that is the library's copy, and the caller's file
/// generates no code for it or for anything that it calls.
template <auto Function>
decltype(Function) linked();

#if !defined(RESCHED_COMPILED) || defined(RESCHED_PROVIDING)
template <auto Function>
decltype(Function) linked() {
  return Function;
}
#endif

}  // namespace resched::detail

#ifdef RESCHED_PROVIDING
/// For the library's own source files: puts the function into it.
#define RESCHED_PROVIDE(...) template decltype(&(__VA_ARGS__)) linked<__VA_ARGS__>()
#endif
