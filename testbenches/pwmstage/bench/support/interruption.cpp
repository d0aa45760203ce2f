#include "pwmstage/bench/support/interruption.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {
namespace {

// A signal handler may not allocate or lock.
std::array<std::atomic<const char*>, 16> unfinished_files{};
std::array<char, 1024> parting_words{};

void take_leave(const char* message) {
  for (const auto& file : unfinished_files) {
    if (const char* path = file.load()) {
      unlink(path);
    }
  }
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message, std::strlen(message));
}

extern "C" void on_interruption(int signal) {
  if (signal != SIGINT) {
    abandon(parting_words.data());
  }
  take_leave(parting_words.data());
  // A shell stops its own loop only if the command died of the signal, as it does on return.
  (void)std::signal(SIGINT, SIG_DFL);
  (void)std::raise(SIGINT);
}

void replace_file(const char* old_path, const char* new_path) {
  for (auto& file : unfinished_files) {
    if (const char* expected = old_path; file.compare_exchange_strong(expected, new_path)) {
      return;
    }
  }
}

}  // namespace

void abandon(const char* message) {
  take_leave(message);
  _exit(exit_unfinished);
}

void leave_interruptions_to_parent() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    (void)std::signal(signal, SIG_IGN);
  }
  for (auto& file : unfinished_files) {
    file = nullptr;
  }
}

void handle_interruptions() {
  set_interruption_message("interrupted; existing output files are as they were");
  for (const int signal : {SIGINT, SIGTERM}) {
    (void)std::signal(signal, on_interruption);
  }
  if (std::signal(SIGHUP, on_interruption) == SIG_IGN) {  // Under nohup
    (void)std::signal(SIGHUP, SIG_IGN);
  }
  for (const int signal : {SIGPIPE, SIGXFSZ}) {
    (void)std::signal(signal, SIG_IGN);
  }
}

void set_interruption_message(const std::string& message) {
  const std::string line = "\npwmstage: " + message + "\n";
  parting_words.at(line.copy(parting_words.data(), parting_words.size() - 1)) = '\0';
}

RemovedOnInterruption::RemovedOnInterruption(std::string path) : path_(std::move(path)) {
  replace_file(nullptr, path_.c_str());
}

RemovedOnInterruption::~RemovedOnInterruption() { replace_file(path_.c_str(), nullptr); }

}  // namespace pwmstage
