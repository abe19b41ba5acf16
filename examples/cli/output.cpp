// Writes files so that a reader sees the old one or the whole new one, never a part.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "commands.hpp"

namespace cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, int code) {
  throw std::runtime_error("cannot write " + (path == "-" ? "standard output" : path) + ": " +
                           std::strerror(code == 0 ? EIO : code));
}

void write_stream(std::ostream& out, const std::string& path, const Writer& writer) {
  if (out) writer(out);
  if (!out.flush()) fail(path, errno);
}

/// A device or a pipe cannot be replaced, and is written in place.
bool is_special(const std::string& path) {
  std::error_code ignored;
  return path.starts_with("/dev/std") || path.starts_with("/dev/fd/") ||
         fs::is_other(path, ignored);
}

/// A new file beside the target, which is deleted unless it takes the target's place.
class Draft {
 public:
  explicit Draft(const std::string& path) : path_(path) {
    std::error_code error;
    target_ = fs::weakly_canonical(path, error);
    if (error || path.empty()) fail(path, error ? error.value() : ENOENT);
    if (fs::is_directory(target_, error)) fail(path, EISDIR);
    if (access(target_.c_str(), W_OK) != 0 && errno != ENOENT) fail(path, errno);
    name_ = (target_.parent_path() / ".resched-XXXXXX").string();
    descriptor_ = mkstemp(name_.data());
    if (descriptor_ < 0) fail(path, errno);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    close(descriptor_);
    if (!name_.empty()) unlink(name_.c_str());
  }

  void commit(const Writer& writer) {
    std::ofstream out(name_, std::ios::binary);
    write_stream(out, path_, writer);
    const mode_t mask = umask(0);
    umask(mask);
    struct stat old {};
    const mode_t mode = stat(target_.c_str(), &old) == 0 ? old.st_mode & 0777U : 0666U & ~mask;
    if (fchmod(descriptor_, mode) != 0 || fsync(descriptor_) != 0 ||
        rename(name_.c_str(), target_.c_str()) != 0)
      fail(path_, errno);
    name_.clear();
  }

 private:
  std::string path_;
  fs::path target_;
  std::string name_;
  int descriptor_ = -1;
};

}  // namespace

void check_outputs(const Arguments& arguments) {
  std::vector<std::string> taken{arguments.file};
  for (const std::optional<std::string>& path :
       {arguments.output, arguments.report, arguments.export_lp}) {
    if (!path || *path == "-" || is_special(*path)) continue;
    const Draft trial(*path);
    for (const std::string& other : taken) {
      std::error_code ignored;
      if (*path == other || fs::equivalent(*path, other, ignored))
        throw resched::InvalidInput(
            *path + " is already the problem file or another output, and would be lost");
    }
    taken.push_back(*path);
  }
}

void write_file(const std::string& path, const Writer& writer) {
  errno = 0;
  if (path == "-") {
    write_stream(std::cout, path, writer);
  } else if (is_special(path)) {
    std::ofstream out(path, std::ios::binary | std::ios::app);
    write_stream(out, path, writer);
  } else {
    Draft(path).commit(writer);
  }
}

void write_answer(const Arguments& arguments, const Writer& table, const Writer& json,
                  const Writer& csv, const Writer& html) {
  const std::string path = arguments.output.value_or("-");
  const std::string format = arguments.format.value_or(
      path.ends_with(".json") ? "json" : (path.ends_with(".csv") ? "csv" : "table"));
  write_file(path, format == "json" ? json : (format == "csv" ? csv : table));
  if (arguments.report) write_file(*arguments.report, html);
}

}  // namespace cli
