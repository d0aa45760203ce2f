#pragma once

#include <array>
#include <csignal>
#include <filesystem>

#include "pwmstage/firmware.h"

namespace pwmstage {

/// A firmware library. While it lives, what it prints goes to standard error, clear of the results.
/// Only one can live at a time. Its variables start afresh, but a process can reload some C++
/// libraries only a few times, so give each scenario its own.
class NativeLibrary {
 public:
  /// Throws InputError if the library cannot be loaded or lacks a hook.
  explicit NativeLibrary(const std::filesystem::path& file);
  NativeLibrary(const NativeLibrary&) = delete;
  NativeLibrary& operator=(const NativeLibrary&) = delete;
  ~NativeLibrary();

  /// These throw if the hook crashes or does not return.
  void init(const pwmstage_mcu& mcu) const;
  void interrupt(const pwmstage_mcu& mcu) const;

  /// For the rest of the life of the one that lives.
  static void drop_its_output();

  /// From within a hook, ends it as one that does not return.
  [[noreturn]] static void stop_endless_hook();

 private:
  using Hook = void (*)(const pwmstage_mcu*);

  /// Catches the firmware's crashes and endless loops, and diverts its output, while it lives.
  class Guard {
   public:
    Guard();
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard();

   private:
    static constexpr std::array<int, 7> signals{SIGSEGV, SIGBUS,  SIGFPE, SIGILL,
                                                SIGABRT, SIGTRAP, SIGALRM};

    int saved_output_;
    std::array<struct sigaction, signals.size()> saved_actions_{};
  };

  Guard guard_;
  void* handle_ = nullptr;
  Hook init_ = nullptr;
  Hook interrupt_ = nullptr;
};

}  // namespace pwmstage
