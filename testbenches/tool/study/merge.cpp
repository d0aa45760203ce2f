#include "tool/study/merge.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <functional>
#include <map>
#include <ostream>
#include <tuple>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/study/stored_sweep.hpp"
#include "tool/study/sweep_row.hpp"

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

/// Gives a file to `read`, and notes why if it cannot be read.
void attempt(const fs::path& path, Diagnostics& problems,
             const std::function<void(StoredSweep&)>& read) {
  Descriptor file;
  if (!file.open(path, O_RDONLY)) {
    problems.error(path.string(), "", std::strerror(errno));
    return;
  }
  try {
    StoredSweep stored(file.get(), path);
    read(stored);
  } catch (const InputError& error) {
    problems.error("", "", error.what());
  }
}

std::vector<ShardFile> identify(const std::vector<fs::path>& files, Diagnostics& problems) {
  std::vector<ShardFile> shards;
  for (const fs::path& path : files) {
    attempt(path, problems, [&](StoredSweep& stored) {
      if (stored.header().empty()) {
        problems.error(path.string(), "", "this is foreign: it is not a sweep's CSV");
      } else if (stored.next()) {  // A shard with no rows is missed below if it should have any.
        shards.push_back({path, stored.header(), *stored.tag()});
      }
    });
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
  const std::vector<std::string> cells = csv_cells(row);
  std::vector<std::string_view> spread(width);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    spread[places[index]] = cells[index];
  }
  return csv_line(spread);
}

void copy_rows(const ShardFile& shard, const std::string& header, std::ostream& out,
               Diagnostics& problems) {
  const std::vector<std::size_t> places = places_among(shard.header, header);
  const std::size_t width = csv_cells(header).size();
  if (places.empty()) {
    problems.error(shard.path.string(), "", "this is foreign: it has other columns");
    return;
  }
  const StudyTag& tag = shard.tag;
  const std::string whole = StudyTag{tag.fingerprint, tag.points, {}}.text();
  attempt(shard.path, problems, [&](StoredSweep& stored) {
    bool has_an_earlier_pass = false;
    while (stored.next()) {
      has_an_earlier_pass |= stored.is_an_earlier_pass();
      const std::string row =
          places.size() < width ? widened(stored.row(), places, width) : stored.row();
      out << std::string_view(row).substr(0, row.rfind(',') + 1) << whole << '\n';
    }
    if (has_an_earlier_pass) {
      tell_warnings({{Topic::earlier_release,
                      shard.path.string() +
                          " was judged by an earlier release. To judge its passes again, give the "
                          "merged file to the sweep's own command, with --resume"}});
    }
    if (const std::uint64_t missing = tag.end_point() - tag.first_point() - stored.rows();
        missing > 0) {
      problems.error(
          shard.path.string(), "",
          fmt::format(
              "shard {}/{} is unfinished, with {} points missing: run it again with --resume",
              tag.shard.number, tag.shard.count, missing));
    }
  });
}

}  // namespace

std::uint64_t merge_shards(const std::vector<fs::path>& files, std::ostream& out) {
  Diagnostics problems;
  const std::vector<ShardFile> shards = identify(files, problems);
  if (shards.empty()) {
    problems.throw_errors();
    throw InputError("none of these files has a row of a sweep");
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
