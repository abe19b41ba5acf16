// Streams the elements of an XML file through Expat. It opens nothing but the input: a document
// that declares entities, or names an outside definition, is refused.
#pragma once

#include <expat.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/text/decoder.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

inline constexpr std::size_t xml_nesting_limit = 256;
inline constexpr std::size_t xml_tag_limit = std::size_t{64} << 20U;

struct XmlElement {
  std::string_view name;  ///< Without a namespace's prefix.
  const char** attributes;
  std::size_t line;

  /// Empty if the element lacks it.
  [[nodiscard]] std::string_view operator[](std::string_view key) const {
    for (const char** pair = attributes; *pair != nullptr; pair += 2) {
      if (pair[0] == key) return pair[1];
    }
    return {};
  }
};

class XmlStream {
 public:
  using Open = std::function<void(const XmlElement&)>;
  using Close = std::function<void(std::string_view name)>;

  /// The text is decoded already, so Expat is told to ignore what the document declares.
  XmlStream(Open open, Close close)
      : parser_(XML_ParserCreate("UTF-8"), XML_ParserFree),
        open_(std::move(open)),
        close_(std::move(close)) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }
  XmlStream(const XmlStream&) = delete;
  XmlStream& operator=(const XmlStream&) = delete;

  void read(Decoder& input) {
    input.skip_space();
    lines_before_ = input.line() - 1;
    const std::string declared = declared_encoding(input.head());
    std::size_t fed = 0;
    std::size_t pending = 0;
    for (bool last = false; !last;) {
      // Expat parses an unfinished tag again with each piece, so the pieces grow with it.
      constexpr std::size_t usual_piece = 1 << 16;
      const std::string piece = input.take(std::max(usual_piece, pending));
      last = piece.empty();
      check_encoding(declared, input);
      feed(piece, last);
      fed += piece.size();
      pending = fed - std::max<XML_Index>(0, XML_GetCurrentByteIndex(parser_.get()));
      if (pending > xml_tag_limit)
        fail_at(line(), "a tag or comment is longer than the limit of 64 MiB");
    }
  }

 private:
  [[nodiscard]] std::size_t line() const {
    return lines_before_ + XML_GetCurrentLineNumber(parser_.get());
  }

  static void check_encoding(const std::string& declared, const Decoder& input) {
    if (input.guessed() && !declared.empty() &&
        !is_among(lowered_case(declared), " utf-8 iso-8859-1 latin1 windows-1252 cp1252 us-ascii "))
      throw InvalidInput("the file is in " + cited(declared) + "; convert it to UTF-8");
  }

  void feed(const std::string& piece, bool last) {
    const XML_Status status =
        XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), last ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status == XML_STATUS_OK) return;
    const XML_Error code = XML_GetErrorCode(parser_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    const bool cut_short = last && depth_ > 0;
    fail_at(line(), std::string("malformed XML: ") +
                        (cut_short ? "the file ends too soon" : XML_ErrorString(code)));
  }

  /// An exception must not pass through Expat, which is C.
  template <std::invocable<XmlStream&> Step>
  static void guarded(void* data, const Step& step) {
    XmlStream& stream = *static_cast<XmlStream*>(data);
    if (stream.thrown_) return;
    try {
      at_line(stream.line(), [&] { step(stream); });
    } catch (...) {
      stream.thrown_ = std::current_exception();
      XML_StopParser(stream.parser_.get(), XML_FALSE);
    }
  }

  static std::string_view local(std::string_view name) { return name.substr(name.find(':') + 1); }

  static void on_open(void* data, const char* name, const char** attributes) {
    guarded(data, [&](XmlStream& stream) {
      if (++stream.depth_ > xml_nesting_limit)
        throw InvalidInput("nested deeper than the limit of 256 levels");
      stream.open_({local(name), attributes, stream.line()});
    });
  }
  static void on_close(void* data, const char* name) {
    guarded(data, [&](XmlStream& stream) {
      --stream.depth_;
      stream.close_(local(name));
    });
  }
  static void on_doctype(void* data, const char* /*name*/, const char* outside,
                         const char* /*public_id*/, int has_declarations) {
    guarded(data, [&](XmlStream& /*stream*/) {
      if (outside != nullptr || has_declarations != 0)
        throw InvalidInput("a DOCTYPE with definitions or an outside file is not read; delete it");
    });
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  Open open_;
  Close close_;
  std::size_t lines_before_ = 0;
  std::size_t depth_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace resched::detail
