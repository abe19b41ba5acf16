#pragma once

#include <CLI/CLI.hpp>

#include "arguments.hpp"

namespace cli {

/// Gives the application its name, commands and flags, which write to `arguments`.
void add_options(CLI::App& app, Arguments& arguments);

/// Those that were given to the command, and describe the problem.
std::vector<std::string> flags_to_record(const CLI::App& command);
/// Sets them in `arguments` through the command's own options, but for those that were given again.
void apply_recorded(CLI::App& command, const std::vector<std::string>& words,
                    const Arguments& arguments);

}  // namespace cli
