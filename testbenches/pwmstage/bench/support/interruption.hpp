#pragma once

#include <string>

namespace pwmstage {

/// Makes Ctrl-C and a termination request remove unfinished files, say so and exit, and makes a
/// closed pipe or a file-size limit an ordinary write error.
void handle_interruptions();

/// What to tell the user then.
void set_interruption_message(const std::string& message);

/// Ends the process as an interruption would, with this message. It is safe in a signal handler.
[[noreturn]] void abandon(const char* message);

/// For a child process.
void leave_interruptions_to_parent();

/// Holds a file's name, for removal if the process is interrupted while this lives.
class RemovedOnInterruption {
 public:
  explicit RemovedOnInterruption(std::string path);
  RemovedOnInterruption(const RemovedOnInterruption&) = delete;
  RemovedOnInterruption& operator=(const RemovedOnInterruption&) = delete;
  ~RemovedOnInterruption();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace pwmstage
