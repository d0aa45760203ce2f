#include "pwmstage/power/segment.hpp"

#include "pwmstage/power/solver/expansion.hpp"
#include "pwmstage/power/solver/mode.hpp"

namespace pwmstage {

Time Segment::duration() const { return expansion_.duration * si::seconds; }

Path Segment::path(std::size_t leg) const { return mode_.topology.paths.at(leg); }

Curve<Current> Segment::leg_current(std::size_t leg) const {
  return {expansion_.curve(mode_.leg_current.at(leg))};
}

Curve<Current> Segment::bridge_current() const {
  return {expansion_.curve(mode_.outputs.row(solver::bridge_out))};
}

Curve<Current> Segment::capacitor_current() const {
  return {expansion_.curve(mode_.outputs.row(solver::capacitor_out))};
}

Curve<Current> Segment::supply_current() const {
  return {expansion_.curve(mode_.outputs.row(solver::supply_out))};
}

Curve<Voltage> Segment::link_voltage() const {
  return {expansion_.curve(mode_.outputs.row(solver::link_out))};
}

Curve<Voltage> Segment::load_voltage() const {
  return {expansion_.curve(mode_.outputs.row(solver::load_voltage_out))};
}

Curve<Voltage> Segment::back_emf(std::size_t phase) const {
  return {expansion_.curve(mode_.back_emf.at(phase))};
}

Energy Segment::energy_stored() const {
  // The change of x·Wx/2, in a form that does not subtract two large energies.
  const solver::Storage change = expansion_.change.head<solver::storage_size>();
  solver::Storage middle = expansion_.start.head<solver::storage_size>() + change / 2;
  middle[solver::link_rise] += parameters_.supply.voltage.value();
  return middle.dot(mode_.energy * change) * si::joules;
}

}  // namespace pwmstage
