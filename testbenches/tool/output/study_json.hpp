#pragma once

#include "tool/output/json.hpp"
#include "tool/study/choosing.hpp"
#include "tool/study/sizing.hpp"
#include "tool/study/sweep_summary.hpp"

namespace pwmstage {

/// With `has_all_tried`, for a report, each value that was tried too.
Json to_json(const Sizing& sizing, const Study& study, bool has_all_tried);
Json to_json(const Choosing& choosing, const Study& study, const BankSlot& slot,
             const PartsList& list);
/// For a report, which reads the rows themselves from `csv`.
Json to_json(const SweepSummary& summary, const std::filesystem::path& csv, const Findings& common);

/// What --json prints.
std::string json_line(const Sizing& sizing, const Study& study);
std::string json_line(const Choosing& choosing, const Study& study, const BankSlot& slot,
                      const PartsList& list);

}  // namespace pwmstage
