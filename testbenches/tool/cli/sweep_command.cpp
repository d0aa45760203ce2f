#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <optional>
#include <utility>

#include "pwmstage/bench/support/interruption.hpp"
#include "pwmstage/bench/support/progress.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/workers.hpp"
#include "tool/cli/commands.hpp"
#include "tool/output/report.hpp"
#include "tool/study/merge.hpp"
#include "tool/study/sweep_file.hpp"
#include "tool/study/sweep_summary.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// Runs so many points on all cores, and gives their rows to `take` in order. `rest` is called
/// whenever the next is not ready.
void run_points(const Study& study, const SweepFormat& format, std::uint64_t count,
                const std::function<std::uint64_t(std::uint64_t)>& point_of,
                const SweepFile::TakeRow& take, const std::function<void(double)>& rest) {
  std::uint64_t done = 0;
  Work work;
  work.end = count;
  work.jobs = study.jobs();
  work.fresh_process_each = !study.firmware_files().empty();
  work.task = [&](std::uint64_t task) { return format.evaluate_row(point_of(task)); };
  work.on_crash = [&](std::uint64_t task, const std::string& how) {
    return format.error_row(point_of(task), how);
  };
  work.take = [&](std::uint64_t, const std::string& row) {
    take(row);
    ++done;
    return true;
  };
  work.on_idle = [&] { rest(static_cast<double>(done) / static_cast<double>(count)); };
  run_in_workers(work);
}

/// Runs the points from `first` on, and gives their rows to `write` in batches of whole lines.
void run_the_rest(const Study& study, const SweepFormat& format, std::uint64_t first,
                  SweepSummary& summary, const std::function<void(std::string_view)>& write) {
  constexpr std::size_t batch_bytes = 1U << 16U;
  Progress progress("Sweeping");
  std::string batch;
  const auto flush = [&] {
    if (!batch.empty()) {
      progress.clear();
      write(std::exchange(batch, {}));
    }
  };
  const auto take = [&](std::string_view row) {
    const std::vector<std::string_view> cells = split(row, '\n');
    summary.add(cells);
    (batch += csv_line(cells)) += '\n';
    if (batch.size() > batch_bytes) {
      flush();
    }
  };
  run_points(
      study, format, format.tag().end_point() - first,
      [first](std::uint64_t task) { return first + task; }, take,
      [&](double share) {
        flush();
        progress.update(share);
      });
  flush();
}

void open_for(const Study& study, const SweepFormat& format, SweepSummary& summary,
              SweepFile& file) {
  const auto run_again = [&](const std::vector<std::uint64_t>& points,
                             const SweepFile::TakeRow& take) {
    Progress progress("Judging earlier rows");
    run_points(
        study, format, points.size(), [&](std::uint64_t task) { return points[task]; }, take,
        [&](double share) { progress.update(share); });
  };
  set_interruption_message(
      fmt::format("interrupted; the rows so far are in {}, and --resume will carry on",
                  printable(file.working_path().string())));
  file.open(format, run_again, [&](std::string_view row) {
    const std::vector<std::string> cells = csv_cells(row);
    summary.add({cells.begin(), cells.end()});
  });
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
  study.require_an_effect();
  const bool is_denied = tell_and_deny(study.common_warnings(), study);
  std::optional<Report> report;
  std::optional<OutputFile> copy;  // For the report to read, and never committed
  if (!command.report.empty()) {
    report.emplace(report_output(command.report, command.force));
  }
  std::optional<SweepFile> file;
  if (!command.out.empty()) {
    file.emplace(Output{command.out, OutputKind::sweep, command.force}, command.resume)
        .survey(format);
  }
  const std::uint64_t first = format.tag().first_point() + (file ? file->earlier_rows() : 0);
  if (command.dry_run) {
    print(fmt::format("{} points to run\n",
                      format.tag().end_point() - first + (file ? file->rows_to_run_again() : 0)));
    return exit_done;
  }

  SweepSummary summary(study, format);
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
    open_for(study, format, summary, *file);
  }
  run_the_rest(study, format, first, summary, write);

  if (file) {
    print(summary.text() + example_line(study));
    file->finish();
  } else {
    tell(trimmed(summary.text() + example_line(study)));
  }
  if (copy) {
    copy->close();
  }
  if (report) {
    report->draw_sweep(summary, copy ? copy->draft_path() : fs::path(command.out), study).commit();
  }
  return summary.all_is_well() && !is_denied ? exit_done : exit_check_failed;
}

ExitStatus execute(const MergeCommand& command) {
  const std::vector<fs::path> shards(command.shards.begin(), command.shards.end());
  require_distinct({command.out}, shards);
  OutputFile out(Output{command.out, OutputKind::sweep, command.force});
  if (Descriptor earlier;
      !command.force && !is_stream(command.out) && earlier.open(command.out, O_RDONLY)) {
    require_finished(earlier.get(), command.out,
                     "give the output another name, or discard its rows with --force");
  }
  const std::uint64_t points = merge_shards(shards, out.stream());
  out.commit();
  tell(fmt::format("merged {} points into {}", points, command.out));
  return exit_done;
}

}  // namespace pwmstage
