// [registers], as people paste it.

#include <gmock/gmock.h>

#include "pwmstage/bench/scenario/timer_program.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

const std::string circuit = R"(
[supply]
voltage = "24 V"
[load]
resistance = "1 Ohm"
inductance = "500 uH"
)";

/// With CCPC set, and no update or COM event in sight
const std::string running = R"([registers]
$1 = {CR1 = 0xa1, CR2 = 0x7f21, SMCR = 0x80, DIER = 0x0, SR = 0x3f, EGR = 0x0, CCMR1 = 0x6868,
  CCMR2 = 0x6868, CCER = 0x55, CNT = 0x4d2, PSC = 0x0, ARR = 0x1a40, RCR = 0x0, CCR1 = 0x13b0,
  CCR2 = 0x690, CCR3 = 0x0, CCR4 = 0x0, BDTR = 0xac3c, DCR = 0x0, DMAR = 0xa1, OR = 0x0})" +
                            circuit;

TEST(Registers, AreReadInEveryFormThatIsPasted) {
  RegisterValues right{};
  right[index_of(Register::cr1)] = 161;
  right[index_of(Register::ccmr1)] = 26728;
  right[index_of(Register::arr)] = 6720;
  for (const char* form : {
           "[registers]\nCR1 = 0x00A1\nCCMR1 = 0x6868 # PWM\nARR = 6720",
           "[Registers]\narr = \"0x1A40\"\nccmr1 = '26728'\ncr1 = 0b1010_0001",
           "[registers]\nCR1 0x00A1\nTIM1_CCMR1: 26728\nTIM1->ARR = 0x1A40U; // top",
           ("[registers]\nName\tValue\nTIM1\nCR1\t0x40010000\t0xA1\nCCMR1_Output,0x6868\n"
            "CCMR1_Input,0x6868\nARR 0x1a40 (6720)"),
           ("[registers]\n(gdb) p *TIM1\n$12 = {\n  CR1 = 161,\n  RESERVED0 = 0,\n  CCMR1 = "
            "26728,\n"
            "  ARR = 6720,\n  OR = 0\n}\n(gdb) "),
           "[registers]\n\"$1 = {CR1 = 0xa1, CCMR1 = 0x6868, ARR = 0x1a40}\"",
           "[registers]\ndump = \"\"\"\n$1 = {CR1 = 0xa1, CCMR1 = 0x6868,\nARR = 0x1a40}\n\"\"\"",
           "registers = {CR1 = 0xa1, CCMR1 = 0x6868, ARR = 0x1a40}\nname = 'x'",
           "registers = $1 = {CR1 = 0xa1,\n  CCMR1 = 0x6868,\n  ARR = 0x1a40}\nname = 'x'",
           "registers =\n$1 = {\n  CR1 = 0xa1,\n  CCMR1 = 0x6868,\n  ARR = 0x1a40\n}",
           "registers = \"$1 = {CR1 = 0xa1, CCMR1 = 0x6868, ARR = 0x1a40}\"",
           "registers = '''\n(gdb) p/x *TIM1\n$1 = {CR1 = 0xa1,\nCCMR1 = 0x6868, ARR = 0x1a40}'''",
           "registers = \"\"\"\nCR1 0xA1\nCCMR1 0x6868\nARR 6720\n\"\"\"\nname = 'x'",
           "registers = CR1 0xA1\nCCMR1 0x6868\nARR 6720\nname = 'x'",
           "registers = [\n  [\"CR1\", 0xA1],\n  [\"CCMR1\", 0x6868],\n  \"ARR 6720\",\n]",
           "registers.CR1 = 0xA1\nregisters.CCMR1 = 0x6868\nregisters.ARR = 6720",
       }) {
    ASSERT_EQ(complaint(form + circuit), "no complaint") << form;
    EXPECT_EQ(from_text(form + circuit).axes[0].timer->registers, right) << form;
  }
}

TEST(Registers, NameTheCauseOfEachMistake) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "[registers] is empty"},
           {"CR1 0xA1\nCCR5 1", "test.toml:3: registers: \"CCR5\" is not one of CR1"},
           {"CR1 00A1", "begin every hex value with 0x"},
           {"CR1 0021", "may be hex, octal or decimal"},
           {"ARR 6,720", "give one number"},
           {"ARR 6.720", "is not a whole number"},
           {"ARR -1", "is not a whole number"},
           {"ARR 0x10000", "16-bit"},
           {"ARR\nCR1 1", "registers.arr: this has no value"},
           {"ARR 1\narr 2", "given twice"},
           {"TIM2_ARR 1", "another timer"},
           {"$1 = {CR1 = 0xa1, CR2 = 0x0,", "never closed"},
           {"$1 = {CR1 = 0xa1, ...}", "cut short"},
           {"0x40010000: 0x000000a1 0x00000000", "no register's name"},
           {"CR1 1\n[drive]\nduty = 0.5", "keep one"}}) {
    EXPECT_THAT(complaint(std::string("[registers]\n").append(text).append(circuit)),
                HasSubstr(message))
        << text;
  }
}

TEST(Registers, LeaveOtherUsesOfTheWordAlone) {
  const Scenario scenario =
      from_text("name = '''\n[registers]\n'''\n[firmware.parameters]\nregisters = 3" + circuit +
                    "[axis.driver.drive]\nduty = 0.5",
                {"pwm.frequency=20k", "firmware.library=pi-current.so", "run.duration=1ms"});
  EXPECT_FALSE(scenario.axes[0].timer->registers);
  EXPECT_EQ(scenario.axes[0].initial.parameters.at("registers"), 3);
}

TEST(Registers, AreInForceWhateverWouldHoldBackAWrite) {
  for (const char* key : {"registers.CNT=0xFFFF", "registers.BDTR=0xAF3C", "registers.CR1=0xB3"}) {
    const Result result = result_of(from_text(running, {key}));
    EXPECT_NEAR(figure(result, "load_current.mean"), 24 * (0.5 - 2 * 60 / 13440.0), 1e-7) << key;
    EXPECT_THAT(result.warnings, testing::IsEmpty()) << key;
  }
  EXPECT_EQ(figure(result_of(from_text(running, {"registers.arr=0x2000", "registers.PSC=2"})),
                   "pwm.period_clocks"),
            2 * 8192 * 3);
  EXPECT_THAT(from_text(running, {"registers.RCR=0x100"}).warnings,
              Contains(warning("dropped_bits")));
}

TEST(Registers, StartATransientFromTheirCountAndDirection) {
  constexpr double clock = 1 / 168e6;
  for (const bool is_down : {false, true}) {
    in_own_process([&] {
      const TracedRun traced(from_text(
          running, {is_down ? "registers.CR1=0xB1" : "registers.CR1=0xA1", "run.duration=200us"}));
      EXPECT_EQ(traced.column("counter").front(), 1234);
      EXPECT_EQ(traced.column("gate_a_high").front(), 1);
      EXPECT_NEAR(traced.edges("gate_a_high", false).at(0),
                  (5040 + (is_down ? 1234 : -1234)) * clock, 1e-12);
    });
  }
}

TEST(Registers, TakeWritesOnTopAndThenLockThem) {
  const Result result =
      result_of(from_text(running + "[[write]]\nregister = 'CCR1'\nvalue = 3360\n"
                                    "[[write]]\nregister = 'BDTR'\nvalue = 0xAD00\n",
                          {"registers.BDTR=0xAD3C"}));
  EXPECT_EQ(figure(result, "pwm.duty_a"), 0.5);
  EXPECT_EQ(figure(result, "pwm.dtg"), 60);
}

TEST(Registers, NeverCrashOnADamagedPaste) {
  Random random(4);
  int refused = 0;
  for (int count = 0; count < 500; ++count) {
    std::string text = random.chance(0.5) ? running : "registers =" + running.substr(11);
    for (int damage = 0; damage < 3; ++damage) {
      const auto at = static_cast<std::size_t>(random.between(0, static_cast<double>(text.size())));
      text.replace(at, random.one_of<std::size_t>({0, 1, 9, 400}),
                   random.one_of({"\n", R"(""")", "'", "{", "}", "[", "=", "tim", "\\", "#", "u"}));
    }
    refused += complaint(text) != "no complaint" ? 1 : 0;
  }
  EXPECT_GT(refused, 400);
}

}  // namespace
}  // namespace pwmstage::test
