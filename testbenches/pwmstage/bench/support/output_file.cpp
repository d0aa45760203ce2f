#include "pwmstage/bench/support/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/interruption.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

std::string cannot_write(const fs::path& path, int cause) {
  return fmt::format("cannot write {}: {}", path.string(), std::strerror(cause));
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path full = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : full;
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (a.empty() || b.empty() || fs::is_character_file(a, error)) {
    return false;
  }
  return fs::equivalent(a, b, error) || resolved(a) == resolved(b);
}

fs::path passing_name(const fs::path& folder) {
  static unsigned names = 0;
  return folder / fmt::format(".pwmstage-{}-{}", getpid(), ++names);
}

int open_nameless(const fs::path& folder) {
  int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR, 0666);
  if (descriptor < 0) {  // Not every file system has those.
    const fs::path name = passing_name(folder);
    descriptor = open(name.c_str(), O_CREAT | O_EXCL | O_RDWR, 0666);
    if (descriptor >= 0) {
      unlink(name.c_str());
    }
  }
  return descriptor;
}

bool is_open_as(const fs::path& path, int descriptor) {
  struct stat named {};
  struct stat open {};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &open) == 0 &&
         open.st_dev == named.st_dev && open.st_ino == named.st_ino;
}

}  // namespace

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  return (fs::exists(status) && !fs::is_regular_file(status)) || is_open_as(path, STDOUT_FILENO) ||
         is_open_as(path, STDERR_FILENO);
}

void share_standard_streams_with(const fs::path& path) {
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    if (is_open_as(path, descriptor)) {
      fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) | O_APPEND);
    }
  }
}

OutputFile::OutputFile(const fs::path& path)
    : path_(path), target_(resolved(path)), buffer_(std::size_t{1} << 16U) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::exists(status) && access(path.c_str(), W_OK) != 0) {
    throw InputError(cannot_write(path, errno));
  }
  share_standard_streams_with(path);
  if (!is_stream(path)) {
    draft_ = open_nameless(target_.parent_path());
    if (draft_ < 0) {
      throw InputError(cannot_write(path, errno));
    }
  }
  stream_.rdbuf()->pubsetbuf(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
  stream_.open(draft_path(), std::ios::app);
  if (!stream_) {
    throw InputError(cannot_write(path, errno));
  }
}

OutputFile::OutputFile(const Output& output) : OutputFile(output.path) {
  require_replaceable(guarded_.emplace(output));
}

OutputFile::~OutputFile() { ::close(draft_); }

fs::path OutputFile::draft_path() const {
  return draft_ < 0 ? path_ : fs::path(fmt::format("/proc/self/fd/{}", draft_));
}

void OutputFile::check() const {
  if (!stream_) {
    throw std::runtime_error(cannot_write(path_, errno));
  }
}

void OutputFile::close() {
  if (stream_.is_open()) {
    stream_.close();
  }
  check();
}

void OutputFile::commit() {
  close();
  if (draft_ < 0) {
    return;
  }
  if (guarded_) {  // A file may have come there meanwhile.
    require_replaceable(*guarded_);
  }
  // A link cannot replace a file, but a rename can.
  const RemovedOnInterruption named(passing_name(target_.parent_path()));
  std::error_code error;
  if (linkat(AT_FDCWD, draft_path().c_str(), AT_FDCWD, named.path().c_str(), AT_SYMLINK_FOLLOW) !=
      0) {
    fs::copy_file(draft_path(), named.path(), error);
  }
  if (std::error_code ignored; fs::exists(target_, ignored)) {
    fs::permissions(named.path(), fs::status(target_, ignored).permissions(), ignored);
  }
  if (!error) {
    fs::rename(named.path(), target_, error);
  }
  if (error) {
    unlink(named.path().c_str());
    throw std::runtime_error(cannot_write(path_, error.value()));
  }
}

void require_distinct(const std::vector<fs::path>& outputs, const std::vector<fs::path>& inputs) {
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    for (const fs::path& input : inputs) {
      if (is_same_file(*output, input)) {
        throw InputError(fmt::format("{} would overwrite the input {}: give it another name",
                                     output->string(), input.string()));
      }
    }
    for (auto other = outputs.begin(); other != output; ++other) {
      if (is_same_file(*output, *other)) {
        throw InputError(fmt::format("two outputs would both be {}", output->string()));
      }
    }
  }
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::runtime_error(cannot_write("standard output", errno));
  }
}

void tell(std::string_view message) {
  for (const std::string_view line : split(message, '\n')) {
    (void)std::fputs(("pwmstage: " + printable(line) + "\n").c_str(), stderr);
  }
}

}  // namespace pwmstage
