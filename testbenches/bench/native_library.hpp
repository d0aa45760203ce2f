#pragma once

#include <array>
#include <csignal>
#include <filesystem>

#include "pwmstage/firmware.h"

namespace pwmstage {

/// A firmware library, loaded afresh so that its globals start anew. While it lives, what it
/// prints goes to standard error, clear of the results. Only one can live at a time.
class NativeLibrary {
 public:
  /// Throws InputError if the library cannot be loaded or lacks a hook.
  explicit NativeLibrary(const std::filesystem::path& file);
  NativeLibrary(const NativeLibrary&) = delete;
  NativeLibrary& operator=(const NativeLibrary&) = delete;
  ~NativeLibrary();

  /// These throw if the hook crashes or does not return.
  void init(const pwmstage_mcu& mcu) const { call(init_, "pwmstage_init", mcu); }
  void interrupt(const pwmstage_mcu& mcu) const { call(interrupt_, "pwmstage_interrupt", mcu); }

 private:
  using Hook = void (*)(const pwmstage_mcu*);
  static constexpr std::array<int, 6> signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGVTALRM};

  static void call(Hook hook, const char* name, const pwmstage_mcu& mcu);

  void* handle_;
  Hook init_ = nullptr;
  Hook interrupt_ = nullptr;
  int saved_output_ = -1;
  std::array<struct sigaction, signals.size()> saved_actions_{};
};

}  // namespace pwmstage
