// Reads text as a file, and says in one line what came of it.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "resched/io/read.hpp"
#include "support/catch.hpp"

namespace testing {

using namespace resched;

inline io::FileInstance read_text(const std::string& text, const io::ReadOptions& options = {}) {
  std::istringstream in(text);
  return io::read_problem(in, options);
}

/// "job:length@machine ... | machine ...", with a minus before a removed machine.
inline std::string digest(const io::FileInstance& instance) {
  std::ostringstream out;
  for (const JobId job : instance.jobs())
    out << instance.name(job) << ':' << instance.length(job, {}) << '@'
        << (instance.home(job) ? instance.name(instance.home(job).value()) : "") << ' ';
  out << '|';
  for (const MachineId machine : instance.machines())
    out << (instance.machine(machine).removed ? " -" : " ") << instance.name(machine);
  return out.str();
}

inline std::string digest(const std::string& text, const io::ReadOptions& options = {}) {
  return digest(read_text(text, options));
}

/// The text as editors and shells save it. Beyond ASCII it may hold only "é" and drawn lines.
inline std::vector<std::string> everyday_variations(const std::string& text) {
  const auto with = [&](const std::string& old, const std::string& fresh) {
    std::string changed = text;
    for (auto at = changed.find(old); at != std::string::npos;
         at = changed.find(old, at + fresh.size()))
      changed.replace(at, old.size(), fresh);
    return changed;
  };
  std::vector<std::string> all{text,
                               "\xef\xbb\xbf" + text,
                               "\n\n" + text + "\n\n",
                               with("\n", "\r\n"),
                               with("\n", "\r"),
                               with("\n", "  \n"),
                               with("\n", "\n\n"),
                               with("é", "\xe9")};
  if (text.find('\xe2') != std::string::npos) return all;
  std::string wide = "\xff\xfe";
  for (const char byte : with("é", "\xe9")) wide.append({byte, 0});
  all.push_back(wide);
  return all;
}

inline std::string refusal(const std::string& text) {
  return error_of<InvalidInput>([&] { read_text(text); });
}

/// The notes and warnings, one to a line.
inline std::string remarks(const std::string& text, io::ReadOptions options = {}) {
  std::string all;
  options.on_note = [&](const std::string& note) { all.append(note).append("\n"); };
  options.on_warning = [&](const std::string& note) {
    all.append("warning: ").append(note).append("\n");
  };
  read_text(text, options);
  return all;
}

}  // namespace testing
