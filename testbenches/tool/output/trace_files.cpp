#include "tool/output/trace_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/output/gtkwave.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

std::string in_bytes(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

void require_plain_waveforms(const fs::path& path, std::string_view format) {
  const std::string ending = lower_case(path.extension().string());
  for (const std::string_view other :
       split(".fst .lxt .lxt2 .lx2 .vzt .ghw .fsdb .wlf .gz .bz2 .xz .zst .zip .xls .xlsx .ods",
             ' ')) {
    if (ending == other) {
      throw InputError(
          fmt::format("{0}: this would be plain {1}, and not {2}: end its name in .{3}, and "
                      "convert it afterwards",
                      path.string(), format, ending, lower_case(format)));
    }
  }
}

TraceFiles::TraceFiles(const Output& vcd, const Output& csv,
                       const std::vector<WaveformColumn>& columns)
    : columns_(columns) {
  const auto open = [this](std::optional<OutputFile>& file, const Output& output) {
    if (!output.path.empty()) {
      files_.push_back(&file.emplace(output));
    }
    return file.has_value();
  };
  if (open(vcd_file_, vcd)) {
    vcd_.emplace(vcd_file_->stream(), columns);
  }
  if (open(csv_file_, csv)) {
    csv_.emplace(csv_file_->stream(), columns);
  }
  if (const Output layout{save_file_for(vcd.path), OutputKind::save_file, vcd.is_forced};
      may_replace(layout)) {
    open(save_file_, layout);
  }
}

void TraceFiles::expect_span(Picoseconds from, Picoseconds to) {
  from_ = from;
  to_ = to;
  marks_.fill({from, 0});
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
  double written = 0;
  double room = HUGE_VAL;
  for (OutputFile* file : files_) {
    const double own = std::max(static_cast<double>(file->stream().tellp()), 0.0);
    std::error_code error;
    const fs::space_info space = fs::space(file->draft_path(), error);
    room = error || own == 0 ? room : std::min(room, static_cast<double>(space.available));
    written += own;
  }
  if (written >= 2 * marks_[1].bytes) {
    marks_ = {marks_[1], {time, written}};
  }
  // The rate is that of the later part, since a quiet start says nothing of the rest.
  const double to_come = (written - marks_[0].bytes) * static_cast<double>((to_ - time).count()) /
                         static_cast<double>((time - marks_[0].time).count());
  const double total = written + to_come;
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
  if (total > std::max(worth_telling, 2 * told_bytes_)) {
    told_bytes_ = total;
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
