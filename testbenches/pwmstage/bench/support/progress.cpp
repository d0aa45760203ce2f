#include "pwmstage/bench/support/progress.hpp"

#include <fmt/compile.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <thread>
#include <utility>

namespace pwmstage {
namespace {

void show(const std::string& line) { (void)std::fputs(("\r" + line + "\033[K").c_str(), stderr); }

}  // namespace

Progress::Progress(std::string task)
    : task_(std::move(task)), is_wanted_(isatty(STDERR_FILENO) != 0) {}

void Progress::update(double share_done) {
  if (!is_wanted_ || share_done <= 0 || Clock::now() < next_) {
    return;
  }
  next_ = Clock::now() + std::chrono::milliseconds(100);
  const double spent = std::chrono::duration<double>(Clock::now() - start_).count();
  const double left = std::ceil(spent * (1 - share_done) / share_done);
  show(fmt::format("{} {:3.0f} %, {:.0f}:{:02.0f} left", task_, 100 * share_done,
                   std::floor(left / 60), std::fmod(left, 60)));
  is_shown_ = true;
}

void Progress::clear() {
  if (std::exchange(is_shown_, false)) {
    show("");
  }
}

class Heartbeat::Ticker {
 public:
  explicit Ticker(const char* task) {
    // The thread inherits this mask, so that signals still go to the one that does the work.
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    try {
      thread_ = std::thread([this, task] { tick(task); });
    } catch (const std::system_error&) {  // The work can do without.
    }
    pthread_sigmask(SIG_SETMASK, &usual, nullptr);
  }
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker() {
    {
      const std::lock_guard lock(mutex_);
      is_over_ = true;
    }
    ended_.notify_one();
    if (thread_.joinable()) {
      thread_.join();
    }
    if (is_shown_) {
      show("");
    }
  }

 private:
  // The work may fork, so this takes none of the C library's locks.
  void tick(const char* task) {
    using namespace std::chrono;
    const auto start = steady_clock::now();
    std::unique_lock lock(mutex_);
    while (!ended_.wait_for(lock, milliseconds(300), [this] { return is_over_; })) {
      const auto spent = duration_cast<seconds>(steady_clock::now() - start).count();
      std::array<char, 80> line{};
      // Compiled, since Clang cannot link to the function that Debian's fmt would call otherwise.
      const char* end =
          fmt::format_to_n(line.data(), line.size(), FMT_COMPILE("\r{}, {}:{:02} so far\033[K"),
                           task, spent / 60, spent % 60)
              .out;
      is_shown_ |=
          write(STDERR_FILENO, line.data(), static_cast<std::size_t>(end - line.data())) > 0;
    }
  }

  std::mutex mutex_;
  std::condition_variable ended_;
  bool is_over_ = false;
  bool is_shown_ = false;
  std::thread thread_;
};

Heartbeat::Heartbeat(const char* task)
    : ticker_(isatty(STDERR_FILENO) != 0 ? std::make_unique<Ticker>(task) : nullptr) {}

Heartbeat::~Heartbeat() = default;

void show_beside_progress(const std::string& line) {
  if (isatty(STDERR_FILENO) != 0) {
    show("");
  }
  (void)std::fputs((line + '\n').c_str(), stderr);
}

}  // namespace pwmstage
