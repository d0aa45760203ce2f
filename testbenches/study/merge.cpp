#include "study/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>
#include <tuple>

#include "scenario/diagnostics.hpp"
#include "study/sweep_row.hpp"
#include "support/errors.hpp"
#include "support/output_file.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

struct ShardFile {
  fs::path path;
  std::string header;
  StudyTag tag;

  /// What the shards of one study have in common.
  [[nodiscard]] auto family() const {
    return std::tie(tag.fingerprint, tag.points, tag.shard.count);
  }
};

/// Reads a whole line, with either kind of end.
bool read_line(std::istream& in, std::string& line) {
  const bool is_whole = std::getline(in, line) && !in.eof();
  if (!line.empty() && line.back() == '\r') {
    line.pop_back();
  }
  return is_whole;
}

std::vector<ShardFile> identify(const std::vector<fs::path>& files, Diagnostics& problems) {
  std::vector<ShardFile> shards;
  for (const fs::path& path : files) {
    std::ifstream in(path, std::ios::binary);
    std::string header;
    std::string row;
    if (!in) {
      problems.error(path.string(), "", std::strerror(errno));
    } else if (!read_line(in, header) || !ends_with(header, SweepFormat::closing_columns)) {
      problems.error(path.string(), "", "this is foreign: it is not a sweep's CSV");
    } else if (read_line(in, row)) {  // A shard with no rows is missed below if it should have any.
      if (const auto tag = StudyTag::parse(row.substr(row.rfind(',') + 1))) {
        shards.push_back({path, header, *tag});
      } else {
        problems.error(path.string(), "", "its first row is damaged");
      }
    }
  }
  return shards;
}

const ShardFile& most_common(const std::vector<ShardFile>& shards) {
  std::map<decltype(shards[0].family()), std::size_t> members;
  for (const ShardFile& shard : shards) {
    ++members[shard.family()];
  }
  return *std::max_element(shards.begin(), shards.end(),
                           [&](const ShardFile& a, const ShardFile& b) {
                             return members[a.family()] < members[b.family()];
                           });
}

/// A row with its cells at these places among `width` columns.
std::string widened(std::string_view row, const std::vector<std::size_t>& places,
                    std::size_t width) {
  const std::vector<std::string_view> cells = csv_cells(row);
  std::vector<std::string_view> spread(width);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    spread[places[index]] = cells[index];
  }
  return joined(spread, ",");
}

void copy_rows(const ShardFile& shard, const std::string& header, std::ostream& out,
               Diagnostics& problems) {
  const std::vector<std::size_t> places = places_among(shard.header, header);
  const std::size_t width = csv_cells(header).size();
  if (places.empty()) {
    problems.error(shard.path.string(), "", "this is foreign: it has other columns");
    return;
  }
  if (places.size() < width) {
    tell(fmt::format("warning: {} {}", shard.path.string(), earlier_release_warning));
  }
  const StudyTag& tag = shard.tag;
  const std::string whole = StudyTag{tag.fingerprint, tag.points, {}}.text();
  std::ifstream in(shard.path, std::ios::binary);
  std::string line;
  read_line(in, line);
  std::uint64_t point = tag.first_point();
  for (; read_line(in, line); ++point) {
    if (point == tag.end_point() || !is_row_of(line, point, tag) ||
        csv_cells(line).size() != places.size()) {
      problems.error(fmt::format("{}:{}", shard.path.string(), point - tag.first_point() + 2), "",
                     "this row is damaged or out of place");
      return;
    }
    if (places.size() < width) {
      line = widened(line, places, width);
    }
    out << std::string_view(line).substr(0, line.rfind(',') + 1) << whole << '\n';
  }
  if (point != tag.end_point()) {
    problems.error(
        shard.path.string(), "",
        fmt::format("shard {}/{} is unfinished, with {} points missing: run it again with --resume",
                    tag.shard.number, tag.shard.count, tag.end_point() - point));
  }
}

}  // namespace

std::uint64_t merge_shards(const std::vector<fs::path>& files, std::ostream& out) {
  Diagnostics problems;
  const std::vector<ShardFile> shards = identify(files, problems);
  if (shards.empty()) {
    problems.error("", "", "none of these files has a row of a sweep");
    problems.throw_errors();
  }
  const ShardFile& model = most_common(shards);
  std::string header = model.header;
  std::map<std::uint64_t, const ShardFile*> by_number;
  for (const ShardFile& shard : shards) {
    const auto& [number, count] = shard.tag.shard;
    if (shard.family() != model.family()) {
      problems.error(
          shard.path.string(), "",
          fmt::format("shard {}/{} is foreign: it is from a different study or split than {}",
                      number, count, model.path.string()));
    } else if (const auto [place, is_new] = by_number.emplace(number, &shard); !is_new) {
      problems.error(shard.path.string(), "",
                     fmt::format("shard {}/{} is repeated: it is also in {}", number, count,
                                 place->second->path.string()));
    } else if (shard.header.size() > header.size()) {
      header = shard.header;
    }
  }
  out << header << '\n';
  StudyTag tag = model.tag;
  for (tag.shard.number = 1; tag.shard.number <= tag.shard.count; ++tag.shard.number) {
    if (const auto found = by_number.find(tag.shard.number); found != by_number.end()) {
      copy_rows(*found->second, header, out, problems);
    } else if (tag.first_point() != tag.end_point()) {
      problems.error("", "",
                     fmt::format("shard {}/{} is missing", tag.shard.number, tag.shard.count));
    }
  }
  problems.throw_errors();
  return tag.points;
}

}  // namespace pwmstage
