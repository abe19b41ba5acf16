// To be included before any header of Boost.
#pragma once

#include <boost/config.hpp>

// Before 1.81, Boost does not know that libc++ has dropped std::unary_function.
#if defined(_LIBCPP_VERSION) && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif
