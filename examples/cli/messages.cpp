// What the command says on standard error.
#include <iostream>
#include <set>

#include "commands.hpp"

namespace cli {

void say(const std::string& text) {
  std::cerr << "resched: " << resched::io::printable(text) << '\n';
}

void note(const std::string& text) { say("note: " + text); }

void warn(const std::string& text) {
  // A reader may have seen what the look at the whole problem finds again.
  static std::set<std::string> said;
  if (said.insert(text).second) say("WARNING: " + text);
}

void show(const std::vector<resched::Warning>& warnings) {
  for (const resched::Warning& warning : warnings)
    warning.is_serious() ? warn(warning.text) : note(warning.text);
}

}  // namespace cli
