// Any bytes are either refused as bad input, or read as edges in the order of time.

#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "pwmstage/bench/edges/gate_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pwmstage;
  std::istringstream stream(std::string(reinterpret_cast<const char*>(data), size));
  try {
    const GateFile file = read_gate_file(stream, {"a_high", "a_low", "b_high", "b_low"});
    EdgeLog::Reader reader(file.edges);
    Instant earlier = 0;
    while (const auto edge = reader.next()) {
      if (edge->at < earlier || edge->at > file.length) {
        std::abort();
      }
      earlier = edge->at;
    }
  } catch (const InputError& error) {
    if (*error.what() == '\0') {
      std::abort();
    }
  }
  return 0;
}
