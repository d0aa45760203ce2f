#pragma once

#include <boost/units/quantity.hpp>
#include <boost/units/systems/si/capacitance.hpp>
#include <boost/units/systems/si/current.hpp>
#include <boost/units/systems/si/dimensionless.hpp>
#include <boost/units/systems/si/electric_potential.hpp>
#include <boost/units/systems/si/energy.hpp>
#include <boost/units/systems/si/frequency.hpp>
#include <boost/units/systems/si/inductance.hpp>
#include <boost/units/systems/si/plane_angle.hpp>
#include <boost/units/systems/si/power.hpp>
#include <boost/units/systems/si/resistance.hpp>
#include <boost/units/systems/si/temperature.hpp>
#include <boost/units/systems/si/time.hpp>

namespace pwmstage {

/// The units: `48.0 * si::volts`, `500e-6 * si::henrys`.
namespace si = boost::units::si;

using Angle = boost::units::quantity<si::plane_angle>;
using Capacitance = boost::units::quantity<si::capacitance>;
using Current = boost::units::quantity<si::current>;
using Energy = boost::units::quantity<si::energy>;
using Frequency = boost::units::quantity<si::frequency>;
using Inductance = boost::units::quantity<si::inductance>;
using Power = boost::units::quantity<si::power>;
using Resistance = boost::units::quantity<si::resistance>;
using Temperature = boost::units::quantity<si::temperature>;
using Time = boost::units::quantity<si::time>;
using Voltage = boost::units::quantity<si::electric_potential>;

inline constexpr double pi = 3.14159265358979323846;

}  // namespace pwmstage
