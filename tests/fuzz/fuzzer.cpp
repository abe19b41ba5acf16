#include <cstddef>
#include <cstdint>

#include "targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::RESCHED_FUZZ_TARGET(std::string(data, data + size));
  return 0;
}
