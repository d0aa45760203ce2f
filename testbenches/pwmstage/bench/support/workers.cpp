#include "pwmstage/bench/support/workers.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>
#include <new>
#include <system_error>
#include <thread>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/interruption.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t max_waiting_answers = 256;
constexpr std::uint64_t no_task = UINT64_MAX;
constexpr std::string_view died = "its process died: ";
constexpr std::string_view exited = "its process exited early";

[[noreturn]] void fail(const char* what) {
  throw std::system_error(errno, std::generic_category(), what);
}

/// The cores that this process may use.
unsigned available_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0
             ? static_cast<unsigned>(CPU_COUNT(&allowed))
             : std::max(std::thread::hardware_concurrency(), 1U);
}

/// Shared by all the processes.
struct Board {
  std::atomic<std::uint64_t> next_task;
  std::array<std::atomic<std::uint64_t>, limits::jobs> in_hand;
};

struct Header {
  std::uint64_t task;
  std::uint64_t size;
};

void send(int pipe, std::uint64_t task, std::string answer) {
  const Header header{task, answer.size()};
  answer.insert(0, sizeof header, '\0');
  std::memcpy(answer.data(), &header, sizeof header);
  for (std::size_t sent = 0; sent < answer.size();) {
    const ssize_t count = write(pipe, answer.data() + sent, answer.size() - sent);
    if (count < 0) {
      _exit(exit_unfinished);
    }
    sent += static_cast<std::size_t>(count);
  }
}

[[noreturn]] void serve(const Work& work, Board& board, std::size_t slot, int pipe) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  leave_interruptions_to_parent();
  for (std::uint64_t task = board.next_task; task < work.end;) {
    board.in_hand.at(slot) = task;
    if (board.next_task.compare_exchange_strong(task, task + 1)) {
      send(pipe, task, work.task(task));
      task = work.fresh_process_each ? no_task : board.next_task.load();
    }
    board.in_hand.at(slot) = no_task;
  }
  (void)std::fflush(nullptr);
  _exit(exit_done);
}

class Pool {
 public:
  explicit Pool(const Work& work)
      : work_(work),
        workers_(std::min<std::uint64_t>(
            {work.jobs == 0 ? available_cores() : work.jobs, limits::jobs, work.end - work.first})),
        wanted_(work.first) {
    void* memory =
        mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
      fail("cannot share memory with workers");
    }
    board_ = new (memory) Board{{work.first}, {}};
  }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  ~Pool() {
    for (Worker& worker : workers_) {
      if (worker.process != 0) {
        kill(worker.process, SIGKILL);
        reap(worker);
      }
    }
    munmap(board_, sizeof(Board));
  }

  void run() {
    while (wanted_ < work_.end) {
      for (std::size_t slot = 0; slot < workers_.size(); ++slot) {
        tend(slot);
      }
      if (answers_.count(wanted_) == 0) {
        if (work_.on_idle) {
          work_.on_idle();
        }
        rest();
      }
      for (auto next = answers_.begin(); next != answers_.end() && next->first == wanted_;) {
        if (!work_.take(wanted_++, next->second)) {
          return;
        }
        next = answers_.erase(next);
      }
    }
  }

 private:
  struct Worker {
    pid_t process = 0;
    int pipe = -1;
    std::string unread;
    std::uint64_t last_answered = 0;
  };

  /// Sleeping lets answers pile up, since a wake-up for each would cost as much as a task. But a
  /// worker that takes only one task must be replaced as soon as it ends.
  void rest() const {
    constexpr int milliseconds = 2;
    std::vector<pollfd> pipes;
    for (const Worker& worker : workers_) {
      if (work_.fresh_process_each && worker.process != 0 && is_heard(worker)) {
        pipes.push_back({worker.pipe, POLLIN, 0});
      }
    }
    poll(pipes.data(), pipes.size(), milliseconds);
  }

  [[nodiscard]] bool has_room() const { return answers_.size() < max_waiting_answers; }
  [[nodiscard]] bool is_heard(const Worker& worker) const {
    return has_room() || worker.last_answered <= wanted_;
  }

  void tend(std::size_t slot) {
    Worker& worker = workers_[slot];
    if (worker.process != 0 && is_heard(worker)) {
      receive(slot);
    }
    if (worker.process == 0 && has_room() && board_->next_task < work_.end) {
      start(slot);
    }
  }

  void start(std::size_t slot) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      fail("cannot make a pipe for a worker");
    }
    fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    board_->in_hand.at(slot) = no_task;
    (void)std::fflush(nullptr);
    const pid_t process = fork();
    if (process == 0) {
      close(ends[0]);
      serve(work_, *board_, slot, ends[1]);
    }
    close(ends[1]);
    if (process < 0) {
      fail("cannot start a worker");
    }
    workers_[slot] = {process, ends[0], {}, 0};
  }

  void receive(std::size_t slot) {
    Worker& worker = workers_[slot];
    const ssize_t count = read(worker.pipe, chunk_.data(), chunk_.size());
    if (count == 0) {
      const std::string how = reap(worker);
      if (const std::uint64_t task = board_->in_hand.at(slot); task != no_task && task >= wanted_) {
        answers_.emplace(task, work_.on_crash(task, how));
      }
    }
    if (count <= 0) {
      return;
    }
    worker.unread.append(chunk_.data(), static_cast<std::size_t>(count));
    std::size_t used = 0;
    for (Header header{}; worker.unread.size() - used >= sizeof header;) {
      std::memcpy(&header, worker.unread.data() + used, sizeof header);
      if (worker.unread.size() - used - sizeof header < header.size) {
        break;
      }
      if (header.task >= wanted_) {
        answers_[header.task] = worker.unread.substr(used + sizeof header, header.size);
      }
      worker.last_answered = header.task;
      used += sizeof header + header.size;
    }
    worker.unread.erase(0, used);
  }

  static std::string reap(Worker& worker) {
    int status = 0;
    close(worker.pipe);
    waitpid(worker.process, &status, 0);
    worker.process = 0;
    return WIFSIGNALED(status) ? std::string(died) + strsignal(WTERMSIG(status))
                               : std::string(exited);
  }

  const Work& work_;
  std::vector<Worker> workers_;
  Board* board_;
  std::uint64_t wanted_;
  std::map<std::uint64_t, std::string> answers_;
  std::vector<char> chunk_ = std::vector<char>(std::size_t{1} << 16U);
};

}  // namespace

void run_in_workers(const Work& work) { Pool(work).run(); }

bool tells_of_a_crash(std::string_view text) { return starts_with(text, died) || text == exited; }

bool tells_of_a_kill(std::string_view text) {
  constexpr std::array faults{SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGTRAP};
  return starts_with(text, died) && std::none_of(faults.begin(), faults.end(), [text](int fault) {
           return text.substr(died.size()) == strsignal(fault);
         });
}

std::string quietly_in_own_process(const std::function<std::string()>& task) {
  std::string answer;
  Work work;
  work.end = 1;
  work.task = [&](std::uint64_t) {
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    try {
      return task();
    } catch (const std::exception&) {
      return std::string();
    }
  };
  work.on_crash = [](std::uint64_t, const std::string&) { return ""; };
  work.take = [&](std::uint64_t, const std::string& text) {
    answer = text;
    return true;
  };
  run_in_workers(work);
  return answer;
}

}  // namespace pwmstage
