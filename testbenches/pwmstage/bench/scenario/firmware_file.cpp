#include "pwmstage/bench/scenario/firmware_file.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/support/resources.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// Whether a file that is missing is the user's own, and only not built yet. An example image's
/// scenario lies beside the example's source, which is told by the copy that ships with the image.
bool has_its_own_source(fs::path file) {
  const bool is_an_image = file.extension() == ".elf";
  for (const char* ending : {".c", ".cc", ".cpp", ".cxx", ".rs", ".zig", ".s", ".S"}) {
    std::error_code ignored;
    if (fs::is_regular_file(file.replace_extension(ending), ignored)) {
      const fs::path shipped = shipped_firmware_folder() / file.filename();
      return !is_an_image || fs::file_size(shipped, ignored) != fs::file_size(file, ignored) ||
             read_bytes(shipped) != read_bytes(file);
    }
  }
  return false;
}

bool is_shipped(const fs::path& typed) {
  std::error_code ignored;
  return !typed.has_parent_path() && (typed.extension() == ".so" || typed.extension() == ".elf") &&
         fs::is_regular_file(shipped_firmware_folder() / typed, ignored);
}

}  // namespace

FirmwareFile locate_firmware(const Settings& settings, const fs::path& typed) {
  std::error_code ignored;
  const fs::path own = fs::absolute(settings.file.parent_path() / typed, ignored);
  const bool means_its_own = settings.trusts_firmware && typed.extension() == ".so";
  // A link that leads nowhere is the user's too.
  if (fs::exists(fs::symlink_status(own, ignored)) || !is_shipped(typed) || means_its_own ||
      has_its_own_source(own)) {
    return {own};
  }
  return {shipped_firmware_folder() / typed, true};
}

FirmwareFile resolve_library(const Lookup& in) {
  const Entry& entry = *in.values().find(Key::firmware_library);
  FirmwareFile library = locate_firmware(in.settings(), entry.text);
  std::error_code ignored;
  if (!fs::is_regular_file(library.path, ignored)) {
    in.error(Key::firmware_library,
             fmt::format("there is no file {}{}", library.path.string(),
                         is_shipped(entry.text)
                             ? ": build it. The example of that name does not stand in for it "
                               "beside its source, or under --trust-firmware"
                             : ""));
  } else if (!library.is_example && !in.settings().trusts_firmware && !entry.is_from_an_option) {
    in.error(Key::firmware_library, fmt::format("{} would run as native code, with all your "
                                                "rights: if you trust it, give --trust-firmware",
                                                library.path.string()));
  }
  return library;
}

}  // namespace pwmstage
