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

/// Where a path leads, even if no file is there yet.
struct Place {
  fs::path path;
  bool stream = false;  ///< A device, a pipe or an open descriptor, which is written in place.
};

Place place_of(const std::string& path) {
  if (path.empty()) fail(path, ENOENT);
  constexpr int most_links = 40;
  fs::path current = fs::absolute(path);
  for (int link = 0; link < most_links; ++link) {
    std::error_code error;
    const fs::path folder = fs::weakly_canonical(current.parent_path(), error);
    if (error) fail(path, error.value());
    current = folder / current.filename();
    const bool descriptor =
        folder == "/dev/fd" || (folder.string().starts_with("/proc/") && folder.filename() == "fd");
    if (descriptor) return {current, true};
    if (!fs::is_symlink(current, error)) return {current, fs::is_other(current, error)};
    current = folder / fs::read_symlink(current);
  }
  fail(path, ELOOP);
}

bool same_file(const fs::path& left, const fs::path& right) {
  std::error_code ignored;
  return left == right || fs::equivalent(left, right, ignored);
}

/// While it lives, a signal to end the program waits.
class Uninterrupted {
 public:
  Uninterrupted() {
    const sigset_t held = ending_signals();
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// A new file beside the target, which is deleted unless it takes the target's place.
class Draft {
 public:
  explicit Draft(const std::string& path) : path_(path), target_(place_of(path).path) {
    std::error_code ignored;
    if (fs::is_directory(target_, ignored)) fail(path, EISDIR);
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
    sync_folder();
  }

 private:
  /// The new name survives a crash only once its folder is on disk. Not every folder can be synced.
  void sync_folder() const {
    const int folder = open(target_.parent_path().c_str(), O_RDONLY | O_DIRECTORY);
    if (folder < 0) return;
    const int error = fsync(folder) == 0 ? 0 : errno;
    close(folder);
    if (error == EIO || error == ENOSPC) fail(path_, error);
  }

  Uninterrupted guard_;
  std::string path_;
  fs::path target_;
  std::string name_;
  int descriptor_ = -1;
};

}  // namespace

sigset_t ending_signals() {
  sigset_t signals{};
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
  return signals;
}

std::string format_of(const Arguments& arguments) {
  if (arguments.only) return "only";
  const std::string path = arguments.output.value_or("-");
  return arguments.format.value_or(
      path.ends_with(".json") ? "json" : (path.ends_with(".csv") ? "csv" : "table"));
}

std::optional<resched::io::Steps> steps_wanted(const Arguments& arguments) {
  using enum resched::io::Steps::Format;
  const std::string format = format_of(arguments);
  if (format == "moves") return {{moves, arguments.wave}};
  if (format == "elasticsearch") return {{elasticsearch, arguments.wave}};
  if (format == "kafka") return {{kafka, arguments.wave}};
  if (arguments.wave)
    throw resched::InvalidInput("--wave needs --format moves, elasticsearch or kafka");
  if (arguments.only) return {{.format = jobs, .machine = *arguments.only}};
  return std::nullopt;
}

void check_outputs(const Arguments& arguments) {
  struct Use {
    fs::path path;
    std::string role;
  };
  const auto input = [](const std::string& path) {
    return fs::path(path == "-" ? "/dev/stdin" : path);
  };
  std::vector<Use> uses;
  for (const std::string& path : problem_files(arguments))
    uses.push_back({input(path), "the problem file"});
  const auto protect = [&](bool earlier_plans) {
    for (const Input& each : inputs_beside(arguments)) {
      if (each.is_earlier_plan == earlier_plans) uses.push_back({input(each.path), each.role});
    }
  };
  protect(false);
  const auto claim = [&](const std::optional<std::string>& path, const std::string& role) {
    if (!path) return;
    const Place place = *path == "-" ? Place{"/dev/stdout", true} : place_of(*path);
    if (!place.stream) {
      const Draft trial(*path);
      for (const Use& use : uses) {
        if (same_file(place.path, use.path))
          throw resched::InvalidInput(*path + " is already " + use.role + ", which would be lost");
      }
    }
    uses.push_back({place.path, role});
  };
  // Only the next plan may replace the earlier one.
  const bool writes_plan =
      arguments.writes_plan && (format_of(arguments) == "json" || format_of(arguments) == "csv");
  if (writes_plan) claim(arguments.output.value_or("-"), "the output");
  protect(true);
  if (!writes_plan) claim(arguments.output.value_or("-"), "the output");
  claim(arguments.report, "the report");
  claim(arguments.export_lp, "the linear program");
}

void write_file(const std::string& path, const Writer& writer) {
  errno = 0;
  if (path == "-") {
    write_stream(std::cout, path, writer);
  } else if (place_of(path).stream) {
    std::ofstream out(path, std::ios::binary | std::ios::app);
    write_stream(out, path, writer);
  } else {
    Draft(path).commit(writer);
  }
}

void write_answer(const Arguments& arguments, const Writer& table, const Writer& json,
                  const Writer& csv, const Writer& html) {
  const std::string format = format_of(arguments);
  write_file(arguments.output.value_or("-"),
             format == "json" ? json : (format == "csv" ? csv : table));
  if (arguments.report) write_file(*arguments.report, html);
}

}  // namespace cli
