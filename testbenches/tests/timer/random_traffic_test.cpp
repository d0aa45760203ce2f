// The product against the naive timer, on every clock, under seeded random traffic.

#include <deque>
#include <optional>
#include <sstream>
#include <string>

#include "tests/support/kernel_test.hpp"
#include "tests/timer/reference/traffic.hpp"
#include "tests/timer/rigs/plain_timer.hpp"
#include "tests/timer/rigs/timer_bench.hpp"
#include "tests/timer/rigs/warnings.hpp"

namespace pwmstage::test {
namespace {

constexpr unsigned runs = 48;
constexpr Clocks clocks_per_run = 10'000;

/// Leaves the plain classes alone until the clock that they name, so that a missed event shows.
class PlainSubject {
 public:
  void begin_clock(Clocks clock) {
    now_ = clock;
    if (timer_.next_event() <= clock) {
      timer_.run_to(clock);
    }
  }
  PlainTimer& access() {
    timer_.run_to(now_);
    return timer_;
  }
  void set_break_pin(bool level) { access().set_break_pin(level); }
  void set_fault(bool active) { access().set_fault(active); }

  [[nodiscard]] naive::Outputs end_clock() const {
    naive::Outputs outputs;
    for (std::size_t channel = 0; channel < timer_channels; ++channel) {
      outputs.reference[channel] = timer_.core().reference(channel);
      outputs.high[channel] = timer_.pins(channel).high;
      outputs.low[channel] = timer_.pins(channel).low;
    }
    outputs.interrupt = timer_.core().interrupt();
    outputs.trigger = timer_.core().trigger();
    return outputs;
  }

  [[nodiscard]] std::optional<naive::Registers> registers() const {
    TimerCore copy = timer_.core();
    copy.advance_to(now_);
    naive::Registers values;
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = copy.read(static_cast<Register>(4 * index));
    }
    return values;
  }

 private:
  PlainTimer timer_;
  Clocks now_ = 0;
};

/// Drives the modules on each clock edge, and looks at their signals half a clock later.
class ModuleSubject {
 public:
  /// A debug read on every clock could hide a timer that oversleeps, so it is optional.
  ModuleSubject(TimerBench& bench, bool peeks) : bench_(bench), peeks_(peeks) {}

  void begin_clock(Clocks clock) {
    now_ = static_cast<double>(clock);
    bench_.wait_until(now_);
  }
  TimerBench& access() { return bench_; }
  void set_break_pin(bool level) { drive(bench_.break_pin, level); }
  void set_fault(bool active) { drive(bench_.fault, active); }

  naive::Outputs end_clock() {
    bench_.wait_until(now_ + 0.5);
    naive::Outputs outputs;
    for (std::size_t channel = 0; channel < timer_channels; ++channel) {
      const bool is_watched = bench_.timer.reference[channel].size() != 0;
      outputs.reference[channel] =
          is_watched ? bench_.reference[channel].read() : bench_.timer.core().reference(channel);
      outputs.high[channel] = bench_.high[channel];
      outputs.low[channel] = bench_.low[channel];
    }
    outputs.interrupt = bench_.interrupt;
    outputs.trigger = bench_.trigger;
    return outputs;
  }

  std::optional<naive::Registers> registers() {
    if (!peeks_) {
      return std::nullopt;
    }
    Access dump(tlm::TLM_READ_COMMAND, 0, naive::at::end);
    bench_.socket->transport_dbg(dump);
    naive::Registers values;
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = dump.value(4 * index);
    }
    return values;
  }

 private:
  /// One delta cycle for the signal and one for the timer keep this in order with the writes.
  static void drive(sc_core::sc_signal<bool>& signal, bool level) {
    signal = level;
    sc_core::wait(sc_core::SC_ZERO_TIME);
    sc_core::wait(sc_core::SC_ZERO_TIME);
  }

  TimerBench& bench_;
  bool peeks_;
  double now_ = 0;
};

/// The last few actions, to explain a failure.
class History {
 public:
  void add(Clocks clock, const naive::Action& action) {
    entries_.emplace_back(clock, action);
    if (entries_.size() > 8) {
      entries_.pop_front();
    }
  }

  [[nodiscard]] std::string text(Clocks now) const {
    static constexpr std::array kinds{"write", "read", "break pin", "fault"};
    std::ostringstream out;
    out << "on clock " << now << ", after:";
    for (const auto& [clock, action] : entries_) {
      out << "\n  clock " << clock << ": " << kinds.at(static_cast<std::size_t>(action.kind))
          << std::hex << " offset 0x" << action.offset << " value 0x" << action.value << std::dec;
    }
    return out.str();
  }

 private:
  std::deque<std::pair<Clocks, naive::Action>> entries_;
};

std::string describe(const naive::Outputs& outputs) {
  using testing::PrintToString;
  return "references " + PrintToString(outputs.reference) + ", OCx " + PrintToString(outputs.high) +
         ", OCxN " + PrintToString(outputs.low) + ", interrupt " +
         PrintToString(outputs.interrupt) + ", trigger " + PrintToString(outputs.trigger);
}

/// Does it to both. False if they read differently.
template <typename Subject>
bool apply(const naive::Action& action, naive::Timer& expected, Subject& subject) {
  const auto target = static_cast<Register>(action.offset);
  switch (action.kind) {
    case naive::Action::Kind::read:
      return subject.access().read(target) == expected.read(action.offset);
    case naive::Action::Kind::write:
      expected.write(action.offset, action.value);
      subject.access().write(target, action.value);
      break;
    case naive::Action::Kind::break_pin:
      expected.set_break_pin(action.value != 0);
      subject.set_break_pin(action.value != 0);
      break;
    case naive::Action::Kind::fault:
      expected.set_fault(action.value != 0);
      subject.set_fault(action.value != 0);
      break;
  }
  return true;
}

template <typename Subject>
void compare_run(unsigned seed, Subject subject, naive::Coverage& coverage) {
  naive::Timer expected(coverage);
  naive::Traffic traffic(seed);
  History history;
  // A signal starts low, where a plain timer's pin would start inactive.
  apply({naive::Action::Kind::break_pin, 0, 0}, expected, subject);
  for (Clocks clock = 0; clock < clocks_per_run; ++clock) {
    const auto where = [&] { return "seed " + std::to_string(seed) + " " + history.text(clock); };
    expected.begin_clock();
    subject.begin_clock(clock);
    for (const naive::Action& action : traffic.next_clock(expected)) {
      history.add(clock, action);
      ASSERT_TRUE(apply(action, expected, subject)) << "a read differs with " << where();
    }
    const naive::Outputs wanted = expected.end_clock();
    const naive::Outputs got = subject.end_clock();
    if (const auto registers = subject.registers()) {
      ASSERT_EQ(*registers, expected.registers()) << where();
    }
    ASSERT_TRUE(got == wanted) << "got    " << describe(got) << "\nwanted " << describe(wanted)
                               << "\nregisters " << testing::PrintToString(expected.registers())
                               << "\nwith " << where();
  }
  ++coverage["finished run"];
}

void expect_covered(naive::Coverage& coverage) {
  ASSERT_EQ(coverage["finished run"], runs);
  EXPECT_GE(coverage["write"], 100'000);
  for (const char* event : {"wrap counting up",
                            "wrap counting down",
                            "peak",
                            "valley",
                            "prescaled tick",
                            "repetition",
                            "held by ARR = 0",
                            "roll-over above ARR",
                            "turned by a write to CNT",
                            "preloaded ARR",
                            "preloaded CCR",
                            "update held by UDIS",
                            "UG hidden by URS",
                            "stopped by OPM",
                            "PWM 1 edge",
                            "PWM 2 edge",
                            "set, clear or toggle",
                            "match the other way",
                            "flag for a CCR above ARR",
                            "channel as input",
                            "commutation",
                            "dead time served",
                            "idle level reached",
                            "break by pin",
                            "break by fault",
                            "break by BG",
                            "armed by AOE",
                            "write under LOCK 1",
                            "write under LOCK 2",
                            "write under LOCK 3",
                            "interrupt high",
                            "interrupt low",
                            "trigger at UG",
                            "trigger at update",
                            "trigger at compare"}) {
    EXPECT_GE(coverage[event], 100) << event;
  }
}

/// Each run has a bench of its own, since only a reset undoes LOCK.
void compare_modules(unsigned first_seed, Stepping stepping, double hertz) {
  const ExpectedWarnings warnings(PwmTimer::unsupported_report);
  naive::Coverage coverage;
  std::deque<TimerBench> benches;
  for (unsigned seed = first_seed; seed < first_seed + runs; ++seed) {
    TimerBench& bench = benches.emplace_back(stepping, hertz, seed % 2 == 0);
    bench.program([&, seed] { compare_run(seed, ModuleSubject(bench, seed % 3 != 0), coverage); });
  }
  sc_core::sc_start(benches.front().time_of(clocks_per_run));
  expect_covered(coverage);
}

TEST(RandomTraffic, PlainClassesMatchTheNaiveTimer) {
  naive::Coverage coverage;
  for (unsigned seed = 0; seed < runs; ++seed) {
    compare_run(seed, PlainSubject{}, coverage);
  }
  expect_covered(coverage);
}

KERNEL_TEST(RandomTraffic, EventDrivenModulesMatchTheNaiveTimer) {
  compare_modules(runs, Stepping::event_driven, 168e6);
}

KERNEL_TEST(RandomTraffic, ClockedModulesMatchTheNaiveTimer) {
  compare_modules(2 * runs, Stepping::clocked, 100e6);
}

}  // namespace
}  // namespace pwmstage::test
