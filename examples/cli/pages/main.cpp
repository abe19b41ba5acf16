// Writes the man page and the bash completion, from the command's own options.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

#include "../options.hpp"
#include "resched/model/algorithm.hpp"
#include "resched/version.hpp"

namespace {

using Commands = std::vector<const CLI::App*>;

std::vector<const CLI::Option*> flags_of(const CLI::App& command) {
  return command.get_options([](const CLI::Option* option) { return option->nonpositional(); });
}

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
  for (const char symbol : text) {
    if (symbol == '-' || symbol == '\\') escaped += '\\';
    escaped += symbol == '\n' ? ' ' : symbol;
  }
  return escaped;
}

/// A flag that several commands describe alike stands once, with their names.
void write_flags(std::ostream& out, const Commands& commands) {
  std::map<std::string, std::vector<std::string>> entries;
  std::map<std::string, std::string> users;
  for (const CLI::App* command : commands) {
    for (const CLI::Option* flag : flags_of(*command)) {
      std::string entry = ".TP\n\\fB";
      for (const std::string& name : flag->get_lnames())
        entry.append(name == flag->get_lnames().front() ? "" : ", ").append(roff("--" + name));
      entry.append("\\fR ").append(roff(flag->get_option_text())).append("\n");
      entry.append(roff(flag->get_description()));
      std::string& names = users[entry];
      if (names.empty()) entries[flag->get_group()].push_back(entry);
      names.append(names.empty() ? "" : ", ").append(command->get_name());
    }
  }
  out << ".SH OPTIONS\n";
  for (const auto& [group, own] : entries) {
    out << ".SS " << (group == "Options" ? "Other" : group) << '\n';
    for (const std::string& entry : own) out << entry << "\n.RI ( \"" << users[entry] << "\" )\n";
  }
}

void write_man_page(std::ostream& out, const CLI::App& app) {
  const Commands commands = app.get_subcommands({});
  out << R"(.TH RESCHED 1 "" "resched )" << resched::version << "\"\n.nh\n.ad l\n"
      << ".SH NAME\nresched \\- reschedule jobs for the least migration\n"
      << ".SH SYNOPSIS\n.B resched\n.I command file\n.RI [ options ]\n"
      << ".SH DESCRIPTION\n"
      << roff(app.get_description()) << "\n.SH COMMANDS\n";
  for (const CLI::App* command : commands) {
    out << ".TP\n\\fB" << command->get_name() << "\\fR FILE"
        << (command->get_option_no_throw("PLAN") != nullptr ? " PLAN\n" : "\n")
        << roff(command->get_description()) << '\n';
  }
  out << ".TP\nFILE\n" << roff(commands.front()->get_option("FILE")->get_description()) << '\n';
  write_flags(out, commands);
  std::istringstream footer(app.get_footer());
  for (std::string line; std::getline(footer, line);) {
    const std::size_t colon = line.find(':');
    if (line.starts_with(' ')) {
      out << ".PP\n" << roff(line.substr(line.find_first_not_of(' '))) << '\n';
    } else if (colon != std::string::npos) {
      out << ".SH " << line.substr(0, colon) << '\n';
      if (colon + 2 < line.size()) out << roff(line.substr(colon + 2)) << '\n';
    }
  }
}

/// The words among a flag's alternatives: "min" of "COST|min".
std::string choices_of(const CLI::Option& flag) {
  std::string words;
  if (flag.check_lname("algorithm")) {
    for (const std::string_view name : resched::algorithm_names) words.append(" ").append(name);
    return words;
  }
  std::istringstream text(flag.get_option_text());
  for (std::string word;
       text.str().find('|') != std::string::npos && std::getline(text, word, '|');) {
    if (std::ranges::all_of(
            word, [](char symbol) { return symbol == '-' || (symbol >= 'a' && symbol <= 'z'); }))
      words.append(" ").append(word);
  }
  return words;
}

/// Where it has no word to offer, bash offers files.
void write_completion(std::ostream& out, const CLI::App& app) {
  out << "# bash completion for resched\n_resched() {\n"
      << "  local typed=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
      << "  case $COMP_CWORD:${COMP_WORDS[1]}:$before:$typed in\n    1:*) words='--help --version";
  for (const CLI::App* command : app.get_subcommands({})) out << ' ' << command->get_name();
  out << "' ;;\n";
  for (const CLI::App* command : app.get_subcommands({})) {
    std::string flags;
    for (const CLI::Option* flag : flags_of(*command)) {
      const std::string name = "--" + flag->get_lnames().front();
      flags.append(" ").append(name);
      if (const std::string choices = choices_of(*flag); !choices.empty())
        out << "    *:" << command->get_name() << ':' << name << ":*) words='" << choices
            << "' ;;\n";
    }
    out << "    *:" << command->get_name() << ":*:-*) words='" << flags << "' ;;\n";
  }
  out << "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$typed\")\n}\n"
      << "complete -o default -F _resched resched\n";
}

}  // namespace

int main(int count, char** words) try {
  if (count != 3) throw std::invalid_argument("usage: resched_pages MAN_PAGE COMPLETION");
  cli::Arguments arguments;
  CLI::App app;
  cli::add_options(app, arguments);
  std::ofstream page(words[1]);
  std::ofstream completion(words[2]);
  write_man_page(page, app);
  write_completion(completion, app);
  if (!page.flush() || !completion.flush()) throw std::runtime_error("a file could not be written");
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
