// The flags that a plan records, so that the commands that read it need not be given them again.
#include <algorithm>
#include <array>
#include <filesystem>

#include "options.hpp"

namespace cli {
namespace {

template <std::size_t Count>
bool is_one_of(const std::string& word, const std::array<std::string_view, Count>& words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_recorded(const CLI::Option& option) {
  // The first two are of one file alone, and the plan has the others as fields of its own.
  constexpr std::array<std::string_view, 6> left_out = {
      "--input-format", "--encoding", "--waves", "--keep-spread", "--even", "--balance"};
  constexpr std::array<std::string_view, 4> groups = {"The change", "Placement rules", "Reading",
                                                      "Sequences"};
  return is_one_of(option.get_group(), groups) && !is_one_of(option.get_name(), left_out);
}

bool names_file(const std::string& flag, const std::string& value) {
  if (flag == "--changeover") return resched::io::Flags{.changeover = value}.has_changeover_file();
  constexpr std::array<std::string_view, 5> flags = {"--machine-file", "--job-file", "--rules",
                                                     "--jobs", "--from"};
  return is_one_of(flag, flags);
}

/// A pipe can be read only once.
bool is_lasting(const std::string& path) {
  std::error_code ignored;
  return path != "-" && !path.starts_with("/dev/") && !path.starts_with("/proc/") &&
         std::filesystem::is_regular_file(path, ignored);
}

std::string gone_words(const std::string& word, const std::string& flag) {
  return "the plan was made with " + word + ", and that file is gone; give " + flag + " again";
}

/// Three flags say which machines there are to be, and one stands for another.
bool is_given(const CLI::App& command, const std::string& flag) {
  constexpr std::array<std::string_view, 3> alike = {"--machines", "--add-machines",
                                                     "--add-machine"};
  if (!is_one_of(flag, alike)) return command.count(flag) > 0;
  return std::ranges::any_of(
      alike, [&](std::string_view other) { return command.count(std::string(other)) > 0; });
}

}  // namespace

std::vector<std::string> flags_to_record(const CLI::App& command) {
  std::vector<std::string> words;
  for (const CLI::Option* option : command.get_options()) {
    if (!is_recorded(*option)) continue;
    const std::string flag = option->get_name();
    for (const std::string& value : option->results()) {
      if (names_file(flag, value) && !is_lasting(value)) continue;
      std::string& word = words.emplace_back(flag);
      if (option->get_expected_max() > 0 || value != "true") word.append("=").append(value);
    }
  }
  return words;
}

void apply_recorded(CLI::App& command, const std::vector<std::string>& words,
                    const Arguments& arguments) {
  std::vector<std::pair<CLI::Option*, std::string>> values;
  std::string applied;
  for (const std::string& word : words) {
    const std::size_t sign = word.find('=');
    const std::string flag = word.substr(0, sign);
    const std::string value = sign == std::string::npos ? "true" : word.substr(sign + 1);
    CLI::Option* const option = command.get_option_no_throw(flag);
    if (option == nullptr || !is_recorded(*option))
      throw resched::InvalidInput(arguments.plan + ": a plan cannot record the flag '" + flag +
                                  "'");
    if (is_given(command, flag)) continue;
    std::error_code ignored;
    // A plan may have replaced the earlier one that it started from.
    if (names_file(flag, value) &&
        (!is_lasting(value) || std::filesystem::equivalent(value, arguments.plan, ignored))) {
      arguments.on_warning(gone_words(word, flag));
      continue;
    }
    values.emplace_back(option, value);
    applied.append(" ").append(word);
  }
  if (!applied.empty()) arguments.on_note("from the plan:" + applied);
  for (const auto& [option, value] : values) option->add_result(value);
  for (const auto& [option, value] : values) option->run_callback();
}

}  // namespace cli
