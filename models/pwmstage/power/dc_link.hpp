#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <systemc>

#include "pwmstage/network/network.hpp"
#include "pwmstage/power/bridge_output.hpp"
#include "pwmstage/power/detail/lazy_network.hpp"
#include "pwmstage/power/detail/link_plumbing.hpp"

namespace pwmstage {

/// What a sensor sees of a DcLink.
class NetworkSense : public virtual sc_core::sc_interface {
 public:
  /// The network at the present time.
  virtual const Network& network() = 0;
  /// Notified when any axis's legs or the board change, which voids any look ahead.
  [[nodiscard]] virtual const sc_core::sc_event& disturbed() const = 0;
};

/// A board's parts and loads on one link, which several bridges share. It has no process: it
/// catches up, exactly, whenever it is switched or asked.
///
///     DcLink link{"link", board};
///     left.output(link.axis[0]);
///     right.output(link.axis[1]);
///     link.attach(meter);
///     sc_start(period);
///     link.detach(meter);
class DcLink : public sc_core::sc_module, public NetworkSense {
 public:
  /// One for each of the board's axes, in their order. Each takes one bridge, and a second throws
  /// std::invalid_argument. With none, its legs stay as they are.
  sc_core::sc_vector<sc_core::sc_export<BridgeOutput>> axis;

  DcLink(const sc_core::sc_module_name& name, const Board& board);
  /// Goes on from a network as it stands, such as a steady state's.
  DcLink(const sc_core::sc_module_name& name, Network initial);

  /// The probe sees the waveforms from now until detach(), and must live that long. What it throws
  /// comes out of whichever call caught up, after that call has done its own work.
  void attach(NetworkProbe& probe);
  void detach(NetworkProbe& probe);
  /// The same parts with other values, from now on.
  void set_board(const Board& board);

  const Network& network() override;
  [[nodiscard]] const sc_core::sc_event& disturbed() const override { return disturbed_.event(); }

  [[nodiscard]] const char* kind() const override { return "pwmstage::DcLink"; }

 private:
  class Axis : public BridgeOutput {
   public:
    Axis(DcLink& link, std::size_t index) : link_(link), index_(index) {}

    [[nodiscard]] std::size_t legs() const override;
    void set_legs(const LegStates& legs) override;
    void register_port(sc_core::sc_port_base& port, const char* type) override;

   private:
    DcLink& link_;
    std::size_t index_;
    detail::SoleBridge bridge_;
  };

  [[nodiscard]] std::uint64_t now() const { return simcontext()->time_stamp().value(); }

  detail::LazyNetwork network_;
  std::deque<Axis> axes_;  // An interface cannot be moved.
  detail::EventOnDemand disturbed_;
};

}  // namespace pwmstage
