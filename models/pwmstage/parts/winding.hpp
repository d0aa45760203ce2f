#pragma once

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/network/netlist.hpp"

namespace pwmstage {

/// The usual load of an axis: a resistance, an inductance and an EMF from leg A to leg B, or with
/// three legs in each phase of a star. It reports its EMF's parts: the steady `emf_a` and `emf_b`,
/// and phase A's `emf_sine` with its cosine, `emf_cosine`.
struct Winding {
  Load load;
  Current initial_a{};
  Current initial_b{};  ///< Three legs only

  void describe(Netlist& net) const;
};

}  // namespace pwmstage
