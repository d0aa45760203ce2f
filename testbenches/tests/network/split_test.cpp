// A board with eight legs is joined from blocks, and one with five is derived whole.

#include <gtest/gtest.h>

#include <cmath>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/parts/motor.hpp"
#include "pwmstage/parts/winding.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "tests/network/random_drive.hpp"
#include "tests/support/cases.hpp"

namespace pwmstage::test {
namespace {

/// With `has_idlers`, two more axes that never switch on make the board a split one.
std::vector<double> figures_of(const RandomDrive& drive, bool has_idlers) {
  Board board = drive.board();
  const Rotor rotor{EmfConstant::from_value(0.05),
                    Inertia::from_value(1e3 * 0.05 * 0.05 /
                                        (drive.pwm * drive.pwm * drive.load.inductance).value())};
  board.add_axis("motor", {2, drive.bridge.on_resistance, drive.bridge.diode_drop},
                 Motor{2.0 * drive.load.resistance, 3.0 * drive.load.inductance, rotor});
  for (int idler = 0; has_idlers && idler < 2; ++idler) {
    board.add_axis("idler" + std::to_string(idler), {2, {}, 1e3 * drive.link.supply.voltage},
                   Winding{{{}, drive.load.inductance, {}, {}, {}}});
  }
  Network network(board);
  NetworkMeter meter(drive.pwm);
  std::size_t count = 0;
  for (int cycle = 0; cycle < 2; ++cycle) {
    for (const auto& [legs, duration] : drive.cycle) {
      network.set_legs(0, legs);
      network.set_legs(1, drive.cycle[(count += 3) % drive.cycle.size()].legs);
      network.advance(duration, {&meter});
    }
  }
  const Measurement first = meter.result(0);
  return {first.capacitor_current.rms.value(),           first.supply_current.rms.value(),
          first.phase_currents[0].rms.value(),           first.phase_currents[0].max.value(),
          meter.result(1).phase_currents[0].rms.value(), meter.bridge_current().rms.value()};
}

TEST(SplitBoards, AgreeWithWholeOnes) {
  for (std::uint64_t seed = 0; seed < static_cast<std::uint64_t>(cases(400)); ++seed) {
    Random random(seed);
    RandomDrive drive(random, seed % 8 == 0);
    drive.draw_a_real_link(random);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + drive.describe());
    const std::vector<double> whole = figures_of(drive, false);
    const std::vector<double> split = figures_of(drive, true);
    const double greatest = *std::max_element(whole.begin(), whole.end());
    for (std::size_t index = 0; index < whole.size(); ++index) {
      EXPECT_NEAR(split[index], whole[index], 1e-6 * greatest + 1e-12) << index;
    }
  }
}

}  // namespace
}  // namespace pwmstage::test
