#include <cstdlib>
#include <systemc>

#include "pwmstage/bench/support/interruption.hpp"
#include "tool/cli/command_line.hpp"

int sc_main(int argc, char** argv) { return pwmstage::run_command_line(argc, argv); }

// SystemC's own main() would print its banner before sc_main() could stop it.
int main(int argc, char** argv) {
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  pwmstage::handle_interruptions();
  return sc_core::sc_elab_and_sim(argc, argv);
}
