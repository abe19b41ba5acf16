// Converts other code pages to UTF-8 while they are read.
#pragma once

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <istream>
#include <memory>
#include <optional>
#include <streambuf>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "resched/io/text/decoder.hpp"

namespace resched::detail {

inline constexpr std::size_t longest_character = 4;

/// Whether it is UTF-8 beyond ASCII. Its last character may be cut short.
inline bool shows_utf8(std::string_view bytes) {
  bool beyond_ascii = false;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    if (length == 0) return beyond_ascii && bytes.size() < longest_character;
    beyond_ascii = beyond_ascii || length > 1;
    bytes.remove_prefix(length);
  }
  return beyond_ascii;
}

inline bool has_byte_order_mark(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  return bytes.starts_with("\xef\xbb\xbf") || bytes.starts_with("\xff\xfe") ||
         bytes.starts_with("\xfe\xff") || bytes.starts_with("\0\0\xfe\xff"sv);
}

class Recoder : public std::streambuf {
 public:
  /// See io::Encoding.
  Recoder(std::istream& in, std::optional<std::string> name, bool unless_utf8) : in_(in) {
    read_more();
    const std::string declared = declared_encoding(raw_);
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if (!name && !declared.empty() && !lowered_case(declared).starts_with("utf")) {
      name = declared;
      unless_utf8 = true;
    }
    if (!name) return;
    // iconv reads "//IGNORE" after a name as leave to drop what it cannot convert.
    const bool is_name = !name->empty() && name->find('/') == std::string::npos;
    iconv_t opened = is_name ? iconv_open("UTF-8", name->c_str()) : nullptr;
    if (!is_name || reinterpret_cast<std::intptr_t>(opened) == -1)
      throw InvalidInput("unknown encoding " + cited(*name) + "; `iconv -l` lists them");
    converter_.reset(opened);
    name_ = *name;
    if (has_byte_order_mark(raw_) || (unless_utf8 && shows_utf8(raw_))) converter_.reset();
    if (converter_) find_stand_ins();
  }

 protected:
  std::streamsize showmanyc() override {
    if (converter_) return 0;
    return std::ssize(raw_) + std::max<std::streamsize>(0, in_.rdbuf()->in_avail());
  }

  int_type underflow() override {
    text_.clear();
    while (text_.empty() && (!raw_.empty() || in_.good())) {
      read_more();
      converter_ ? convert() : text_.swap(raw_);
    }
    setg(text_.data(), text_.data(), text_.data() + text_.size());
    return text_.empty() ? traits_type::eof() : traits_type::to_int_type(text_.front());
  }

 private:
  static constexpr std::size_t chunk = 1 << 16;

  void read_more() {
    if (raw_.size() >= chunk) return;
    const std::size_t kept = raw_.size();
    raw_.resize(kept + chunk);
    in_.read(raw_.data() + kept, chunk);
    if (in_.bad()) throw InvalidInput("reading failed");
    raw_.resize(kept + static_cast<std::size_t>(in_.gcount()));
  }

  /// Shift JIS and Johab show a currency sign for the backslash, and an overline for the tilde.
  /// Every program reads those bytes as ASCII, in JSON and in paths.
  void find_stand_ins() {
    for (char symbol : {'\\', '~'}) {
      std::array<char, longest_character> shown{};
      char* from = &symbol;
      char* to = shown.data();
      std::size_t unread = 1;
      std::size_t room = shown.size();
      iconv(converter_.get(), &from, &unread, &to, &room);
      iconv(converter_.get(), nullptr, nullptr, nullptr, nullptr);
      const std::string sign(shown.data(), to);
      if (sign == "¥" || sign == "₩" || sign == "‾") stand_ins_.emplace_back(sign, symbol);
    }
  }

  void replace_stand_ins() {
    for (const auto& [sign, symbol] : stand_ins_) {
      std::string plain;
      std::size_t start = 0;
      for (std::size_t found = 0; (found = text_.find(sign, start)) != std::string::npos;
           start = found + sign.size())
        plain.append(text_, start, found - start).push_back(symbol);
      text_ = plain.append(text_, start);
    }
  }

  void convert() {
    text_.resize(4 * chunk);
    char* from = raw_.data();
    char* to = text_.data();
    std::size_t unread = raw_.size();
    std::size_t room = text_.size();
    const bool stopped = iconv(converter_.get(), &from, &unread, &to, &room) == SIZE_MAX;
    const bool invalid = stopped && (errno == EILSEQ || (errno == EINVAL && !in_.good()));
    // Some code pages hold a letter back, in case an accent follows.
    if (unread == 0 && !in_.good()) iconv(converter_.get(), nullptr, nullptr, &to, &room);
    raw_.erase(0, raw_.size() - unread);
    text_.resize(text_.size() - room);
    replace_stand_ins();
    line_ += std::count(text_.begin(), text_.end(), '\n');
    if (invalid) fail_at(line_, "this is not text in " + cited(name_));
  }

  std::istream& in_;
  std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter_{nullptr,
                                                                               iconv_close};
  std::vector<std::pair<std::string, char>> stand_ins_;
  std::string name_;
  std::string raw_;
  std::string text_;
  std::size_t line_ = 1;
};

}  // namespace resched::detail
