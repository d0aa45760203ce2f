#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace pwmstage {

/// Numbered tasks, shared among child processes. Processes keep SystemC's kernel and firmware's
/// globals apart, and let a crash cost only its own task.
struct Work {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  unsigned jobs = 0;                ///< 0 for one a core
  bool fresh_process_each = false;  ///< For tasks that elaborate SystemC or load firmware

  /// Runs in a child, and returns the answer.
  std::function<std::string(std::uint64_t)> task;
  /// Makes the answer of a task whose process died, given how.
  std::function<std::string(std::uint64_t, const std::string&)> on_crash;
  /// Takes the answers in the order of their numbers. Returns false to stop.
  std::function<bool(std::uint64_t, const std::string&)> take;
  /// Called, if set, whenever the next answer is not ready.
  std::function<void()> on_idle;
};

/// Memory does not grow with the number of tasks.
void run_in_workers(const Work& work);

/// Whether a text is one that `on_crash` is given. Sweeps store these, so they must stay readable.
bool tells_of_a_crash(std::string_view text);
/// Likewise, where the process was stopped from outside, and not by a fault of its task.
bool tells_of_a_kill(std::string_view text);

/// For a trial that loads firmware. What it prints is dropped, and if it fails the answer is empty.
std::string quietly_in_own_process(const std::function<std::string()>& task);

}  // namespace pwmstage
