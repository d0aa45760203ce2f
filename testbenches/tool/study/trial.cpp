#include "tool/study/trial.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/bench/support/packing.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/workers.hpp"

namespace pwmstage {
namespace {

Judgement judge_here(const Study& study, const std::vector<std::string>& values) {
  try {
    Result result =
        evaluate(prepare(study.scenario_with(values)), {}, Effort::to_the_first_failure);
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
    Judgement judgement{tightest.excess(),          std::string(tightest.name),
                        tightest.describe(),        {},
                        std::move(result.warnings), tightest.is_withheld};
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
                 packed(judgement.failed), packed_findings(judgement.warnings),
                 judgement.is_withheld ? "withheld" : ""});
}

Judgement unpacked_judgement(const std::string& bytes) {
  const std::vector<std::string> fields = unpacked(bytes);
  return {unpacked_number(fields[0]),   fields[1],         fields[2], unpacked(fields[3]),
          unpacked_findings(fields[4]), !fields[5].empty()};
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
                const std::vector<std::string>& values, const Findings& told_once) {
  const Findings earlier = warnings;
  for (const Finding& warning : judgement.warnings) {
    if (!has_any(earlier, {warning.topic}) &&
        std::find(told_once.begin(), told_once.end(), warning) == told_once.end()) {
      warnings.push_back(
          {warning.topic, values.empty()
                              ? warning.text
                              : fmt::format("at {}: {}", study.describe(values), warning.text)});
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

Findings warnings_of_ideal_parts(const Study& study) {
  const Scenario typical = study.typical_scenario();
  std::vector<std::string> keys;
  for (const Key key : {Key::supply_diode_drop, Key::bridge_on_resistance, Key::bridge_diode_drop,
                        Key::bridge_switching_charge, Key::load_resistance}) {
    if (typical.leaves_out(key)) {
      keys.emplace_back(info(key).name);
    }
  }
  return keys.empty() ? Findings()
                      : Findings{{Topic::left_out,
                                  "left out, and so taken as ideal: " + joined(keys, ", ")}};
}

}  // namespace pwmstage
