#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// The save file that goes beside a VCD, or an empty path for a device or a pipe.
std::filesystem::path save_file_for(const std::filesystem::path& vcd);

/// A save file, to lie beside `vcd`, that shows the whole of it: gates on top, then the counter and
/// the circuit as analog traces, with its parts' flags among them.
std::string gtkwave_save_file(const std::filesystem::path& vcd,
                              const std::vector<WaveformColumn>& columns, Picoseconds from,
                              Picoseconds to);

}  // namespace pwmstage
