#pragma once

#include <functional>
#include <istream>
#include <optional>
#include <string>

namespace cli {

struct Encoding {
  std::optional<std::string> name{};  ///< As iconv knows it.
  bool unless_utf8 = false;           ///< Text that is well-formed UTF-8 is taken as that.
};

/// For messages.
inline std::string name_of_file(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// Hands the file's bytes to `reader`, and puts its path in front of any error. "-" is standard
/// input. Without a byte-order mark they are converted to UTF-8 from the encoding that is given, or
/// from one that the file declares as XML.
void read_from(const std::string& path, const Encoding& encoding,
               const std::function<void(std::istream&)>& reader);

}  // namespace cli
