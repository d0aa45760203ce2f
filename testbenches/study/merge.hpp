#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <vector>

namespace pwmstage {

/// Writes what an unsharded sweep would have, and returns the number of points. Throws InputError,
/// naming each, for shards that are missing, repeated, unfinished or from another study.
std::uint64_t merge_shards(const std::vector<std::filesystem::path>& files, std::ostream& out);

}  // namespace pwmstage
