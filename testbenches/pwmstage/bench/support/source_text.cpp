#include "pwmstage/bench/support/source_text.hpp"

#include <fmt/core.h>
#include <uniconv.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

const char* encoding_of(std::string_view start) {
  return starts_with(start, "\xFF\xFE")   ? "UTF-16LE"
         : starts_with(start, "\xFE\xFF") ? "UTF-16BE"
                                          : "autodetect_utf8";
}

std::string decode_as(const char* encoding, std::string_view bytes) {
  std::size_t size = 0;
  const std::unique_ptr<std::uint8_t, void (*)(void*)> utf8(
      u8_conv_from_encoding(encoding, iconveh_error, bytes.data(), bytes.size(), nullptr, nullptr,
                            &size),
      std::free);
  if (!utf8 || std::memchr(utf8.get(), 0, size) != nullptr) {
    throw InputError(
        "this is not text in UTF-8, or in UTF-16 with a byte-order mark: save it as UTF-8");
  }
  std::string text(reinterpret_cast<const char*>(utf8.get()), size);
  // Joined files have byte-order marks inside, old DOS ones an end mark, and Windows its own euro.
  for (const auto& [sign, meant] : {std::pair("\uFEFF", ""), {"\x1A", ""}, {"\u0080", "\u20AC"}}) {
    text = replaced(text, sign, meant);
  }
  return text;
}

std::string with_plain_line_ends(std::string text) {
  for (const char* line_end : {"\r\r\n", "\r\n", "\r"}) {
    text = replaced(text, line_end, "\n");
  }
  return text;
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

std::string decode_text(std::string_view bytes) {
  return with_plain_line_ends(decode_as(encoding_of(bytes), bytes));
}

std::string TextStream::next() {
  std::string text;
  while (text.empty() && stream_) {
    std::string bytes(std::size_t{1} << 20U, '\0');
    stream_.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    if (stream_.bad()) {
      throw InputError("the file cannot be read to its end");
    }
    bytes.resize(static_cast<std::size_t>(stream_.gcount()));
    encoding_ = encoding_ != nullptr ? encoding_ : encoding_of(bytes);
    text = decode_as(encoding_, bytes);
    // A line's end may lie across two pieces.
    if (std::exchange(ended_in_a_return_, ends_with(text, "\r")) && starts_with(text, "\n")) {
      text.erase(0, 1);
    }
  }
  return with_plain_line_ends(std::move(text));
}

}  // namespace pwmstage
