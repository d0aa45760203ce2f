#pragma once

#include <array>
#include <filesystem>
#include <istream>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "pwmstage/bench/edges/edge_log.hpp"
#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {

/// The signal or the column of each pin. An empty one is not read, and stays released.
using PinNames = std::array<std::string, pin_count>;

/// Such as "a_high".
std::string plain_name_of(std::size_t pin);

/// What a VCD or a logic analyser's CSV holds of a bridge's pins.
struct GateFile {
  EdgeLog edges;       ///< The first is at time zero, which is the file's first time.
  Instant length = 0;  ///< To its last time
  Instant period = 0;  ///< The usual time between the pulses of its busiest pin, or zero for none
  /// If its duties end steady, the length of some whole periods at its end. Otherwise zero.
  Instant steady_end = 0;
};

/// The file does not have some of the pins, or has several of a name.
class UnknownPins : public InputError {
 public:
  explicit UnknownPins(std::vector<std::pair<std::size_t, std::string>> each)
      : InputError(each.front().second), pins(std::move(each)) {}

  std::vector<std::pair<std::size_t, std::string>> pins;  ///< Each, and why
};

/// Tells the two formats apart by their first sign, and reads the stream once. Throws UnknownPins,
/// or InputError with the line at fault.
GateFile read_gate_file(std::istream& stream, const PinNames& names);

/// The same from a file. A study reads each only once.
std::shared_ptr<const GateFile> load_gate_file(const std::filesystem::path& path,
                                               const PinNames& names);

}  // namespace pwmstage
