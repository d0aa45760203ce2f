// Any bytes are either refused as bad input, with a message, or resolved to a scenario whose
// circuit the models accept. The examples in scenarios/ are its seeds.

#include <cstdint>
#include <cstdlib>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/support/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pwmstage;
  try {
    Diagnostics diagnostics;
    const Settings settings =
        read_settings({reinterpret_cast<const char*>(data), size}, "fuzz.toml", diagnostics);
    const Scenario scenario = resolve(settings, diagnostics);
    Network(board_of(scenario)).set_board(board_of(scenario, scenario.events.size()));
  } catch (const InputError& error) {
    if (*error.what() == '\0') {
      std::abort();
    }
  }
  return 0;
}
