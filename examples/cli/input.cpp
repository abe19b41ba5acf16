// Opens the files, and turns the flags that describe a change into ReadOptions.
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "commands.hpp"
#include "resched/io/detail/escape.hpp"
#include "resched/io/read.hpp"

namespace cli {
namespace {

using resched::InvalidInput;

template <std::invocable<std::istream&> Reader>
std::invoke_result_t<Reader, std::istream&> read_from(const std::string& path,
                                                      const Reader& reader) {
  try {
    if (path == "-") return reader(std::cin);
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) throw InvalidInput("it is a directory");
    if (std::filesystem::is_regular_file(path, ignored) &&
        std::filesystem::file_size(path, ignored) > resched::detail::input_byte_limit)
      throw InvalidInput("it is larger than the limit of 16 GiB");
    std::ifstream file(path, std::ios::binary);
    if (!file) throw InvalidInput(std::string("cannot open it: ") + std::strerror(errno));
    return reader(file);
  } catch (const InvalidInput& error) {
    throw InvalidInput((path == "-" ? "standard input" : path) + ": " + error.what());
  }
}

/// Names are separated as in a line of CSV, so one with a comma goes in quotes.
std::vector<std::string> names_from(const std::string& flag, const std::string& text) {
  resched::detail::CsvRecords records(text, ',');
  if (!records.next() || !records.flaw().empty() ||
      std::count(records.cells().begin(), records.cells().end(), "") > 0)
    throw InvalidInput(flag + ": expected names separated by commas");
  return records.cells();
}

resched::io::MachineChoice machines_from(const std::string& flag, const std::string& text) {
  const std::optional<resched::Number> count = resched::Number::parse(text);
  if (!count) return names_from(flag, text);
  if (!count->is_whole() || *count < 0 || *count > resched::detail::machine_limit)
    throw InvalidInput(flag + ": a count must be a whole number from 0 to 10 million");
  return static_cast<int>(count->floor());
}

}  // namespace

resched::Number amount_from(const std::string& flag, const std::string& text) {
  try {
    const resched::Number amount = resched::io::read_amount(text);
    if (amount < 0) throw InvalidInput("must not be negative");
    return amount;
  } catch (const InvalidInput& error) {
    throw InvalidInput(flag + ": " + error.what());
  }
}

resched::io::Plan load_plan(const std::string& path) {
  return read_from(path, resched::io::read_plan);
}

resched::io::FileInstance load_problem(const Arguments& arguments) {
  resched::io::ReadOptions options;
  if (arguments.machines) options.machines = machines_from("--machines", *arguments.machines);
  if (arguments.add_machines)
    options.add_machines = machines_from("--add-machines", *arguments.add_machines);
  if (arguments.remove_machines)
    options.remove_machines = names_from("--remove-machines", *arguments.remove_machines);
  if (arguments.cost)
    options.cost =
        *arguments.cost == "unit" ? resched::io::CostRule::unit : resched::io::CostRule::length;
  if (arguments.default_length)
    options.default_length = amount_from("--default-length", *arguments.default_length);
  if (arguments.from) options.from = load_plan(*arguments.from);
  options.on_note = [](const std::string& note) {
    std::cerr << "resched: note: " << resched::detail::printable(note) << '\n';
  };
  resched::io::FileInstance instance = read_from(
      arguments.file, [&](std::istream& in) { return resched::io::read_problem(in, options); });
  instance.allow_restarts(arguments.restarts);
  return instance;
}

}  // namespace cli
