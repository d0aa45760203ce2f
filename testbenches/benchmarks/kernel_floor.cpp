// The least that any event-driven model of an H-bridge must do: eight gate changes a period, each
// at its own time and each seen by a listener. Usage: kernel_floor PERIODS

#include <array>
#include <cstdlib>
#include <iostream>
#include <systemc>

namespace {

class Floor : public sc_core::sc_module {
 public:
  explicit Floor(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_METHOD(change);
    sensitive << due_;
    SC_METHOD(listen);
    dont_initialize();
    for (const auto& gate : gates_) {
      sensitive << gate;
    }
  }

  [[nodiscard]] long changes_seen() const { return changes_seen_; }

 private:
  using SC_CURRENT_USER_MODULE = Floor;

  void change() {
    auto& gate = gates_[changes_++ % gates_.size()];
    gate.write(!gate.read());
    due_.notify(spacing_);
  }

  void listen() { ++changes_seen_; }

  std::array<sc_core::sc_signal<bool>, 4> gates_;
  sc_core::sc_event due_;
  sc_core::sc_time spacing_{6.25, sc_core::SC_US};
  std::size_t changes_ = 0;
  long changes_seen_ = 0;
};

}  // namespace

int sc_main(int argc, char** argv) {
  const long periods = argc == 2 ? std::strtol(argv[1], nullptr, 10) : 0;
  if (periods <= 0) {
    std::cerr << "usage: kernel_floor PERIODS\n";
    return EXIT_FAILURE;
  }
  const Floor model("floor");
  sc_core::sc_start(50 * static_cast<double>(periods), sc_core::SC_US);
  return model.changes_seen() == 8 * periods ? EXIT_SUCCESS : EXIT_FAILURE;
}
