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

resched::detail::Quantity quantity_from(const std::string& flag, const std::string& text) {
  try {
    const resched::detail::Quantity quantity =
        resched::detail::read_quantity(text, resched::detail::lone_mark(text));
    if (quantity.amount < 0) throw InvalidInput("must not be negative");
    return quantity;
  } catch (const InvalidInput& error) {
    throw InvalidInput(flag + ": " + error.what());
  }
}

}  // namespace

void note(const std::string& text) {
  std::cerr << "resched: note: " << resched::detail::printable(text) << '\n';
}

resched::Number plain_from(const std::string& flag, const std::string& text,
                           const std::string& why) {
  const resched::detail::Quantity quantity = quantity_from(flag, text);
  if (quantity.dimension != resched::Dimension::none)
    throw InvalidInput(flag + ": " + resched::detail::cited(text) + " has a unit, but " + why);
  return quantity.amount;
}

resched::Number amount_from(const std::string& flag, const std::string& text,
                            const resched::Unit& unit) {
  using resched::Dimension;
  using resched::detail::dimension_word;
  const resched::detail::Quantity quantity = quantity_from(flag, text);
  if (quantity.dimension == Dimension::none) return quantity.amount;
  if (unit.dimension != Dimension::none && unit.dimension != quantity.dimension)
    throw InvalidInput(flag + ": " + resched::detail::cited(text) + " is a " +
                       dimension_word(quantity.dimension) + ", where a " +
                       dimension_word(unit.dimension) + " is needed");
  if (!unit.known())
    note(flag + " " + text + " counts as " + quantity.amount.to_string() +
         ": the file's numbers have no unit, and are taken for " +
         (quantity.dimension == Dimension::time ? "seconds" : "bytes"));
  return resched::io::read_amount_in(unit, text);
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
  options.add_named = arguments.add_machine;
  if (arguments.default_length) {
    const resched::detail::Quantity length =
        quantity_from("--default-length", *arguments.default_length);
    options.default_length = length.amount;
    options.default_length_dimension = length.dimension;
  }
  if (arguments.from) options.from = load_plan(*arguments.from);
  options.on_note = note;
  options.on_warning = [](const std::string& text) {
    std::cerr << "resched: WARNING: " << resched::detail::printable(text) << '\n';
  };
  resched::io::FileInstance instance = read_from(
      arguments.file, [&](std::istream& in) { return resched::io::read_problem(in, options); });
  instance.allow_restarts(arguments.restarts);
  return instance;
}

}  // namespace cli
