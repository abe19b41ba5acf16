#pragma once

#include <cstdlib>
#include <string>

namespace testing {

/// From the environment, so that a run can be made longer or replay one case.
inline int setting(const char* variable, int otherwise) {
  const char* text = std::getenv(variable);
  return text == nullptr ? otherwise : std::stoi(text);
}

}  // namespace testing
