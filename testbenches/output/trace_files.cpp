#include "output/trace_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "output/gtkwave.hpp"
#include "support/errors.hpp"
#include "support/limits.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

std::string in_bytes(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

TraceFiles::TraceFiles(const fs::path& vcd, const fs::path& csv,
                       const std::vector<WaveformColumn>& columns)
    : columns_(columns) {
  const auto open = [this](std::optional<OutputFile>& file, const fs::path& path) {
    if (!path.empty()) {
      files_.push_back(&file.emplace(path));
    }
    return file.has_value();
  };
  if (open(vcd_file_, vcd)) {
    vcd_.emplace(vcd_file_->stream(), columns);
  }
  if (open(csv_file_, csv)) {
    csv_.emplace(csv_file_->stream(), columns);
  }
  open(save_file_, save_file_for(vcd));
}

void TraceFiles::expect_span(Picoseconds from, Picoseconds to) {
  from_ = from;
  to_ = to;
}

void TraceFiles::write(Picoseconds time, const std::vector<double>& values) {
  if (vcd_) {
    vcd_->write(time, values);
    vcd_file_->check();
  }
  if (csv_) {
    csv_->write(time, values);
    csv_file_->check();
  }
  if (constexpr std::uint64_t rows_between_checks = 16384; ++rows_ % rows_between_checks == 0) {
    check_size(time);
  }
}

void TraceFiles::check_size(Picoseconds time) {
  constexpr double worth_telling = 100e6;
  const double growth =
      static_cast<double>((to_ - from_).count()) / static_cast<double>((time - from_).count());
  double total = 0;
  double to_come = 0;
  double room = HUGE_VAL;
  for (OutputFile* file : files_) {
    const double written = std::max(static_cast<double>(file->stream().tellp()), 0.0);
    std::error_code error;
    const fs::space_info space = fs::space(file->draft_path(), error);
    room = error || written == 0 ? room : std::min(room, static_cast<double>(space.available));
    total += written * growth;
    to_come += written * (growth - 1);
  }
  constexpr const char* mend = "narrow it with trace.from and trace.to";
  if (total > limits::trace_bytes) {
    throw InputError(fmt::format("the trace would be about {}, and the limit is {}: {}",
                                 in_bytes(total), in_bytes(limits::trace_bytes), mend));
  }
  if (to_come > room) {
    throw std::runtime_error(
        fmt::format("the trace would be about {}, and the disk has {} free: {}", in_bytes(total),
                    in_bytes(room), mend));
  }
  if (total > worth_telling && !std::exchange(has_told_size_, true)) {
    tell(fmt::format("the trace will be about {}; you can {}", in_bytes(total), mend));
  }
}

std::vector<OutputFile*> TraceFiles::close() {
  if (vcd_) {
    vcd_->finish();
  }
  if (save_file_) {
    save_file_->stream() << gtkwave_save_file(vcd_file_->path(), columns_, from_, to_);
  }
  for (OutputFile* file : files_) {
    file->close();
  }
  return files_;
}

}  // namespace pwmstage
