// Finds where JSON objects begin and end without parsing them, so that a long file of records can
// be cut into blocks that are parsed side by side.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/text/decoder.hpp"

namespace resched::detail {

/// Counts the open objects. It is right up to the first fault in the JSON.
class JsonDepth {
 public:
  void pass(char symbol) {
    if (is_escaped_) {
      is_escaped_ = false;
    } else if (symbol == '"') {
      is_quoted_ = !is_quoted_;
    } else if (is_quoted_) {
      is_escaped_ = symbol == '\\';
    } else {
      depth_ += symbol == '{' ? 1 : 0;
      depth_ -= symbol == '}' ? 1 : 0;
    }
  }
  /// Whether it stands in no object and in no string.
  [[nodiscard]] bool is_outside() const { return depth_ == 0 && !is_quoted_; }

 private:
  std::ptrdiff_t depth_ = 0;
  bool is_quoted_ = false;
  bool is_escaped_ = false;
};

/// The length of the object that starts the text; 0 if it does not end there.
inline std::size_t object_length(std::string_view text) {
  JsonDepth depth;
  for (std::size_t place = 0; place < text.size(); ++place) {
    depth.pass(text[place]);
    if (depth.is_outside()) return place + 1;
  }
  return 0;
}

/// The bytes before the last of the records that begin in the text; 0 unless two do.
inline std::size_t whole_records_length(std::string_view text) {
  JsonDepth depth;
  std::size_t records = 0;
  std::size_t last = 0;
  for (std::size_t place = 0; place < text.size(); ++place) {
    if (text[place] == '{' && depth.is_outside()) {
      ++records;
      last = place;
    }
    depth.pass(text[place]);
  }
  return records > 1 ? last : 0;
}

struct JsonBlock {
  std::size_t first_line;
  std::string text;
};

/// Takes whole records of up to so many bytes; none if a record is longer, or the input ends first.
/// The block and the rest of the input can then each be parsed alone, and show the same faults. For
/// that, an array's block ends with an empty record, in place of the next.
inline JsonBlock take_records(Decoder& input, std::size_t bytes, bool in_array) {
  const std::size_t first_line = input.line();
  std::string text = input.take(bytes);
  const std::size_t whole = text.size() < bytes ? 0 : whole_records_length(text);
  input.put_back(std::string_view(text).substr(whole));
  text.resize(whole);
  if (in_array && whole > 0) {
    text += "{}]";
    input.put_back("[");
  }
  return {first_line, std::move(text)};
}

}  // namespace resched::detail
