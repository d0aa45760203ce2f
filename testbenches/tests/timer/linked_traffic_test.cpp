// Two timers, each the other's master, against two naive ones. The seeded traffic has slave modes,
// resets and changes of clock. Time passes in beats of the fastest clock.

#include <array>
#include <deque>
#include <random>
#include <string>

#include "tests/support/kernel_test.hpp"
#include "tests/timer/rigs/subjects.hpp"
#include "tests/timer/rigs/warnings.hpp"

namespace pwmstage::test {
namespace {

constexpr unsigned linked_runs = 24;
constexpr Clocks beats_per_run = 10'000;
constexpr double beat_hertz = 100e6;

/// Beats to a clock of each timer, or 0 where it is gated.
using Dividers = std::array<unsigned, 2>;

Dividers first_dividers(unsigned seed) { return {1, seed % 3 == 0 ? 2U : 1U}; }
/// The first timer is always as wide as TIM1.
CounterWidth second_width(unsigned seed) {
  return seed % 4 < 2 ? CounterWidth::bits16 : CounterWidth::bits32;
}

/// ITR0 is the other timer's TRGO and ITR1 a timer's own.
template <typename Timer>
void pass_triggers(std::array<Timer*, 2> timers, std::array<bool, 2> levels,
                   const Dividers& dividers) {
  for (std::size_t side = 0; side < 2; ++side) {
    if (dividers[side] != 0) {
      timers[side]->set_trigger_input(0, levels[1 - side]);
      timers[side]->set_trigger_input(1, levels[side]);
    }
  }
}

class PlainPair {
 public:
  explicit PlainPair(unsigned seed) : subjects{PlainSubject(), PlainSubject(second_width(seed))} {}

  void begin_beat(Clocks /*beat*/) {}
  void begin_clock(std::size_t side) { subjects[side].begin_clock(clocks_[side]++); }
  void write_while_gated(std::size_t /*side*/, Register /*target*/, std::uint32_t /*value*/) {}
  void end_beat(const Dividers& before, const Dividers& after) {
    for (const Dividers& dividers : {before, after}) {
      pass_triggers<PlainSubject>({&subjects[0], &subjects[1]},
                                  {subjects[0].outputs().trigger, subjects[1].outputs().trigger},
                                  dividers);
    }
  }

  std::array<PlainSubject, 2> subjects;

 private:
  std::array<Clocks, 2> clocks_{};
};

class ModulePair {
 public:
  ModulePair(unsigned seed, Stepping stepping)
      : benches{ChipBench(stepping, beat_hertz, seed % 2 == 0),
                ChipBench(stepping, beat_hertz / first_dividers(seed)[1], seed % 5 == 0,
                          second_width(seed))},
        subjects{ModuleSubject(benches[0], seed % 7 < 3), ModuleSubject(benches[1], seed % 7 < 3)} {
    for (std::size_t side = 0; side < 2; ++side) {
      benches[side].timer.internal_trigger[0](benches[1 - side].trigger);
      benches[side].timer.internal_trigger[1](benches[side].trigger);
    }
  }

  void begin_beat(Clocks beat) { subjects[0].begin_clock(beat); }
  void begin_clock(std::size_t /*side*/) {}
  void write_while_gated(std::size_t side, Register target, std::uint32_t value) {
    benches[side].write(target, value);
  }
  void end_beat(const Dividers& before, const Dividers& after) {
    if (before != after) {
      ChipBench::settle();
      for (std::size_t side = 0; side < 2; ++side) {
        benches[side].frequency = (after[side] == 0 ? 0 : beat_hertz / after[side]) * si::hertz;
      }
    }
    subjects[0].end_clock();
  }

  std::array<ChipBench, 2> benches;
  std::array<ModuleSubject, 2> subjects;
};

/// One of the two naive timers, with its clock and its traffic.
struct Side {
  Side(unsigned seed, CounterWidth width, naive::Coverage& coverage)
      : expected(coverage, width == CounterWidth::bits32 ? 0xFFFFFFFF : 0xFFFF),
        traffic(seed, true) {}

  naive::Timer expected;
  naive::Traffic traffic;
  naive::Outputs wanted;
  History history;
  Clocks next_edge = 0;
};

template <typename Pair>
class Comparison {
 public:
  Comparison(unsigned seed, Pair& pair, naive::Coverage& coverage)
      : seed_(seed),
        pair_(pair),
        coverage_(coverage),
        sides_{Side(2 * seed, CounterWidth::bits16, coverage),
               Side(2 * seed + 1, second_width(seed), coverage)},
        dividers_(first_dividers(seed)),
        random_(seed) {}

  void run(bool changes_clocks) {
    // A signal starts low, where a plain timer's pin would start inactive.
    for (std::size_t side = 0; side < 2; ++side) {
      apply({naive::Action::Kind::break_pin, 0, 0}, sides_[side].expected, pair_.subjects[side]);
    }
    for (; beat_ < beats_per_run; ++beat_) {
      pair_.begin_beat(beat_);
      const std::size_t first = random_() % 2;
      for (const std::size_t side : {first, 1 - first}) {
        ASSERT_TRUE(play(side)) << "a read differs with " << where(side);
      }
      const Dividers before = dividers_;
      if (changes_clocks) {
        perhaps_change_clock(first);
      }
      for (const Dividers& dividers : {before, dividers_}) {
        pass_triggers<naive::Timer>({&sides_[0].expected, &sides_[1].expected},
                                    {sides_[0].wanted.trigger, sides_[1].wanted.trigger}, dividers);
      }
      pair_.end_beat(before, dividers_);
      for (std::size_t side = 0; side < 2; ++side) {
        ASSERT_TRUE(matches(pair_.subjects[side], sides_[side].expected, sides_[side].wanted))
            << where(side);
      }
    }
    ++coverage_["finished run"];
  }

 private:
  /// False if a read differs.
  bool play(std::size_t index) {
    Side& side = sides_[index];
    if (dividers_[index] == 0) {
      pair_.write_while_gated(index, Register::egr, 0xFF);
      return true;
    }
    if (beat_ != side.next_edge) {
      return true;
    }
    side.next_edge += dividers_[index];
    side.expected.begin_clock();
    pair_.begin_clock(index);
    for (const naive::Action& action : side.traffic.next_clock(side.expected)) {
      side.history.add(beat_, action);
      if (!apply(action, side.expected, pair_.subjects[index])) {
        return false;
      }
    }
    side.wanted = side.expected.end_clock();
    return true;
  }

  void perhaps_change_clock(std::size_t index) {
    constexpr std::array<unsigned, 6> choices{0, 1, 1, 1, 2, 4};
    if (random_() % (dividers_[index] == 0 ? 8 : 60) != 0) {
      return;
    }
    if (const unsigned divider = choices[random_() % choices.size()]; divider != dividers_[index]) {
      ++coverage_[divider == 0 ? "clock gated" : "clock changed"];
      dividers_[index] = divider;
      sides_[index].next_edge = beat_ + divider;
    }
  }

  [[nodiscard]] std::string where(std::size_t side) const {
    return "seed " + std::to_string(seed_) + ", timer " + std::to_string(side) + " " +
           sides_[side].history.text(beat_);
  }

  unsigned seed_;
  Pair& pair_;
  naive::Coverage& coverage_;
  std::array<Side, 2> sides_;
  Dividers dividers_;
  std::mt19937 random_;
  Clocks beat_ = 0;
};

void expect_covered(naive::Coverage& coverage, bool changes_clocks) {
  ASSERT_EQ(coverage["finished run"], linked_runs);
  for (const char* event : {"reset by trigger", "reset passed on", "gate opened", "gate closed",
                            "started by trigger", "clocked by trigger", "commutation by trigger",
                            "trigger under MSM", "trigger shorter than a clock", "reset",
                            "write in reset", "count beyond 16 bits", "dead time served"}) {
    EXPECT_GE(coverage[event], 50) << event;
  }
  if (changes_clocks) {
    EXPECT_GE(coverage["clock changed"], 100);
    EXPECT_GE(coverage["clock gated"], 100);
  }
}

void compare_modules(unsigned first_seed, Stepping stepping) {
  const ExpectedWarnings warnings(PwmTimer::unsupported_report);
  const bool changes_clocks = stepping == Stepping::event_driven;
  naive::Coverage coverage;
  std::deque<ModulePair> pairs;
  for (unsigned seed = first_seed; seed < first_seed + linked_runs; ++seed) {
    ModulePair& pair = pairs.emplace_back(seed, stepping);
    pair.benches[0].program([&, seed] { Comparison(seed, pair, coverage).run(changes_clocks); });
  }
  sc_core::sc_start(pairs.front().benches[0].time_of(beats_per_run));
  expect_covered(coverage, changes_clocks);
}

TEST(LinkedTraffic, PlainClassesMatchTheNaiveTimers) {
  naive::Coverage coverage;
  for (unsigned seed = 0; seed < linked_runs; ++seed) {
    PlainPair pair(seed);
    Comparison(seed, pair, coverage).run(true);
  }
  expect_covered(coverage, true);
}

KERNEL_TEST(LinkedTraffic, EventDrivenModulesMatchTheNaiveTimers) {
  compare_modules(linked_runs, Stepping::event_driven);
}

KERNEL_TEST(LinkedTraffic, ClockedModulesMatchTheNaiveTimers) {
  compare_modules(2 * linked_runs, Stepping::clocked);
}

}  // namespace
}  // namespace pwmstage::test
