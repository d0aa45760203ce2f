#pragma once

#include "pwmstage/power/segment.hpp"
#include "pwmstage/power/solver/expansion.hpp"
#include "pwmstage/power/solver/mode.hpp"

namespace pwmstage::solver {

/// Lets the library's own code make a segment, and work on all of its curves at once.
struct SegmentAccess {
  static Segment make(const StageParameters& parameters, const LegStates& legs, const Mode& mode,
                      const Expansion& series, Time start) {
    return {parameters, legs, mode, series, start};
  }
  static const Mode& mode(const Segment& segment) { return segment.mode_; }
  static const Expansion& series(const Segment& segment) { return segment.expansion_; }
};

}  // namespace pwmstage::solver
