// What stands for image_keys.cpp in a build without the chip.

#include "pwmstage/bench/scenario/image_keys.hpp"

namespace pwmstage {

std::shared_ptr<const ImageSetup> resolve_image(const Lookup& in, Diagnostics& diagnostics) {
  constexpr const char* why =
      "this pwmstage was built without the chip: build it with -DPWMSTAGE_CHIP=ON";
  if (in.has(Key::firmware_image)) {
    in.error(Key::firmware_image, why);
  }
  for (const auto& [name, entry] : in.values().variables()) {
    diagnostics.error(entry.where, "firmware.variables." + name, why);
  }
  return nullptr;
}

}  // namespace pwmstage
