// Opens a file for the readers, in any encoding. It needs iconv, which is a part of glibc.
#pragma once

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <optional>
#include <string>

#include "resched/io/text/recoder.hpp"

namespace resched::detail {

inline std::ifstream open_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InvalidInput("it is a directory");
  if (std::filesystem::is_regular_file(path, ignored) &&
      std::filesystem::file_size(path, ignored) > input_byte_limit)
    throw InvalidInput("it is larger than the limit of 16 GiB");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InvalidInput(std::string("cannot open it: ") + std::strerror(errno));
  return file;
}

}  // namespace resched::detail

namespace resched::io {

/// The code page of a file without a byte-order mark. An XML file may declare its own.
struct Encoding {
  std::optional<std::string> name{};  ///< As iconv knows it.
  bool unless_utf8 = false;           ///< Text that is well-formed UTF-8 is taken as that.
};

/// Hands the file's text to `reader`, and puts its path in front of any InvalidInput. "-" is
/// standard input.
inline void read_file(const std::string& path, const Encoding& encoding,
                      const std::function<void(std::istream&)>& reader) {
  const auto read = [&] {
    std::ifstream file;
    if (path != "-") file = detail::open_file(path);
    detail::Recoder recoder(path == "-" ? std::cin : file, encoding.name, encoding.unless_utf8);
    std::istream in(&recoder);
    in.exceptions(std::ios::badbit);  // Passes on what the recoder throws.
    reader(in);
  };
  detail::within([&] { return detail::name_of_file(path); }, read);
}

}  // namespace resched::io
