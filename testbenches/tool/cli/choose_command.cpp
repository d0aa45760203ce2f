#include <fmt/core.h>

#include "pwmstage/bench/support/progress.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "tool/cli/commands.hpp"
#include "tool/output/choice_summary.hpp"
#include "tool/output/report.hpp"
#include "tool/output/study_json.hpp"

namespace pwmstage {
namespace {

PartsList read_list(const std::string& file, std::string_view bytes) {
  try {
    return read_parts_list(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace

ExitStatus execute(const ChooseCommand& command) {
  Study study(command.study);
  const BankSlot slot(study, command.choosing.bank);
  const std::string bytes = read_bytes(command.parts, "a parts list");
  const PartsList list = read_list(command.parts, bytes);
  std::optional<Report> report;
  if (!command.report.empty()) {
    std::vector<std::filesystem::path> inputs = study.input_files();
    inputs.emplace_back(command.parts);
    require_distinct({command.report}, inputs);
    report.emplace(report_output(command.report, command.force));
  }

  Progress progress("Choosing");
  const Choosing choosing = choose_parts(study, slot, list, command.choosing,
                                         [&](double share) { progress.update(share); });
  progress.clear();
  const bool is_denied = tell_and_deny(choosing.warnings, study);
  print(command.json ? json_line(choosing, study, slot, list)
                     : example_line(study) + summary(choosing, study, slot, list));
  if (report) {
    report->draw_choice(choosing, study, slot, list, command.parts, decode_text(bytes)).commit();
  }
  return choosing.choices.empty() || is_denied ? exit_check_failed : exit_done;
}

}  // namespace pwmstage
