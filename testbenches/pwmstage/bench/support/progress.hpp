#pragma once

#include <chrono>
#include <memory>
#include <string>

namespace pwmstage {

/// A line on standard error with the share done and the time left. It shows only on a terminal,
/// and only for work that takes a while.
class Progress {
 public:
  explicit Progress(std::string task);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void update(double share_done);
  /// Makes way for other output.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  std::string task_;
  bool is_wanted_;
  bool is_shown_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_ + std::chrono::milliseconds(300);
};

/// The like for work of unknown length: it shows the time spent, for as long as it exists.
class Heartbeat {
 public:
  explicit Heartbeat(const char* task);
  Heartbeat(const Heartbeat&) = delete;
  Heartbeat& operator=(const Heartbeat&) = delete;
  ~Heartbeat();

 private:
  class Ticker;
  std::unique_ptr<Ticker> ticker_;
};

/// Writes a line to standard error, in the place of any progress line.
void show_beside_progress(const std::string& line);

}  // namespace pwmstage
