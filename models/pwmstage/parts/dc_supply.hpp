#pragma once

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/network/netlist.hpp"

namespace pwmstage {

/// A steady source behind its leads, and behind an ideal diode if it cannot sink current.
struct DcSupply {
  Supply supply;
  Current initial_current{};

  void describe(Netlist& net) const {
    Branch leads(net.ground(), net.link());
    leads.drop(-net.add_source(supply.voltage), Account::source)
        .resistance(supply.resistance, Account::leads)
        .inductance(supply.inductance, initial_current);
    const BranchId branch = supply.sinks_current ? net.add(leads) : net.add_diode(leads);
    net.report_current(net.current(branch), Role::supply);
  }
};

/// A bare source in the place of both the supply and the capacitors. A meter books its mean current
/// to the one, and the rest to the other.
struct IdealLink {
  Voltage voltage;

  void describe(Netlist& net) const {
    const BranchId source =
        net.add(Branch(net.ground(), net.link()).drop(-net.add_source(voltage), Account::source));
    net.report_current(net.current(source), Role::ideal_link);
  }
};

}  // namespace pwmstage
