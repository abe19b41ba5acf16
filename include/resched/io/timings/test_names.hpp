// What a test's name says of its class and its file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "resched/io/plan.hpp"
#include "resched/io/timings/job_list.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

/// Whether the name ends as a source file's does. A class's name has dots too, as has a package's.
inline bool is_source_path(std::string_view name) {
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return false;
  return is_among(name.substr(dot + 1),
                  " bats c cc cjs coffee cpp cs cts cxx dart ex exs feature go groovy html java js "
                  "jsx kt lua mjs mts php pl py r rb robot rs rst scala sh svelte swift t ts tsx "
                  "txt vue yaml yml ");
}

/// From pytest's "a.py::B::c[1]", or RSpec's "a.rb[1:2]" and "a.rb:12". Empty if it names none.
inline std::string_view file_in(std::string_view name) {
  for (std::size_t end = name.find_first_of(":["); end != std::string_view::npos;
       end = name.find_first_of(":[", end + 1)) {
    const std::string_view start = name.substr(0, end);
    const bool is_node =
        name.substr(end).starts_with("::") && start.find_first_of("./") != std::string_view::npos;
    if (is_node || is_source_path(start)) return start;
  }
  return is_source_path(name) ? name : std::string_view();
}

/// From "a.py::B::c[1]", "B::c" or "B#c". Empty if it names none.
inline std::string_view class_in(std::string_view name) {
  const std::size_t start = file_in(name).size();
  const std::string_view plain = name.substr(0, name.find_first_of("[( ", start));
  const std::size_t end =
      plain.find('#', start) != std::string_view::npos ? plain.find('#', start) : plain.rfind("::");
  return end == std::string_view::npos || end <= start ? std::string_view() : name.substr(0, end);
}

/// The class around "Outer$Inner", "Outer+Inner" or "a.py::Outer::Inner". Empty if there is none.
inline std::string_view class_around(std::string_view name) {
  if (!file_in(name).empty()) return class_in(name);
  const std::size_t mark = name.find_last_of("$+");
  const bool nests = mark != std::string_view::npos && mark > 0 && name[mark - 1] != '.' &&
                     (name[mark] == '$' || (mark + 1 < name.size() && is_letter(name[mark + 1]))) &&
                     name.find_first_of(" /") == std::string_view::npos;
  return nests ? name.substr(0, mark) : std::string_view();
}

/// A nested class runs with the one around it, unless it is listed itself. `list` may be null.
inline std::string_view running_class(std::string_view name, const JobList* list) {
  while (!class_around(name).empty() && (list == nullptr || !list->holds(std::string(name))))
    name = class_around(name);
  return name;
}

/// The job that a test of this name is part of. It is its own if its name shows no class or file.
inline std::string job_around(std::string_view name, io::TimedJobs by, const JobList* list) {
  if (by == io::TimedJobs::by_test) return std::string(name);
  const std::string_view around = by == io::TimedJobs::by_file ? file_in(name) : class_in(name);
  if (by == io::TimedJobs::by_file) return std::string(around.empty() ? name : around);
  return std::string(running_class(around.empty() ? name : around, list));
}

}  // namespace resched::detail
