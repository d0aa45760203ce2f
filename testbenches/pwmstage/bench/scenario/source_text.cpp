#include "pwmstage/bench/scenario/source_text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <optional>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(text) : std::nullopt;
}

/// Takes each byte that is not UTF-8 as Windows-1252, so a file edited in both comes out right.
std::optional<std::string> from_bytes(std::string_view bytes) {
  namespace utf = boost::locale::utf;
  std::string text;
  std::map<char, std::optional<std::string>> legacy;
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const auto* start = at;
    if (utf::is_valid_codepoint(utf::utf_traits<char>::decode(at, bytes.end()))) {
      text.append(start, at);
      continue;
    }
    if (legacy.count(*start) == 0) {
      legacy[*start] = convert({*start}, "WINDOWS-1252");
    }
    if (!legacy[*start]) {
      return std::nullopt;
    }
    text += *legacy[*start];
    at = start + 1;
  }
  return text;
}

const char* marked_encoding(std::string_view bytes) {
  if (starts_with(bytes, "\xFF\xFE\0\0"sv) || starts_with(bytes, "\0\0\xFE\xFF"sv)) {
    return "UTF-32";
  }
  if (starts_with(bytes, "\xFF\xFE") || starts_with(bytes, "\xFE\xFF")) {
    return "UTF-16";
  }
  // A scenario begins with an ASCII character, so a zero byte shows UTF-16 and its order.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return nullptr;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file, std::string_view what) {
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  std::array<char, 65536> chunk{};
  while (stream && bytes.size() <= limits::scenario_bytes) {
    stream.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (bytes.size() > limits::scenario_bytes) {
    throw InputError(fmt::format("{}: {} may be at most {} MB", file.string(), what,
                                 limits::scenario_bytes / 1'000'000));
  }
  if (!stream.eof()) {
    throw InputError(fmt::format("cannot read {}: {}", file.string(), std::strerror(errno)));
  }
  return bytes;
}

bool needs_a_guess(std::string_view bytes) {
  return marked_encoding(bytes) == nullptr && from_bytes(bytes) != bytes;
}

std::string decode_text(std::string_view bytes) {
  const char* marked = marked_encoding(bytes);
  std::optional<std::string> text =
      marked != nullptr ? convert(std::string(bytes), marked) : from_bytes(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError("this is not text in UTF-8, UTF-16 or Windows-1252");
  }
  // Joined files have byte-order marks inside, and old DOS ones an end mark.
  for (const char* mark : {"\uFEFF", "\x1A"}) {
    *text = replaced(*text, mark, "");
  }
  for (const char* line_end : {"\r\r\n", "\r\n", "\r"}) {
    *text = replaced(*text, line_end, "\n");
  }
  return *text;
}

}  // namespace pwmstage
