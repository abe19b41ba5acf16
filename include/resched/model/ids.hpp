// Handles to the jobs and machines of one Instance. They count from 0 in the order of adding, and
// stay valid through every change to it but compact().
#pragma once

#include <cstddef>
#include <cstdint>

namespace resched {

enum class JobId : std::int32_t {};
enum class MachineId : std::int32_t {};

constexpr std::size_t index_of(JobId job) { return static_cast<std::size_t>(job); }
constexpr std::size_t index_of(MachineId machine) { return static_cast<std::size_t>(machine); }

}  // namespace resched
