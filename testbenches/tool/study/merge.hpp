#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <vector>

namespace pwmstage {

/// Writes what an unsharded sweep would have, and returns the number of points. Throws InputError,
/// naming each, for shards that are missing, repeated, unfinished or from another study.
/// Shards of different releases get the columns of the latest, with empty cells where they lack
/// one.
std::uint64_t merge_shards(const std::vector<std::filesystem::path>& files, std::ostream& out);

}  // namespace pwmstage
