#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// A rough steady state only guides a search. Its span is short, and so may close less well.
enum class Care : std::uint8_t { rough, full };

/// A time that holds whole periods of every carrier, every output and any mains, or nearly so.
struct CommonSpan {
  Instant length;
  /// The share of it by which those periods miss its end, all told. Zero if it all repeats.
  double miss;
  Findings warnings;
};

///  Throws InputError or SolverError if such a time would be too long.
/// A lone winding has its output and its mains moved a little, so that the span is exact.
CommonSpan find_common_span(Scenario& scenario, GateSources& sources, Care care);

}  // namespace pwmstage
