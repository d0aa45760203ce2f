#include "tool/output/gtkwave.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/tracing/trace_columns.hpp"

namespace pwmstage {
namespace {

// GTKWave's trace flags.
constexpr unsigned decimal = 0x4;
constexpr unsigned binary = 0x8;
constexpr unsigned right_justified = 0x20;
constexpr unsigned blank = 0x200;
constexpr unsigned stepped = 0x8000;
constexpr unsigned interpolated = 0x10000;
constexpr unsigned stretches_analog = 0x20000;

std::string entry(WaveformColumn column, int extra_rows) {
  for (std::string* name : {&column.scope, &column.name}) {
    std::replace(name->begin(), name->end(), '-', '_');  // As the VCD spells it
  }
  if (column.kind == WaveformColumn::Kind::bit) {
    return fmt::format("@{:x}\n{}.{}\n", right_justified | binary, column.scope, column.name);
  }
  // What a program holds changes in steps, and its exception's number is no curve at all.
  const bool is_held = column.scope == cpu_scope;
  if (is_held && column.kind == WaveformColumn::Kind::count) {
    return fmt::format("@{:x}\n{}.{}[15:0]\n", right_justified | decimal, column.scope,
                       column.name);
  }
  std::string text = fmt::format(
      "@{:x}\n{}.{}{}\n@{:x}\n", (is_held ? stepped : interpolated) | right_justified | decimal,
      column.scope, column.name, column.kind == WaveformColumn::Kind::count ? "[15:0]" : "",
      stretches_analog | blank);
  for (int row = 0; row < extra_rows; ++row) {
    text += "-\n";
  }
  return text;
}

/// The gates come from the dead-time logic, or from a driver that follows it.
bool is_a_gate(const WaveformColumn& column) {
  const std::string_view name = column.name;
  const std::string_view stem = name.substr(0, name.rfind('_') - 1);
  return column.kind == WaveformColumn::Kind::bit && column.scope != cpu_scope &&
         ends_with(stem, "gate_");
}

/// A part's own flag, which stands among the circuit's traces.
bool is_a_flag(const WaveformColumn& column) {
  const std::string_view module =
      std::string_view(column.scope).substr(column.scope.rfind('.') + 1);
  return module == "load_and_link" || module == "motor" || column.scope == cpu_scope ||
         ends_with(column.name, "limiting");
}

}  // namespace

std::filesystem::path save_file_for(const std::filesystem::path& vcd) {
  const bool is_a_file = !vcd.empty() && !is_stream(vcd);
  return is_a_file ? std::filesystem::path(vcd).replace_extension(".gtkw") : "";
}

std::string gtkwave_save_file(const std::filesystem::path& vcd,
                              const std::vector<WaveformColumn>& columns, Picoseconds from,
                              Picoseconds to) {
  // At zoom z, GTKWave draws 2⁻ᶻ time units in a frame of 200 pixels.
  constexpr double frames = 4.4;
  const double zoom = -std::log2(std::max(static_cast<double>((to - from).count()) / frames, 1.0));
  // From the two names GTKWave finds the VCD beside the save file, wherever they are moved.
  std::string text = fmt::format(
      "[dumpfile] \"{}\"\n[savefile] \"{}\"\n[timestart] {}\n[size] 1400 900\n*{:.6f} "
      "-1\n[sst_width] 200\n"
      "[signals_width] 200\n[treeopen] pwmstage.\n",
      printable(vcd.filename().string()), printable(save_file_for(vcd).filename().string()),
      from.count(), zoom);
  for (const WaveformColumn& column : columns) {
    text += is_a_gate(column) ? entry(column, 0) : "";
  }
  for (const WaveformColumn& column : columns) {
    const bool is_real = column.kind == WaveformColumn::Kind::real;
    const bool is_shown = column.kind != WaveformColumn::Kind::bit || is_a_flag(column);
    text += is_shown ? entry(column, is_real ? 3 : 1) : "";
  }
  return text;
}

}  // namespace pwmstage
