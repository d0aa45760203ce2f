#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/edges/gate_file.hpp"

namespace pwmstage {

// What the readers of both formats share.

/// Takes a file's times and levels as they come, and makes its edges.
class PinRecorder {
 public:
  /// Goes on to a time, in the file's own units. Throws InputError if it is earlier than the last,
  /// or too long after the first.
  void move_to(long double time, long double femtoseconds_a_unit);
  /// No level releases the pin.
  void set(std::size_t pin, std::optional<bool> level) { pins_.set(pin, level); }
  [[nodiscard]] bool has_begun() const { return first_time_.has_value(); }

  /// Throws InputError if no time has passed.
  GateFile finish();

 private:
  /// The times between a pin's latest rises.
  struct Rises {
    std::uint64_t count = 0;
    Instant last = 0;
    std::array<Instant, 1024> gaps{};
  };

  void close_the_instant();

  GateFile file_;
  std::optional<long double> first_time_;
  Pins pins_;
  std::optional<Pins> logged_;
  std::array<Rises, pin_count> rises_{};
};

/// Why a name is not among a file's, with the near ones. `noun` is what the file calls them.
std::string advice_on_pin(std::string_view name, std::string_view noun,
                          const std::vector<std::string>& names);

/// Whether a file's name for a signal is the one that is wanted, whatever its case. The gates of
/// our own traces count as the plain names.
bool is_the_name(std::string_view found, std::string_view wanted);

GateFile read_vcd(std::istream& stream, const PinNames& names);
GateFile read_analyser_csv(std::istream& stream, const PinNames& names);

}  // namespace pwmstage
