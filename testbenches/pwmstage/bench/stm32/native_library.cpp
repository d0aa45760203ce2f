#include "pwmstage/bench/stm32/native_library.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/time.h>
#include <unistd.h>

#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/interruption.hpp"

namespace pwmstage {
namespace {

// Ticks of a second in one hook. They do not pile up while the process is stopped, as in a
// debugger.
constexpr int most_seconds_in_hook = 4;

// A signal handler can reach nothing but globals.
sigjmp_buf way_out;
volatile std::sig_atomic_t in_hook = 0;
volatile std::sig_atomic_t seconds_in_hook = 0;
volatile std::sig_atomic_t stopped_by = 0;

extern "C" void on_hook_signal(int signal) {
  if (signal == SIGALRM) {
    seconds_in_hook = seconds_in_hook + 1;
    if (in_hook == 0 || seconds_in_hook < most_seconds_in_hook) {
      return;
    }
  }
  if (in_hook == 0) {  // The fault is our own.
    (void)std::signal(signal, SIG_DFL);
    (void)std::raise(signal);
    return;
  }
  stopped_by = signal;
  siglongjmp(way_out, 1);
}

extern "C" void on_exit_call() {
  if (in_hook != 0) {
    abandon("pwmstage: the firmware called exit()\n");
  }
}

void prepare_process() {
  static std::array<char, 65536> spare_stack;  // For when a hook has overflowed its own
  const stack_t stack{spare_stack.data(), 0, spare_stack.size()};
  sigaltstack(&stack, nullptr);
  [[maybe_unused]] static const int registered = std::atexit(on_exit_call);
}

void tick_every(time_t seconds) {
  const itimerval timer{{seconds, 0}, {seconds, 0}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// Runs the firmware's own code, which `name` is for in a message.
template <typename Code>
void run_guarded(const char* name, const Code& code) {
  if (sigsetjmp(way_out, 0) == 0) {
    seconds_in_hook = 0;
    in_hook = 1;
    try {
      code();
    } catch (const std::exception& error) {
      in_hook = 0;
      throw std::runtime_error(fmt::format("the firmware's {} threw: {}", name, error.what()));
    } catch (...) {
      in_hook = 0;
      throw std::runtime_error(fmt::format("the firmware's {} threw an exception", name));
    }
    in_hook = 0;
    return;
  }
  in_hook = 0;
  if (stopped_by == SIGALRM) {
    throw std::runtime_error(fmt::format(
        "the firmware's {} did not return: no simulated time passes in a hook, so it cannot wait "
        "for the timer",
        name));
  }
  throw std::runtime_error(
      fmt::format("the firmware's {} crashed: {}", name, strsignal(stopped_by)));
}

/// A C++ library with inline or template statics stays loaded when it is closed, and keeps its
/// state. A second load of it goes to a namespace of its own.
void* load_afresh(const char* file) {
  std::srand(1);  // As in a new process
  void* lingering = dlopen(file, RTLD_NOW | RTLD_NOLOAD);
  if (lingering == nullptr) {
    return dlopen(file, RTLD_NOW | RTLD_LOCAL);
  }
  dlclose(lingering);
  return dlmopen(LM_ID_NEWLM, file, RTLD_NOW | RTLD_LOCAL);
}

int divert_output() {
  (void)std::fflush(stdout);
  const int saved = dup(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return saved;
}

}  // namespace

NativeLibrary::Guard::Guard() : saved_output_(divert_output()) {
  prepare_process();
  struct sigaction action {};
  action.sa_handler = on_hook_signal;
  // The jump out does not restore the signal mask.
  action.sa_flags = SA_NODEFER | SA_RESTART | SA_ONSTACK;
  for (std::size_t index = 0; index < signals.size(); ++index) {
    sigaction(signals.at(index), &action, &saved_actions_.at(index));
  }
  tick_every(1);
}

NativeLibrary::Guard::~Guard() {
  tick_every(0);
  for (std::size_t index = 0; index < signals.size(); ++index) {
    sigaction(signals.at(index), &saved_actions_.at(index), nullptr);
  }
  (void)std::fflush(stdout);
  dup2(saved_output_, STDOUT_FILENO);
  close(saved_output_);
}

NativeLibrary::NativeLibrary(const std::filesystem::path& file) {
  run_guarded("static initialisation", [&] { handle_ = load_afresh(file.c_str()); });
  if (handle_ == nullptr) {
    throw InputError(fmt::format("firmware.library: cannot load {}", dlerror()));
  }
  for (const auto& [hook, name] :
       {std::pair(&init_, "pwmstage_init"), std::pair(&interrupt_, "pwmstage_interrupt")}) {
    *hook = reinterpret_cast<Hook>(dlsym(handle_, name));
    if (*hook == nullptr) {
      dlclose(handle_);
      throw InputError(fmt::format(
          "firmware.library: {} does not define {}: see pwmstage/firmware.h", file.string(), name));
    }
  }
}

NativeLibrary::~NativeLibrary() { dlclose(handle_); }

void NativeLibrary::init(const pwmstage_mcu& mcu) const {
  run_guarded("pwmstage_init", [&] { init_(&mcu); });
}

void NativeLibrary::interrupt(const pwmstage_mcu& mcu) const {
  run_guarded("pwmstage_interrupt", [&] { interrupt_(&mcu); });
}

void NativeLibrary::drop_its_output() {
  (void)std::fflush(stdout);
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  close(nowhere);
}

void NativeLibrary::stop_endless_hook() {
  stopped_by = SIGALRM;
  siglongjmp(way_out, 1);
}

}  // namespace pwmstage
