#include "pwmstage/bench/stm32/image_ending.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <stdexcept>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using Level = chip::Activity::Level;
using Poll = chip::Activity::Poll;

const Time a_millisecond = 1e-3 * si::seconds;

std::string seconds(Time time) { return engineering(time.value(), Unit::second); }

std::string with_remarks(std::string message, const ImageEnding& ending) {
  for (const chip::Remark& remark : ending.remarks) {
    message += "\nnote: " + remark.text;
  }
  return message;
}

std::string place_in(const Level& level, std::uint32_t pc, const ImageEnding& ending) {
  return ending.program.place_of(pc) +
         (level.exception == 0 ? "" : ", under exception " + chip::exception_name(level.exception));
}

/// Longer than any wait that a working program has.
Time patience(const ImageEnding& ending) {
  return std::min(ending.at / 2.0, 100.0 * a_millisecond);
}

/// The one that began first comes first.
std::vector<Poll> lasting_polls(const Level& level, Time least, const ImageEnding& ending) {
  std::vector<Poll> polls;
  std::copy_if(level.polls.begin(), level.polls.end(), std::back_inserter(polls),
               [&](const Poll& poll) {
                 return poll.last - poll.since >= least &&
                        ending.at - poll.last < std::min(a_millisecond, least);
               });
  std::sort(polls.begin(), polls.end(), [](auto& a, auto& b) { return a.since < b.since; });
  return polls;
}

std::string whereabouts(const Level& level, Time least, const ImageEnding& ending) {
  if (const std::vector<Poll> polls = lasting_polls(level, least, ending); !polls.empty()) {
    std::vector<std::string> registers(polls.size());
    std::transform(polls.begin(), polls.end(), registers.begin(), [&](const Poll& poll) {
      return fmt::format("{}, which stays 0x{:X}", ending.bus.describe(poll.address), poll.value);
    });
    return fmt::format("in {}: since {} it has polled {}", place_in(level, polls[0].pc, ending),
                       seconds(polls[0].since), joined(registers, ", and "));
  }
  return fmt::format("in {}{}{}", place_in(level, level.pc, ending),
                     level.is_idling ? ", in a loop that changes nothing" : "",
                     level.is_masked ? ", with interrupts masked" : "");
}

[[noreturn]] void throw_stuck(const std::string& where, const ImageEnding& ending) {
  throw std::runtime_error(with_remarks("the firmware is stuck " + where, ending));
}

void require_handlers_to_return(const ImageEnding& ending) {
  if (ending.storm) {
    throw_stuck("in an interrupt: " + *ending.storm, ending);
  }
  const std::vector<Level>& levels = ending.activity.levels();
  for (std::size_t depth = levels.size() - 1; depth > 0; --depth) {
    const Level& level = levels[depth];
    const Time age = ending.at - level.since;
    const bool is_long = age >= patience(ending);
    if (level.is_idling ? is_long || age >= a_millisecond : is_long && age >= a_millisecond) {
      throw_stuck(fmt::format("{}. That handler began at {}, and never returned",
                              whereabouts(level, age / 2.0, ending), seconds(level.since)),
                  ending);
    }
  }
}

/// As a failed assert does.
bool has_exited(const Level& thread, const ImageEnding& ending) {
  const ElfImage::Symbol* function = ending.program.function_at(thread.pc);
  return function != nullptr && function->name == "_exit";
}

/// Once the bridge switches, handlers may do all the work while the main loop waits for good.
void judge_the_main_loop(const ImageEnding& ending, Result& result) {
  const Level& thread = ending.activity.levels().front();
  const bool has_handlers = !ending.activity.handlers().empty();
  const bool polls = !lasting_polls(thread, patience(ending), ending).empty();
  const bool waits_for_hardware =
      !thread.polls.empty() && ending.at - thread.polls.back().last < a_millisecond / 10.0;
  const bool is_dead = thread.is_masked && !waits_for_hardware;
  const std::string where = whereabouts(thread, patience(ending), ending);
  const bool did_nothing =
      thread.is_idling && !waits_for_hardware && !has_handlers && !ending.has_shown_something;
  const bool handlers_have_stopped =
      has_handlers &&
      (is_dead || (polls && ending.at - ending.activity.last_entry() > patience(ending)));
  if (ending.has_switched ? handlers_have_stopped : polls || is_dead || did_nothing) {
    throw_stuck(where, ending);
  }
  if (!ending.has_switched) {
    result.warnings.push_back(
        {Topic::idle_bridge,
         fmt::format("the firmware never closed a switch, and the run ends with it {}{}",
                     ending.activity.is_asleep() ? "asleep " : "", where)});
  } else if (polls || is_dead || has_exited(thread, ending)) {
    result.warnings.push_back(
        {Topic::firmware_stalls, "the firmware's main loop may be stuck " + where});
  }
}

bool has_carried_current(const AxisResult& axis) {
  const Extremes<Current>& load = axis.whole_run->load_current;
  return std::max(load.max, -load.min).value() > 1e-6;
}

/// A bridge that its program has left idle would pass any rating.
void require_a_working_bridge(const Scenario& scenario, const ImageEnding& ending, Result& result) {
  for (std::size_t axis = 0; axis < scenario.axes.size(); ++axis) {
    if (scenario.axes[axis].runs_the_image && ending.has_switched &&
        !has_carried_current(result.axes[axis]) && scenario.has_a_rating_or_limit()) {
      result.axes[axis].warnings.push_back(
          {Topic::idle_bridge, "the firmware never drove a current"});
    }
  }
}

Topic topic_of(const chip::Remark& remark) {
  constexpr std::array topics{Topic::chip, Topic::not_modelled, Topic::firmware_input,
                              Topic::chip_rating};
  return topics.at(static_cast<std::size_t>(remark.kind));
}

CpuUse use_of(const ImageEnding& ending) {
  const chip::Activity& activity = ending.activity;
  CpuUse use{ending.cpu_clock, activity.awake_share(), activity.handlers_share(), {}};
  for (const auto& [exception, handler] : activity.handlers()) {
    const ElfImage::Symbol* function = ending.program.function_at(handler.address);
    use.handlers.push_back({chip::exception_name(exception),
                            function != nullptr ? function->name : "", handler.runs,
                            handler.longest});
  }
  std::stable_sort(use.handlers.begin(), use.handlers.end(),
                   [](auto& a, auto& b) { return a.longest > b.longest; });
  return use;
}

}  // namespace

ImageEnding ending_of(const ImageSetup& setup, chip::Stm32f4& chip, Time at) {
  return {setup.program,      chip.bus(),       chip.cpu().activity(),
          chip.remarks(),

          chip.cpu().storm(), chip.cpu_clock(), at};
}

std::string describe_halt(const chip::Cpu::Halt& halt, const ImageEnding& ending) {
  const ElfImage::Symbol* caller = ending.program.function_at(halt.link & ~1U);
  const bool names_the_caller = caller != nullptr && caller != ending.program.function_at(halt.pc);
  return with_remarks(
      fmt::format("the firmware stopped at {} in {}{}: {}", seconds(ending.at),
                  place_in(ending.activity.levels().back(), halt.pc, ending),
                  names_the_caller ? ", with LR in " + caller->name : "", halt.cause),
      ending);
}

void judge_ending(const Scenario& scenario, const ImageEnding& ending, Result& result) {
  require_handlers_to_return(ending);
  judge_the_main_loop(ending, result);
  require_a_working_bridge(scenario, ending, result);
  for (const auto& [exception, handler] : ending.activity.handlers()) {
    if (constexpr std::uint64_t few = 4; handler.overruns > std::max(handler.runs / 2, few)) {
      result.warnings.push_back(
          {Topic::firmware_stalls,
           fmt::format("the handler of {} falls behind: at {} of its {} returns it was due again",
                       chip::exception_name(exception), handler.overruns, handler.runs)});
    }
  }
  for (const chip::Remark& remark : ending.remarks) {
    result.warnings.push_back({topic_of(remark), remark.text});
  }
  result.cpu = use_of(ending);
}

}  // namespace pwmstage
