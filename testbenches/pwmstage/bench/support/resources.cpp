#include "pwmstage/bench/support/resources.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

fs::path beside_program(const char* when_installed, const char* when_built) {
  std::error_code ignored;
  const fs::path folder = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  return fs::is_directory(folder / when_built, ignored)
             ? folder / when_built
             : (folder / when_installed).lexically_normal();
}

}  // namespace

fs::path shipped_firmware_folder() {
  return beside_program(PWMSTAGE_INSTALLED_FIRMWARE, "pwmstage-firmware");
}

fs::path cpu_program() { return shipped_firmware_folder() / "pwmstage-cpu"; }

fs::path shipped_scripts_folder() {
  return beside_program(PWMSTAGE_INSTALLED_SCRIPTS, "pwmstage-scripts");
}

}  // namespace pwmstage
