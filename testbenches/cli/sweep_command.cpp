#include <fmt/core.h>
#include <unistd.h>

#include <optional>

#include "cli/commands.hpp"
#include "output/report.hpp"
#include "study/merge.hpp"
#include "study/sweep_file.hpp"
#include "study/sweep_summary.hpp"
#include "support/interruption.hpp"
#include "support/progress.hpp"
#include "support/text.hpp"
#include "support/workers.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// Runs the points from `first` on, and gives their rows to `write` in batches of whole lines.
void run_points(const Study& study, const SweepFormat& format, std::uint64_t first,
                SweepSummary& summary, const std::function<void(std::string_view)>& write) {
  constexpr std::size_t batch_bytes = 1U << 16U;
  Progress progress("Sweeping");
  std::string batch;
  std::uint64_t done = 0;
  Work work;
  work.first = first;
  work.end = format.tag().end_point();
  work.jobs = study.jobs();
  work.fresh_process_each = !study.firmware_files().empty();
  const auto flush = [&] {
    if (!batch.empty()) {
      progress.clear();
      write(batch);
      batch.clear();
    }
    progress.update(static_cast<double>(done) / static_cast<double>(work.end - first));
  };
  work.task = [&](std::uint64_t point) { return format.evaluate_row(point); };
  work.on_crash = [&](std::uint64_t point, const std::string& how) {
    return format.error_row(point, how);
  };
  work.take = [&](std::uint64_t, const std::string& row) {
    summary.add(row);
    (batch += row) += '\n';
    if (++done == work.end - first || batch.size() > batch_bytes) {
      flush();
    }
    return true;
  };
  work.on_idle = flush;
  run_in_workers(work);
}

void check_files(const SweepCommand& command, const Study& study) {
  if (command.resume && command.out.empty()) {
    throw InputError("--resume needs the --out file to carry on");
  }
  require_distinct(
      {command.out, command.out.empty() ? "" : command.out + ".partial", command.report},
      study.input_files());
}

}  // namespace

ExitStatus execute(const SweepCommand& command) {
  const Study study(command.study);
  check_files(command, study);
  SweepFormat format(study, Shard::parse(command.shard));
  tell_warnings(study.common_warnings());
  std::optional<Report> report;
  std::optional<OutputFile> copy;  // For the report to read, and never committed
  if (!command.report.empty()) {
    report.emplace(command.report);
  }
  std::optional<SweepFile> file;
  const bool is_earlier = !command.out.empty() &&
                          format.adopt(file.emplace(command.out, command.resume).stored_header());
  SweepSummary summary(study, format);
  if (file) {
    file->read_earlier(format, [&](std::string_view row) { summary.add(row); });
    if (is_earlier) {
      tell(fmt::format("warning: {} {}", file->working_path().string(), earlier_release_warning));
    }
  }
  const std::uint64_t first = format.tag().first_point() + (file ? file->earlier_rows() : 0);
  if (command.dry_run) {
    print(fmt::format("{} points to run\n", format.tag().end_point() - first));
    return exit_done;
  }

  std::function<void(std::string_view)> write = [&](std::string_view lines) {
    file->append(lines);
  };
  if (command.out.empty()) {
    if (report) {
      copy.emplace(fs::temp_directory_path() / fmt::format("pwmstage-{}.csv", getpid()));
    }
    write = [&](std::string_view lines) {
      print(lines);
      if (copy) {
        copy->stream() << lines;
      }
    };
    write(format.header() + '\n');
  } else {
    file->open(format);
    set_interruption_message(
        fmt::format("interrupted; the rows so far are in {}, and --resume will carry on",
                    printable(file->working_path().string())));
  }
  run_points(study, format, first, summary, write);

  if (file) {
    print(summary.text());
    file->finish();
  } else {
    tell(trimmed(summary.text()));
  }
  if (copy) {
    copy->close();
  }
  if (report) {
    report->draw_sweep(summary, copy ? copy->draft_path() : fs::path(command.out), study).commit();
  }
  return summary.all_is_well() ? exit_done : exit_check_failed;
}

ExitStatus execute(const MergeCommand& command) {
  const std::vector<fs::path> shards(command.shards.begin(), command.shards.end());
  require_distinct({command.out}, shards);
  OutputFile out(command.out);
  const std::uint64_t points = merge_shards(shards, out.stream());
  out.commit();
  tell(fmt::format("merged {} points into {}", points, command.out));
  return exit_done;
}

}  // namespace pwmstage
