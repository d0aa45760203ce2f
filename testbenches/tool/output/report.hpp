#pragma once

#include <filesystem>
#include <string>

#include "pwmstage/bench/support/output_file.hpp"
#include "tool/output/json.hpp"
#include "tool/output/study_json.hpp"
#include "tool/output/trace_digest.hpp"

namespace pwmstage {

/// What --report names. Throws InputError for a format that is not written.
Output report_output(const std::filesystem::path& path, bool is_forced);

/// A page, or a picture if its name ends in .png, that the report script draws.
class Report {
 public:
  /// Throws at once if the file cannot be written or no Python has what the script needs.
  explicit Report(const Output& output);

  /// Each returns the file, ready to commit.
  OutputFile& draw_run(const Result& result, const TraceDigest& trace, Json inputs);
  OutputFile& draw_sweep(const SweepSummary& summary, const std::filesystem::path& csv,
                         const Study& study);
  OutputFile& draw_sizing(const Sizing& sizing, const Study& study);
  /// `text` is that of the list's file.
  OutputFile& draw_choice(const Choosing& choosing, const Study& study, const BankSlot& slot,
                          const PartsList& list, const std::filesystem::path& file,
                          std::string_view text);

 private:
  /// `kind` is the command, and `findings` are what its page in scripts/report/ takes.
  OutputFile& draw_study(std::string_view kind, Json findings, const Study& study,
                         const std::vector<const Figure*>& figures = {});
  OutputFile& draw(Json& request, const std::vector<const Figure*>& figures);

  OutputFile file_;
  std::string python_;
};

}  // namespace pwmstage
