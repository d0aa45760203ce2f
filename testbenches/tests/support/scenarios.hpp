#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "tests/support/random.hpp"

namespace pwmstage {

inline std::ostream& operator<<(std::ostream& out, const Finding& finding) {
  return out << with_its_name(finding);
}

}  // namespace pwmstage

namespace pwmstage::test {

/// A warning of that name. `subject` is a key or a value that it must name.
inline testing::Matcher<const Finding&> warning(std::string_view name,
                                                const std::string& subject = "") {
  return testing::AllOf(
      testing::ResultOf([](const Finding& each) { return name_of(each.topic); }, name),
      testing::Field(&Finding::text, testing::HasSubstr(subject)));
}

/// The failure of a check that cannot be judged for want of `subject`.
inline testing::Matcher<const std::string&> withheld_for(const std::string& subject) {
  return testing::AllOf(testing::HasSubstr("cannot be judged"), testing::HasSubstr(subject));
}

/// Each is KEY=VALUE, as for --set.
using Overrides = std::vector<std::string>;

inline Overrides operator+(Overrides some, const Overrides& more) {
  some.insert(some.end(), more.begin(), more.end());
  return some;
}

std::string setting(std::string_view key, double value);
std::string joined(const Overrides& overrides);

Scenario from_text(std::string_view text, const Overrides& overrides = {});
/// Why that is refused, or "no complaint".
std::string complaint(std::string_view text, const Overrides& overrides = {});
/// From scenarios/, by its name.
Scenario example(const std::string& name, const Overrides& overrides = {});
std::filesystem::path reference_folder();
Scenario reference(const std::string& name, const Overrides& overrides = {});
/// Boards with right figures from backward-Euler steps of nanoseconds, extrapolated to zero.
std::filesystem::path board_folder();
Scenario board(const std::string& name, const Overrides& overrides = {});
/// From tests/faults/: inputs that invite a wrong answer.
Scenario fault(const std::string& name, const Overrides& overrides = {});

inline RunOptions on_the_kernel(TimerMode timer = TimerMode::event, Trace* trace = nullptr) {
  return {true, timer, false, trace};
}
/// With no kernel.
inline Result result_of(const Scenario& scenario) { return evaluate(prepare(scenario)); }
/// What each failing check says, the worst first.
std::vector<std::string> failures(const Result& result);
/// Throws if the result lacks it.
double figure(const Result& result, std::string_view path);

/// A drive that could be built, with values spread over many decades, at fixed duties.
Overrides plausible_fixed_drive(Random& random);
/// Likewise, under sine modulation.
Overrides plausible_sine_drive(Random& random);
/// One of either kind, measured over the whole of a run from rest of up to so many PWM periods.
Overrides plausible_transient(Random& random, bool is_sine, double most_periods);

}  // namespace pwmstage::test
