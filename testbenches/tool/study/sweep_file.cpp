#include "tool/study/sweep_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// The lock is this process's alone, so that no worker can outlive it with the file.
void open_and_lock(Descriptor& file, const fs::path& path, int flags) {
  const bool is_open = file.open(path, O_RDWR | O_APPEND | flags);
  if (!is_open && errno != EEXIST) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
  }
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (!is_open ||
      (fcntl(file.get(), F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES))) {
    throw InputError(fmt::format("another sweep is writing {}", path.string()));
  }
}

std::optional<StudyTag> tag_in(const Descriptor& file, const fs::path& path) {
  StoredSweep stored(file.get(), path);
  stored.next();
  return stored.tag();
}

}  // namespace

SweepFile::SweepFile(const Output& output, bool resume)
    : output_(output),
      path_(output.path),
      partial_path_(output.path.string() + ".partial"),
      is_stream_(is_stream(output.path)) {
  share_standard_streams_with(path_);
  if (is_stream_) {
    return;
  }
  std::error_code ignored;
  if (fs::is_symlink(path_, ignored)) {
    path_ = fs::weakly_canonical(path_.parent_path() / fs::read_symlink(path_));
  }
  const bool has_a_partial = fs::exists(partial_path_, ignored);
  // These come before the locks, which reading the files would release.
  if (!resume || has_a_partial) {
    require_replaceable(output);
  }
  if (!resume) {
    require_replaceable({partial_path_, output.kind, output.is_forced});
  }
  if (has_a_partial) {
    open_and_lock(partial_, partial_path_, 0);
  }
  if (fs::exists(path_, ignored)) {
    open_and_lock(file_, path_, 0);
  }
  is_partial_ = has_a_partial || (!resume && file_.is_open() && fs::file_size(path_) > 0);
  carries_on_ = resume && working().is_open();
  if (!output.is_forced) {
    require_no_loss(resume);
  }
}

void SweepFile::require_no_loss(bool resume) {
  constexpr const char* advice = "carry it on with --resume, or discard its rows with --force";
  const auto partials = partial_.is_open() ? tag_in(partial_, partial_path_) : std::nullopt;
  if (partials && !resume) {
    throw InputError(
        fmt::format("{} holds an unfinished sweep: {}", partial_path_.string(), advice));
  }
  if (!file_.is_open() || !is_partial_) {
    return;
  }
  // Rows of the same study are only written again.
  if (const auto own = resume ? tag_in(file_, path_) : std::nullopt;
      !own || !partials || own->text() != partials->text()) {
    require_finished(file_.get(), output_.path,
                     resume ? "move it away, or discard its rows with --force" : advice);
  }
}

void SweepFile::survey(SweepFormat& format) {
  if (!carries_on_) {
    return;
  }
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("cannot resume {}: {}", working_path().string(), why));
  };
  StoredSweep stored(working().get(), working_path());
  format.adopt(stored.header());
  const std::string header = format.header();
  if (stored.header().empty()) {
    std::string start(header.size(), '\0');
    start.resize(static_cast<std::size_t>(
        std::max<ssize_t>(pread(working().get(), start.data(), start.size(), 0), 0)));
    if (!starts_with(header, start)) {
      refuse("it is not a sweep's CSV");
    }
    return;
  }
  if (lower_case(stored.header()) != lower_case(header)) {
    refuse("it has other columns, so it is from a different study");
  }
  while (stored.next()) {
    if (stored.rows() == 1 && stored.tag()->text() != format.tag().text()) {
      refuse("it is from a different study or shard; the scenario and options must be the same");
    }
    if (stored.has_crashed() || stored.is_an_earlier_pass()) {
      stale_points_.push_back(format.tag().first_point() + stored.rows() - 1);
    }
  }
  earlier_rows_ = stored.rows();
  is_plain_ = stored.plain_length() && stored.header() == header;
  length_ = stored.plain_length().value_or(0);
}

/// The file stays as it was until its copy is whole.
void SweepFile::rewrite(const SweepFormat& format, const RunPoints& run) {
  OutputFile copy(working_path());
  copy.stream() << format.header() << '\n';
  StoredSweep stored(working().get(), working_path());
  auto stale = stale_points_.begin();
  run(stale_points_, [&](std::string_view fresh) {
    while (stored.next() && format.tag().first_point() + stored.rows() <= *stale) {
      copy.stream() << stored.row() << '\n';
    }
    copy.stream() << format.judged_again(stored.row(), fresh) << '\n';
    copy.check();
    ++stale;
  });
  while (stored.next()) {
    copy.stream() << stored.row() << '\n';
  }
  copy.commit();
  open_and_lock(working(), working_path(), 0);
  length_ = fs::file_size(working_path());
}

void SweepFile::open(const SweepFormat& format, const RunPoints& run, const TakeRow& take) {
  if (is_stream_ && !file_.open(path_, O_WRONLY | O_APPEND)) {
    throw InputError(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
  }
  if (!working().is_open()) {
    open_and_lock(working(), working_path(), O_CREAT | O_EXCL);
  }
  if (!is_plain_ || !stale_points_.empty()) {
    rewrite(format, run);
  }
  drop_unfinished_row();
  if (length_ == 0) {
    append(format.header() + '\n');
    return;
  }
  for (StoredSweep stored(working().get(), working_path()); stored.next();) {
    take(stored.row());
  }
}

bool SweepFile::drop_unfinished_row() {
  return !is_stream_ && ftruncate(working().get(), static_cast<off_t>(length_)) == 0;
}

void SweepFile::append(std::string_view lines) {
  for (std::string_view rest = lines; !rest.empty();) {
    const ssize_t written = write(working().get(), rest.data(), rest.size());
    if (written < 0) {
      const std::string cause = std::strerror(errno);
      const bool is_whole = drop_unfinished_row();
      throw std::runtime_error(
          fmt::format("cannot write {}: {}{}", working_path().string(), cause,
                      is_whole ? "; --resume will carry on from its rows" : ""));
    }
    rest.remove_prefix(static_cast<std::size_t>(written));
  }
  length_ += lines.size();
}

void SweepFile::finish() {
  if (is_partial_) {
    require_replaceable(output_);  // A file may have come there meanwhile.
    fs::rename(partial_path_, path_);
  }
}

}  // namespace pwmstage
