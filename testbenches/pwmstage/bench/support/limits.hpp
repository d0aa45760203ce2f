#pragma once

#include <cstddef>
#include <cstdint>

/// The sizes past which input is refused. docs/commands.md lists them.
namespace pwmstage::limits {

inline constexpr std::size_t scenario_bytes = 16'000'000;  // Also of a parts list
inline constexpr std::size_t listed_parts = 50'000;
inline constexpr std::uint64_t points_a_part = 1'000'000;
inline constexpr std::size_t nesting = 16;
inline constexpr std::size_t timed_entries = 100'000;  // Events, and writes
inline constexpr std::size_t banks = 16;
inline constexpr std::size_t axes = 8;
inline constexpr std::size_t name_length = 32;  // Of a bank or an axis
inline constexpr std::size_t curve_points = 1000;
inline constexpr std::size_t vcd_signals = 4'000'000;
inline constexpr std::size_t vcd_nesting = 100;
inline constexpr std::size_t vcd_name_length = 1000;
inline constexpr double seconds = 3600;
inline constexpr double periods = 1e9;
inline constexpr double periods_per_output_period = 1e6;
inline constexpr std::uint64_t sweep_points = 100'000'000;
inline constexpr std::size_t spreads_with_corners = 12;  // In size and choose
inline constexpr unsigned jobs = 512;
inline constexpr double trace_bytes = 20e9;

}  // namespace pwmstage::limits
