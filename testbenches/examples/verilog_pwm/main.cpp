// RTL in place of the timer: pwm.v, compiled by Verilator, switches an H-bridge, and the measured
// currents are checked against their closed forms.

#include <Vpwm.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <pwmstage/power/h_bridge.hpp>
#include <pwmstage/power/load_and_link.hpp>
#include <pwmstage/probes/meter.hpp>
#include <pwmstage/theory/fixed_duty.hpp>
#include <systemc>

namespace {

using namespace pwmstage;

const Time clock_period = 10e-9 * si::seconds;
const Voltage link_voltage = 48.0 * si::volts;
const Inductance inductance = 500e-6 * si::henrys;
// In clocks: 20 kHz, duties of 75 % and 35 %, and 500 ns.
constexpr std::uint32_t half_period = 2500;
constexpr std::uint32_t compare_a = 1875;
constexpr std::uint32_t compare_b = 875;
constexpr std::uint32_t dead_clocks = 50;

/// The RTL with its clock and settings, wired to a bridge's gates.
class Modulator : public sc_core::sc_module {
 public:
  Modulator(const sc_core::sc_module_name& name, HBridge& bridge) : sc_module(name) {
    rtl_.clock(clock_);
    rtl_.half_period(half_period_);
    rtl_.compare_a(compare_a_);
    rtl_.compare_b(compare_b_);
    rtl_.dead_clocks(dead_clocks_);
    rtl_.high_a(high_[0]);
    rtl_.low_a(low_[0]);
    rtl_.high_b(high_[1]);
    rtl_.low_b(low_[1]);
    bridge.gate_high.bind(high_);
    bridge.gate_low.bind(low_);
  }

 private:
  Vpwm rtl_{"rtl"};
  sc_core::sc_clock clock_{"clock", clock_period.value(), sc_core::SC_SEC};
  sc_core::sc_signal<std::uint32_t> half_period_{"half_period", half_period};
  sc_core::sc_signal<std::uint32_t> compare_a_{"compare_a", compare_a};
  sc_core::sc_signal<std::uint32_t> compare_b_{"compare_b", compare_b};
  sc_core::sc_signal<std::uint32_t> dead_clocks_{"dead_clocks", dead_clocks};
  sc_core::sc_vector<sc_core::sc_signal<bool>> high_{"high", 2};
  sc_core::sc_vector<sc_core::sc_signal<bool>> low_{"low", 2};
};

bool agrees(const char* name, const Current& measured, const Current& predicted) {
  const bool close = std::abs(measured.value() / predicted.value() - 1) < 1e-6;
  std::cout << std::setprecision(9) << name << ": " << measured.value() << " A, predicted "
            << predicted.value() << " A" << (close ? "\n" : "  MISMATCH\n");
  return close;
}

}  // namespace

int sc_main(int /*argc*/, char** /*argv*/) {
  // With the current from A to B, each dead time goes to A's low diode and B's high one.
  constexpr double period_clocks = 2 * half_period;
  const Time period = period_clocks * clock_period;
  theory::OperatingPoint point;
  point.duty_a = (2 * compare_a - dead_clocks) / period_clocks;
  point.duty_b = (2 * compare_b + dead_clocks) / period_clocks;
  point.ripple_scale = theory::ripple_scale(link_voltage, period, inductance);

  // The closed forms are exact for a lossless load whose EMF balances the bridge's mean voltage.
  StageParameters stage;
  stage.supply.voltage = link_voltage;
  stage.load.inductance = inductance;
  stage.load.back_emf = (point.duty_a - point.duty_b) * link_voltage;
  CircuitState start;
  start.current_a = 3.0 * si::amperes;

  HBridge bridge("bridge");
  LoadAndLink power("power", stage, start);
  Modulator modulator("modulator", bridge);
  bridge.output(power);

  Meter meter(1.0 / period);
  sc_core::sc_start(2 * period.value(), sc_core::SC_SEC);
  power.attach(meter);
  sc_core::sc_start(10 * period.value(), sc_core::SC_SEC);
  power.detach(meter);

  const Measurement measured = meter.result();
  const Figures<Current>& load = measured.phase_currents.front();
  point.load_current = load.mean;  // With no resistance, the start-up decides it.
  bool passed = !bridge.shoot_through();
  passed &= agrees("load ripple, RMS", load.ripple_rms, theory::load_ripple_rms(point));
  passed &= agrees("capacitor, RMS", measured.capacitor_current.rms, theory::capacitor_rms(point));
  passed &= agrees("supply, mean", measured.supply_current.mean, theory::supply_current(point));
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
