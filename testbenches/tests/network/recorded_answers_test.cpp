// Release 0.1.0 had a second solver for one winding on one capacitor, which shared no equations and
// no numerics with the network. Its answers for seeded drives are kept as a reference.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>

#include "pwmstage/probes/meter.hpp"
#include "tests/network/random_drive.hpp"

namespace pwmstage::test {
namespace {

constexpr std::size_t voltages = 5;
constexpr std::size_t currents = 17;

/// In the order of a row, after its seed: the voltages, the currents, and then the powers.
std::vector<double> numbers_of(const Measurement& measured) {
  std::vector<double> numbers;
  const auto add = [&](auto... each) { (numbers.push_back(each.value()), ...); };
  const auto add_figures = [&](const auto& each) { add(each.mean, each.rms, each.max, each.min); };
  add_figures(measured.link_voltage);
  add(measured.mean_load_voltage);
  add_figures(measured.capacitor_current);
  add_figures(measured.supply_current);
  add_figures(measured.phase_currents[0]);
  const auto& output = measured.output;
  add(measured.bridge_current.rms, measured.harmonics->at(1),
      measured.ripple_parts.value_or(RippleParts()).ramp_rms,
      output ? output->phases[0].fundamental : Current(),
      output ? output->low_frequency_rms : Current());
  const PowerFlow& power = measured.power;
  add(power.source, power.esr, power.conduction, power.diodes, power.back_emf);
  return numbers;
}

/// To 1e-7 of the largest current, or of the link's voltage.
void expect_the_same(const RandomDrive& drive, bool is_steady, const std::vector<double>& right) {
  Network network = is_steady ? drive.solve().network : Network(drive.board());
  Meter meter(drive.pwm, drive.load.sine_emf.frequency);
  drive.play(network, meter, is_steady || drive.cycle.size() > 20 ? 1 : 10);
  const std::vector<double> found = numbers_of(meter.result());
  ASSERT_EQ(found.size(), right.size());
  const double volts = right[2];
  double amperes = 1e-4 * drive.amperes;
  for (std::size_t index = voltages; index < voltages + currents; ++index) {
    amperes = std::max(amperes, std::abs(right[index]));
  }
  for (std::size_t index = 0; index < right.size(); ++index) {
    const double size = index < voltages              ? volts
                        : index < voltages + currents ? amperes
                                                      : volts * amperes;
    EXPECT_NEAR(found[index], right[index], 1e-7 * size) << "number " << index;
  }
}

TEST(RecordedAnswers, AreGivenFromRestAndInSteadyStateAtFixedDutiesAndUnderSineModulation) {
  std::ifstream file(PWMSTAGE_SOURCE_DIR "/testbenches/tests/released/d075dc9/circuit.txt");
  int count = 0;
  for (std::string line; std::getline(file, line); ++count) {
    std::istringstream row(line);
    std::uint64_t seed = 0;
    row >> seed;
    // A seed's first digit says which kind of run it was.
    const std::uint64_t kind = seed / 100'000;
    Random random(seed);
    const RandomDrive drive(random, kind >= 3);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + drive.describe());
    EXPECT_NO_THROW(
        expect_the_same(drive, kind % 2 == 0, {std::istream_iterator<double>(row), {}}));
  }
  EXPECT_EQ(count, 250);
}

}  // namespace
}  // namespace pwmstage::test
