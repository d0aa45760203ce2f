#pragma once

#include <array>
#include <memory>

#include "pwmstage/power/solver/mode.hpp"

namespace pwmstage::solver {

/// The modes of one set of components, each built when it first occurs.
class ModeCache {
 public:
  explicit ModeCache(const StageParameters& stage) : stage_(stage) {}

  const Mode& operator[](const Topology& topology) {
    const Mode* mode = modes_[topology.index()].get();
    return mode != nullptr ? *mode : build(topology);
  }

 private:
  [[gnu::noinline]] const Mode& build(Topology topology) {
    return *(modes_[topology.index()] = std::make_unique<Mode>(stage_, topology));
  }

  StageParameters stage_;
  std::array<std::unique_ptr<Mode>, Topology::count> modes_;
};

}  // namespace pwmstage::solver
