#pragma once

#include <systemc>
#include <utility>
#include <vector>

namespace pwmstage {

/// Gives the modules that are made during its life a kernel of their own.
///
/// The standard lets a process elaborate once. A firmware image has no kernel-free rig, though, and
/// a study or a search for the switches' temperature runs it many times. So this swaps the context
/// of Accellera's implementation, as its own sc_simcontext::reset() would.
class FreshKernel {
 public:
  FreshKernel() : outer_(std::exchange(sc_core::sc_curr_simcontext, nullptr)) {
    // A context cannot be destroyed while it has threads, so those that are done with are kept.
    static auto& spent =
        *new std::vector<sc_core::sc_simcontext*>{sc_core::sc_default_global_context};
    spent.push_back(sc_core::sc_get_curr_simcontext());
  }
  FreshKernel(const FreshKernel&) = delete;
  FreshKernel& operator=(const FreshKernel&) = delete;
  ~FreshKernel() { sc_core::sc_curr_simcontext = sc_core::sc_default_global_context = outer_; }

 private:
  sc_core::sc_simcontext* outer_;
};

}  // namespace pwmstage
