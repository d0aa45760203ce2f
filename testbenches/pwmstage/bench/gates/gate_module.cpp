// The one module that puts any kernel-free source into a SystemC bench.

#include <systemc>

#include "pwmstage/bench/gates/gate_source.hpp"
#include "pwmstage/power/dc_link.hpp"
#include "pwmstage/power/h_bridge.hpp"

namespace pwmstage {
namespace {

class GateModule final : public sc_core::sc_module, public Gates, Sensors {
 public:
  GateModule(const sc_core::sc_module_name& name, const GateSource& source,
             const GateContext& context, DcLink& link)
      : sc_module(name),
        link_(link),
        gates_(source.start(context, *this)),
        gate_high_("gate_high", context.axis().initial.bridge.legs),
        gate_low_("gate_low", gate_high_.size()),
        bridge_("bridge", gate_high_.size()) {
    bridge_.gate_high(gate_high_);
    bridge_.gate_low(gate_low_);
    bridge_.output(link.axis[context.index]);
    SC_METHOD(step);
  }

  Timeline timeline() override { return gates_->timeline(); }
  Clocks period(Instant now) override { return gates_->period(now); }
  Instant next_period_start(Instant now) override { return gates_->next_period_start(now); }
  Outlook outlook(Instant now, Instant later) override { return gates_->outlook(now, later); }
  RealisedPwm realised(Instant now, Instant since) override { return gates_->realised(now, since); }
  void report(Instant now, Instant window_start, AxisResult& result) override {
    gates_->report(now, window_start, result);
  }
  void go_on(Instant now) override {
    gates_->go_on(now);
    woken_.notify(sc_core::SC_ZERO_TIME);
  }
  GateTrace* gate_trace() override { return gates_->gate_trace(); }

 private:
  using SC_CURRENT_USER_MODULE = GateModule;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  const Network& network() override { return link_.network(); }

  void step() {
    const Instant now = sc_core::sc_time_stamp().value();
    gates_->advance_to(now);
    LegStates legs = gates_->act(now);
    while (gates_->react(now)) {
      legs = gates_->act(now);
    }
    for (std::size_t leg = 0; leg < gate_high_.size(); ++leg) {
      gate_high_[leg].write(legs[leg] == LegState::high || legs[leg] == LegState::shorted);
      gate_low_[leg].write(legs[leg] == LegState::low || legs[leg] == LegState::shorted);
    }
    if (const Instant next = gates_->next_change(); next != no_instant) {
      next_trigger(sc_core::sc_time::from_value(next - now), woken_);
    } else {
      next_trigger(woken_);
    }
  }

  DcLink& link_;
  std::unique_ptr<SteppedGates> gates_;
  sc_core::sc_vector<sc_core::sc_signal<bool>> gate_high_;
  sc_core::sc_vector<sc_core::sc_signal<bool>> gate_low_;
  HBridge bridge_;
  sc_core::sc_event woken_;
};

}  // namespace

std::unique_ptr<Gates> GateSource::elaborate(const GateContext& context, DcLink& link,
                                             TimerMode /*mode*/) const {
  return std::make_unique<GateModule>(sc_core::sc_gen_unique_name("axis"), *this, context, link);
}

}  // namespace pwmstage
