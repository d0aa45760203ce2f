#pragma once

#include <filesystem>
#include <istream>
#include <string>
#include <string_view>

namespace pwmstage {

/// Throws InputError for a file that cannot be read or is past the size limit.
std::string read_bytes(const std::filesystem::path& file, std::string_view what = "a scenario");

/// UTF-8 with plain line ends. The bytes are UTF-8 or Latin-1, or UTF-16 with its byte-order mark.
/// Throws InputError for any that are no text.
std::string decode_text(std::string_view bytes);

/// The same for a stream of any length.
class TextStream {
 public:
  explicit TextStream(std::istream& stream) : stream_(stream) {}

  /// The next piece, or nothing at the end.
  std::string next();

 private:
  std::istream& stream_;
  const char* encoding_ = nullptr;
  bool ended_in_a_return_ = false;
};

}  // namespace pwmstage
