#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace pwmstage {

/// Throws InputError for a file that cannot be read or is past the size limit.
std::string read_bytes(const std::filesystem::path& file, std::string_view what = "a scenario");

/// UTF-8 with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a
/// byte-order mark. Throws InputError for bytes that are none of those.
std::string decode_text(std::string_view bytes);

/// Whether that has to take some of the bytes as Windows-1252, which may be another code page.
bool needs_a_guess(std::string_view bytes);

}  // namespace pwmstage
