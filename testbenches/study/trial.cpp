#include "study/trial.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bench/running/simulate.hpp"
#include "support/packing.hpp"
#include "support/text.hpp"
#include "support/workers.hpp"

namespace pwmstage {
namespace {

Judgement judge_here(const Study& study, const std::vector<std::string>& values) {
  try {
    Result result = evaluate(prepare(study.scenario_with(values)));
    // A closed form must hold, as in `run`, but any other check says more about a part's size.
    const auto is_a_form_that_holds = [](const Check& check) {
      return check.kind == Check::Kind::closed_form && check.passed();
    };
    auto& checks = result.checks;
    checks.erase(std::remove_if(checks.begin(), checks.end(), is_a_form_that_holds), checks.end());
    const auto is_a_form = [](const Check& check) {
      return check.kind == Check::Kind::closed_form;
    };
    if (std::any_of(checks.begin(), checks.end(),
                    [&](const Check& check) { return !check.passed() && !is_a_form(check); })) {
      checks.erase(std::remove_if(checks.begin(), checks.end(), is_a_form), checks.end());
    }
    if (checks.empty()) {
      return {HUGE_VAL, "", "nothing is checked here"};
    }
    const Check& tightest = *result.tightest_check();
    Judgement judgement{tightest.excess(),
                        std::string(tightest.name),
                        tightest.describe(),
                        {},
                        std::move(result.warnings)};
    for (const Check* check : result.failures()) {
      judgement.failed.emplace_back(check->name);
    }
    return judgement;
  } catch (const std::exception& error) {
    return {HUGE_VAL, "", error.what()};
  }
}

std::string packed_judgement(const Judgement& judgement) {
  return packed({packed_number(judgement.excess), judgement.limit, judgement.message,
                 packed(judgement.failed), packed(judgement.warnings)});
}

Judgement unpacked_judgement(const std::string& bytes) {
  const std::vector<std::string> fields = unpacked(bytes);
  return {unpacked_number(fields[0]), fields[1], fields[2], unpacked(fields[3]),
          unpacked(fields[4])};
}

}  // namespace

void judge_points(const Study& study, std::uint64_t count, const ValuesOf& values_of,
                  const std::function<bool(std::uint64_t, const Judgement&)>& take) {
  Work work;
  work.end = count;
  work.jobs = study.jobs();
  work.fresh_process_each = !study.firmware_files().empty();
  work.task = [&](std::uint64_t task) {
    return packed_judgement(judge_here(study, values_of(task)));
  };
  work.on_crash = [](std::uint64_t, const std::string& how) {
    return packed_judgement({HUGE_VAL, "", how});
  };
  work.take = [&](std::uint64_t task, const std::string& answer) {
    return take(task, unpacked_judgement(answer));
  };
  run_in_workers(work);
}

Judgement judge_point(const Study& study, const std::vector<std::string>& values) {
  if (study.firmware_files().empty()) {
    return judge_here(study, values);
  }
  Judgement found;
  judge_points(
      study, 1, [&](std::uint64_t) { return values; },
      [&](std::uint64_t, const Judgement& judgement) {
        found = judgement;
        return true;
      });
  return found;
}

bool Trial::add(const Judgement& judgement, const Study& study,
                const std::vector<std::string>& values, const std::vector<std::string>& told_once) {
  for (const std::string& warning : judgement.warnings) {
    const std::string kind = warning.substr(0, warning.find_first_of("0123456789"));
    if (warnings.count(kind) == 0 &&
        std::find(told_once.begin(), told_once.end(), warning) == told_once.end()) {
      warnings[kind] = fmt::format("at {}: {}", study.describe(values), warning);
    }
  }
  if (judgement.excess <= excess) {
    return false;
  }
  excess = judgement.excess;
  limit = judgement.limit;
  message = printable(judgement.message);
  point = values;
  return true;
}

std::vector<std::string> doubts_of_an_answer(const Study& study) {
  std::vector<std::string> doubts;
  const Scenario typical = study.typical_scenario();
  std::vector<std::string> left_out;
  for (const Key key : typical.left_out) {
    left_out.push_back(typical.name_left_out(key));
  }
  if (!left_out.empty()) {
    doubts.push_back(
        fmt::format("left out, and so taken as zero: {}. With real values the answer may be larger",
                    joined(left_out, ", ")));
  }
  Trial worst;
  const ValuesOf corner = [&](std::uint64_t each) { return study.values_at_corner(each); };
  judge_points(study, study.corners(), corner, [&](std::uint64_t each, const Judgement& judgement) {
    worst.add(judgement, study, corner(each), {});
    return true;
  });
  if (!worst.holds()) {
    doubts.push_back(fmt::format("it holds at every sample, but not at the spread's corner {}: {}",
                                 study.describe(worst.point), worst.message));
  }
  return doubts;
}

}  // namespace pwmstage
