// Opens a file to read, and converts other code pages to UTF-8 on the way.
#include "source.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "resched/io/text/decoder.hpp"

namespace cli {
namespace {

using resched::InvalidInput;
using resched::detail::cited;

constexpr std::size_t longest_character = 4;

/// Whether it is UTF-8 beyond ASCII. Its last character may be cut short.
bool shows_utf8(std::string_view bytes) {
  bool beyond_ascii = false;
  while (!bytes.empty()) {
    const std::size_t length = resched::detail::utf8_length(bytes);
    if (length == 0) return beyond_ascii && bytes.size() < longest_character;
    beyond_ascii = beyond_ascii || length > 1;
    bytes.remove_prefix(length);
  }
  return beyond_ascii;
}

bool has_mark(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  return bytes.starts_with("\xef\xbb\xbf") || bytes.starts_with("\xff\xfe") ||
         bytes.starts_with("\xfe\xff") || bytes.starts_with("\0\0\xfe\xff"sv);
}

class Recoder : public std::streambuf {
 public:
  Recoder(std::istream& in, Encoding encoding) : in_(in) {
    read_more();
    const std::string declared = resched::detail::declared_encoding(raw_);
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if (!encoding.name && !declared.empty() &&
        !resched::detail::lowered_case(declared).starts_with("utf"))
      encoding = {declared, true};
    if (!encoding.name) return;
    // iconv reads "//IGNORE" after a name as leave to drop what it cannot convert.
    const bool is_name = !encoding.name->empty() && encoding.name->find('/') == std::string::npos;
    iconv_t opened = is_name ? iconv_open("UTF-8", encoding.name->c_str()) : nullptr;
    if (!is_name || reinterpret_cast<std::intptr_t>(opened) == -1)
      throw InvalidInput("unknown encoding " + cited(*encoding.name) + "; `iconv -l` lists them");
    converter_.reset(opened);
    name_ = *encoding.name;
    if (has_mark(raw_) || (encoding.unless_utf8 && shows_utf8(raw_))) converter_.reset();
    if (converter_) find_stand_ins();
  }

 protected:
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
    if (invalid) resched::detail::fail_at(line_, "this is not text in " + cited(name_));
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

std::ifstream open_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InvalidInput("it is a directory");
  if (std::filesystem::is_regular_file(path, ignored) &&
      std::filesystem::file_size(path, ignored) > resched::detail::input_byte_limit)
    throw InvalidInput("it is larger than the limit of 16 GiB");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InvalidInput(std::string("cannot open it: ") + std::strerror(errno));
  return file;
}

}  // namespace

void read_from(const std::string& path, const Encoding& encoding,
               const std::function<void(std::istream&)>& reader) {
  const auto read = [&] {
    std::ifstream file;
    if (path != "-") file = open_file(path);
    Recoder recoder(path == "-" ? std::cin : file, encoding);
    std::istream in(&recoder);
    in.exceptions(std::ios::badbit);  // Passes on what the recoder throws.
    reader(in);
  };
  resched::detail::within([&] { return name_of_file(path); }, read);
}

}  // namespace cli
