#pragma once

#include <stdexcept>

namespace resched {

/// The input breaks a rule of the model or a file format. The message names the place and cause.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The problem lies outside an algorithm's conditions. The message names one that fits.
class Unsupported : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

}  // namespace resched
