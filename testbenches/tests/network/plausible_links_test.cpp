#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/probes/meter.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "tests/network/random_drive.hpp"
#include "tests/support/cases.hpp"

namespace pwmstage::test {
namespace {

/// What the energy's balance is measured against.
double apparent_power(const Measurement& measured, const RandomDrive& drive) {
  return measured.link_voltage.rms.value() *
         ((measured.phase_currents[0].rms + measured.supply_current.rms).value() +
          1e-4 * drive.amperes);
}

Measurement expect_balance(const RandomDrive& drive, Network network, std::size_t cycles) {
  NetworkMeter meter(drive.pwm, drive.load.sine_emf.frequency);
  drive.play(network, meter, cycles);
  Measurement measured = meter.result();
  const PowerFlow& power = measured.power;
  Power used = power.leads + power.esr + power.conduction + power.diodes + power.load_resistance +
               power.back_emf + power.stored;
  for (const Part& part : drive.link.parts) {
    used += meter.loss(part.kind->section());
  }
  EXPECT_NEAR(power.source.value(), used.value(), 1e-6 * apparent_power(measured, drive));
  for (const NamedBank& bank : drive.link.banks) {
    const Figures<Current> current = meter.current(bank.part_name());
    EXPECT_LE(current.ripple_rms.value(), current.peak_to_peak.value() / 2 + 1e-6 * drive.amperes);
  }
  return measured;
}

/// Whether the load still returns power to a stiff link at a thousand times the supply, or at the
/// supply itself if its EMF follows a wanted current.
bool pumps_without_end(const RandomDrive& drive) {
  RandomDrive stiff = drive;
  stiff.link = {};
  stiff.link.supply.voltage = drive.link.supply.voltage * (drive.target ? 1.0 : 1000.0);
  Network network = stiff.solve().network;
  Meter meter({});
  drive.play(network, meter);
  return !drive.link.supply.sinks_current && drive.link.parts.empty() &&
         meter.result().supply_current.mean.value() < 0;
}

/// Says whether there was a steady state.
bool expect_solved_or_explained(const RandomDrive& drive) {
  try {
    const SteadyNetwork steady = drive.solve();
    const Measurement measured = expect_balance(drive, steady.network, steady.cycles);
    const double trust = steady.spread ? 3 * *steady.spread : 1e-6;
    EXPECT_NEAR(measured.power.stored.value(), 0, trust * apparent_power(measured, drive));
    if (const Figures<Current>& current = measured.phase_currents[0]; drive.target) {
      EXPECT_NEAR(current.mean.value(), drive.target->current.value(), trust * current.rms.value());
    }
    return true;
  } catch (const SolverError& error) {
    EXPECT_THAT(error.what(), testing::StartsWith("no steady state exists"));
    EXPECT_TRUE(pumps_without_end(drive));
    return false;
  }
}

template <typename Check>
void for_each_link(std::uint64_t first_seed, int count, const Check& check) {
  for (std::uint64_t seed = first_seed; count > 0; ++seed, --count) {
    Random random(seed);
    RandomDrive drive(random, seed % 10 == 0);
    drive.draw_a_real_link(random);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + drive.describe());
    check(drive, random);
  }
}

TEST(PlausibleLinks, FindEverySteadyStateAndBalanceTheirEnergy) {
  int solved = 0;
  for_each_link(0, cases(2000), [&](const RandomDrive& drive, Random&) {
    solved += expect_solved_or_explained(drive) ? 1 : 0;
  });
  EXPECT_GE(solved, cases(1801));
}

TEST(PlausibleLinks, BalanceTheirEnergyFromRestAndFromEmpty) {
  for_each_link(10'000, cases(500), [](RandomDrive drive, Random& random) {
    drive.link.initial_voltage = drive.link.supply.voltage * random.one_of({0.0, 1.0, 1.5});
    EXPECT_NO_THROW(expect_balance(drive, Network(drive.board()), 2));
  });
}

TEST(PlausibleLinks, SettleUnderABrake) {
  int solved = 0;
  for_each_link(20'000, cases(320), [&](RandomDrive drive, Random& random) {
    drive.draw_a_brake(random);
    Capacitance farads;
    for (const NamedBank& each : drive.link.banks) {
      farads += each.bank.capacitance;
    }
    // A steady EMF cannot give every wanted current, and a large bank only makes the test long.
    if (!drive.target &&
        farads * drive.link.parts.front().get<Resistance>("resistance") * drive.pwm < 300.0) {
      solved += expect_solved_or_explained(drive) ? 1 : 0;
    }
  });
  EXPECT_GE(solved, cases(51));
}

TEST(PlausibleLinks, ThatDefeatNewtonsMethodAreSettledInstead) {
  for (const std::uint64_t seed : {3398U, 203'341U}) {
    for_each_link(seed, 1, [](const RandomDrive& drive, Random&) {
      EXPECT_TRUE(expect_solved_or_explained(drive));
    });
  }
}

}  // namespace
}  // namespace pwmstage::test
