// The one place where bytes become text. It reads UTF-8, UTF-16, UTF-32 and Windows-1252, with or
// without a byte-order mark, and hands out UTF-8 a byte at a time.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <istream>
#include <string>
#include <string_view>
#include <type_traits>

#include "resched/model/detail/words.hpp"
#include "resched/model/error.hpp"
#include "resched/support/large_vector.hpp"

namespace resched::detail {

inline constexpr std::uint64_t input_byte_limit = std::uint64_t{16} << 30U;

[[noreturn]] inline void fail_at(std::size_t line, const std::string& cause) {
  throw InvalidInput("line " + std::to_string(line) + ": " + cause);
}

/// For messages.
inline std::string name_of_file(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// A fault in a machine file, which comes to light while the problem's own file is being read.
class MachineFileError : public InvalidInput {
 public:
  MachineFileError(std::size_t number, const std::string& title, const std::string& cause)
      : InvalidInput(title + ": " + cause), file(number), title_length_(title.size() + 2) {}

  [[nodiscard]] std::string_view cause() const {
    return std::string_view(what()).substr(title_length_);
  }

  std::size_t file;  ///< Counted from 0.

 private:
  std::size_t title_length_;
};

/// Puts the place in front of what `step` throws. The place is put into words only then.
template <std::invocable Place, std::invocable Step>
std::invoke_result_t<Step> within(const Place& place, const Step& step) {
  try {
    return step();
  } catch (const MachineFileError&) {
    throw;
  } catch (const InvalidInput& error) {
    throw InvalidInput(std::string(place()) + ": " + error.what());
  }
}

template <std::invocable Step>
void at_line(std::size_t line, const Step& step) {
  within([&] { return "line " + std::to_string(line); }, step);
}

template <std::invocable Step>
void naming(const char* kind, const std::string& id, const Step& step) {
  within([&] { return std::string(kind) + " " + cited(id); }, step);
}

/// The encoding that an XML declaration at the start of the text names; empty if there is none.
inline std::string declared_encoding(std::string_view text) {
  if (!text.starts_with("<?xml")) return {};
  text = text.substr(0, text.find("?>"));
  const std::size_t open = text.find_first_of("\"'", text.find("encoding"));
  if (open == std::string_view::npos) return {};
  return std::string(text.substr(open + 1, text.find(text[open], open + 1) - open - 1));
}

inline void append_utf8(std::string& text, std::uint32_t code) {
  const int more = code < 0x80 ? 0 : (code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3));
  text += static_cast<char>(more == 0 ? code : (0xff80U >> more) | (code >> (6 * more)));
  for (int part = more - 1; part >= 0; --part)
    text += static_cast<char>(0x80U | ((code >> (6 * part)) & 0x3fU));
}

/// The length of the well-formed UTF-8 sequence that starts `bytes`, or 0.
inline std::size_t utf8_length(std::string_view bytes) {
  const auto at = [&](std::size_t place) {
    return place < bytes.size() ? static_cast<unsigned char>(bytes[place]) : 0U;
  };
  const unsigned lead = at(0);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = lead < 0xe0 ? 2 : (lead < 0xf0 ? 3 : 4);
  for (std::size_t place = 1; place < length; ++place) {
    if ((at(place) & 0xc0U) != 0x80) return 0;
  }
  const bool out_of_range = (lead == 0xe0 && at(1) < 0xa0) || (lead == 0xed && at(1) > 0x9f) ||
                            (lead == 0xf0 && at(1) < 0x90) || (lead == 0xf4 && at(1) > 0x8f);
  return out_of_range ? 0 : length;
}

inline bool is_ascii(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    bits |= word;
  }
  for (const char byte : bytes) bits |= static_cast<unsigned char>(byte);
  return (bits & 0x8080'8080'8080'8080U) == 0;
}

class Decoder {
 public:
  static constexpr int end = -1;

  explicit Decoder(std::istream& in, std::size_t first_line = 1) : in_(in), line_(first_line) {
    read_more();
    detect();
    while (peek() != end && std::string_view(text_).substr(next_).starts_with("\xef\xbb\xbf"))
      next_ += 3;
  }

  [[nodiscard]] std::size_t line() const { return line_; }
  /// Whether some bytes so far were not UTF-8, and were taken for Windows-1252.
  [[nodiscard]] bool guessed() const { return guessed_; }

  int peek() {
    return next_ < text_.size() || refill() ? static_cast<unsigned char>(text_[next_]) : end;
  }
  void skip() {
    if (text_[next_] == 0) refuse_nul();
    line_ += text_[next_++] == '\n' ? 1 : 0;
  }
  /// The first byte that is not white space, if it is near the start. Nothing is consumed.
  int first_symbol() {
    const std::size_t place =
        peek() == end ? std::string::npos : text_.find_first_not_of(" \t\r\n", next_);
    return place == std::string::npos ? end : text_[place];
  }
  /// Some kilobytes from the start, or all there is. Nothing is consumed.
  std::string_view head() {
    return peek() == end ? std::string_view() : std::string_view(text_).substr(next_);
  }
  /// Consumes white space, and gives what follows it.
  int skip_space() {
    while (peek() == ' ' || peek() == '\t' || peek() == '\r' || peek() == '\n') skip();
    return peek();
  }
  /// About the bytes that are left, as far as the stream can tell.
  [[nodiscard]] std::size_t expected_size() const {
    const std::streamsize unread =
        std::clamp<std::streamsize>(in_.rdbuf()->in_avail(), 0, input_byte_limit);
    return text_.size() - next_ + raw_.size() + static_cast<std::size_t>(unread);
  }
  /// Consumes up to so many bytes.
  std::string take(std::size_t most) {
    std::string bytes;
    reserve_large(bytes, std::min(most, expected_size()));
    while (bytes.size() < most && peek() != end) {
      std::string_view part = std::string_view(text_).substr(next_, most - bytes.size());
      part = part.substr(0, part.find('\0'));
      bytes.append(part);
      line_ += std::count(part.begin(), part.end(), '\n');
      next_ += part.size();
      if (part.empty()) refuse_nul();
    }
    return bytes;
  }
  std::string rest() { return take(std::string::npos); }
  /// Makes the bytes the next to be read.
  void put_back(std::string_view bytes) {
    text_.replace(0, next_, bytes);
    next_ = 0;
    line_ -= std::count(bytes.begin(), bytes.end(), '\n');
  }

 private:
  [[noreturn, gnu::noinline]] void refuse_nul() const {
    fail_at(line_, "a NUL byte: this is not a text file");
  }

  void read_more() {
    constexpr std::size_t chunk = 1 << 16;
    const std::size_t kept = raw_.size();
    raw_.resize(kept + chunk);
    in_.read(raw_.data() + kept, chunk);
    if (in_.bad()) fail_at(line_, "reading failed");
    raw_.resize(kept + static_cast<std::size_t>(in_.gcount()));
    total_ += raw_.size() - kept;
    if (total_ > input_byte_limit) fail_at(line_, "the input is larger than the limit of 16 GiB");
  }

  void detect() {
    using std::string_view_literals::operator""sv;
    if (raw_.starts_with("PK\x03\x04") || raw_.starts_with("\xd0\xcf\x11\xe0") ||
        raw_.starts_with("\x1f\x8b"))
      throw InvalidInput("this is a workbook or an archive: save it as CSV, or unpack it");
    const auto zero = [&](std::size_t place) { return place < raw_.size() && raw_[place] == 0; };
    big_endian_ = raw_.starts_with("\xfe\xff") || zero(0);
    if (big_endian_ || raw_.starts_with("\xff\xfe"sv) || zero(1))
      width_ = (big_endian_ ? zero(0) && zero(1) : zero(2) && zero(3)) ? 4 : 2;
  }

  [[gnu::noinline]] bool refill() {
    text_.clear();
    next_ = 0;
    if (raw_.size() < 4) read_more();
    // A character may straddle two chunks, so the last few bytes wait for the next one.
    const std::size_t stop = in_.good() ? raw_.size() - 3 : raw_.size();
    std::size_t place = 0;
    const std::string_view ready = std::string_view(raw_).substr(0, stop);
    if (width_ == 1 && is_ascii(ready)) {
      text_ = ready;
      place = stop;
    }
    while (place < stop) place += width_ == 1 ? decode_narrow(place) : decode_wide(place);
    raw_.erase(0, place);
    return !text_.empty();
  }

  std::size_t decode_narrow(std::size_t place) {
    if (const std::size_t length = utf8_length(std::string_view(raw_).substr(place)); length > 0) {
      for (std::size_t part = 0; part < length; ++part) text_ += raw_[place + part];
      return length;
    }
    constexpr std::u16string_view windows =
        u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
    guessed_ = true;
    const auto byte = static_cast<unsigned char>(raw_[place]);
    append_utf8(text_, byte < 0xa0 ? windows[byte - 0x80U] : byte);
    return 1;
  }

  std::size_t decode_wide(std::size_t place) {
    const auto unit = [&](std::size_t start) {
      if (start + width_ > raw_.size())
        fail_at(line_, "the text ends in the middle of a character");
      std::uint32_t code = 0;
      for (std::size_t part = 0; part < width_; ++part)
        code = code << 8U |
               static_cast<unsigned char>(raw_[start + (big_endian_ ? part : width_ - 1 - part)]);
      return code;
    };
    std::uint32_t code = unit(place);
    const bool pair = width_ == 2 && code >> 10U == 0x36 && unit(place + 2) >> 10U == 0x37;
    if (pair) code = 0x10000 + ((code & 0x3ffU) << 10U) + (unit(place + 2) & 0x3ffU);
    if (code > 0x10ffff || code >> 11U == 0x1b)
      fail_at(line_, "malformed UTF-16 or UTF-32 follows");
    append_utf8(text_, code);
    return pair ? 4 : width_;
  }

  std::istream& in_;
  std::string raw_;
  std::string text_;
  std::size_t next_ = 0;
  std::size_t line_;
  std::uint64_t total_ = 0;
  std::size_t width_ = 1;
  bool big_endian_ = false;
  bool guessed_ = false;
};

}  // namespace resched::detail
