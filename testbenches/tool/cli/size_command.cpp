#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/progress.hpp"
#include "tool/cli/commands.hpp"
#include "tool/output/report.hpp"
#include "tool/output/size_summary.hpp"
#include "tool/output/study_json.hpp"
#include "tool/study/sizing.hpp"

namespace pwmstage {

ExitStatus execute(const SizeCommand& command) {
  const auto [target, range] = split_option("--find", command.find);
  Study study(command.study, &target);
  std::optional<Report> report;
  if (!command.report.empty()) {
    require_distinct({command.report}, study.input_files());
    report.emplace(report_output(command.report, command.force));
  }
  Progress progress("Sizing");
  const Sizing sizing = find_size(study, target, range, report.has_value(),
                                  [&](double share) { progress.update(share); });
  progress.clear();
  const bool is_denied = tell_and_deny(sizing.warnings, study);
  print(command.json ? json_line(sizing, study) : summary(sizing, study) + example_line(study));
  if (report) {
    report->draw_sizing(sizing, study).commit();
  }
  return sizing.chosen && !is_denied ? exit_done : exit_check_failed;
}

}  // namespace pwmstage
