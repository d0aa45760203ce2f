// How a Netlist puts a rotor into the circuit.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "pwmstage/network/netlist.hpp"
#include "pwmstage/network/solver/description.hpp"

namespace pwmstage {
namespace {

using network::Description;

void require_sense(const Rotor& rotor) {
  const double inertia = rotor.inertia ? rotor.inertia->value() : 1;
  const double all = rotor.emf_constant.value() + inertia + rotor.friction.value() +
                     rotor.load_torque.value() + rotor.speed.value() + rotor.angle.value();
  if (!(std::isfinite(all) && rotor.emf_constant.value() > 0 && inertia > 0 &&
        rotor.friction.value() >= 0 && rotor.pole_pairs > 0)) {
    throw std::invalid_argument(
        "a rotor's values must be finite, its EMF constant, inertia and pole pairs above zero, and "
        "its friction not negative");
  }
}

}  // namespace

void Netlist::add_rotor(const Rotor& rotor, std::vector<Branch> windings) {
  require_sense(rotor);
  const auto is_sound = [&](const Branch& each) {
    return each.henrys_ > 0 && each.henrys_ == windings[0].henrys_ &&
           each.ohms_ == windings[0].ohms_ && each.farads_ == 0 && each.drop_.empty();
  };
  if ((windings.size() != 1 && windings.size() != 3) ||
      !std::all_of(windings.begin(), windings.end(), is_sound)) {
    throw std::invalid_argument(
        "a rotor has one winding or three alike, with an inductance, and no capacitance or drop");
  }
  if (legs() == 0 || description_.axes.back().shaft) {
    throw std::invalid_argument("only the load of an axis has a rotor, and it has one at most");
  }
  description_.axes.back().shaft = description_.shafts.size();
  description_.shafts.push_back({rotor, description_.parts.size() - 1, description_.signals.size(),
                                 windings[0].ohms_, windings[0].henrys_});
  if (windings.size() == 1) {
    add_brushed_rotor(rotor, std::move(windings[0]));
  } else {
    add_three_phase_rotor(std::move(windings));
  }
}

// With e = k·ω and torque = k·i, the rotor's law is a capacitor's: (J/k²)·de/dt = i − its drains.
void Netlist::add_brushed_rotor(const Rotor& rotor, Branch winding) {
  const double constant = rotor.emf_constant.value();
  const Voltage start = rotor.emf_constant * rotor.speed;
  Signal<Voltage> emf;
  if (rotor.inertia) {
    winding.capacitance(rotor.inertia->value() / (constant * constant) * si::farads, start);
  } else {
    winding.drop(emf = add_source(start), Account::back_emf);
  }
  const BranchId branch = add(winding);
  if (rotor.inertia) {
    emf = capacitor_voltage(branch);
    Description::Store& store = description_.stores.back();
    store.is_rotor = true;
    store.leak = rotor.friction.value() / (constant * constant);
    store.drain = description_.sources.size();
    description_.sources.push_back(rotor.load_torque.value() / constant);
  }
  report("speed", 1 / constant * emf);
  report("torque", constant * current(branch));
}

// The three EMFs are made of two sources, α and β, which the rotor moves. What they have in common
// drives no current through a star, and is left out.
void Netlist::add_three_phase_rotor(std::vector<Branch> windings) {
  const std::size_t first = description_.sources.size();
  description_.shafts.back().first_driven = description_.driven.size();
  description_.driven.insert(description_.driven.end(), {first, first + 1});
  const Signal<Voltage> emf_alpha = add_source({});
  const Signal<Voltage> emf_beta = add_source({});

  const double root = std::sqrt(3.0) / 2;
  const std::array<std::array<double, 2>, 3> directions{{{1, 0}, {-0.5, root}, {-0.5, -root}}};
  std::array<detail::Terms, 2> currents;
  std::array<detail::Terms, 2> slopes;
  for (std::size_t phase = 0; phase < windings.size(); ++phase) {
    Branch& winding = windings[phase];
    const auto [alpha, beta] = directions.at(phase);
    const Signal<Voltage> emf = alpha * emf_alpha + beta * emf_beta;
    const BranchId branch = add(winding.drop(emf, Account::back_emf));
    detail::Terms across = (voltage(winding.from_) - voltage(winding.to_) - emf).terms_;
    across.push_back({detail::Term::Kind::branch_current, branch.index, -winding.ohms_});
    for (std::size_t side = 0; side < 2; ++side) {
      const double share = 2.0 / 3 * directions.at(phase).at(side);
      currents.at(side).push_back({detail::Term::Kind::branch_current, branch.index, share});
      for (const auto& [kind, index, weight] : across) {
        slopes.at(side).push_back({kind, index, weight * share / winding.henrys_});
      }
    }
  }
  // In the order of Description::Shaft::Report. The rotor itself gives the first few.
  for (const char* name : {"speed", "torque", "hall_a", "hall_b", "hall_c"}) {
    add_report(name, {});
  }
  add_report("alpha_current", currents[0]);
  add_report("beta_current", currents[1]);
  add_report("alpha_slope", slopes[0]);
  add_report("beta_slope", slopes[1]);
}

}  // namespace pwmstage
