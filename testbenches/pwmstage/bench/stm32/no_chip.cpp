// What stands for image_host.cpp in a build without the chip, where no scenario has an image.

#include "pwmstage/bench/stm32/processor.hpp"

namespace pwmstage {

std::unique_ptr<Processor> host_the_image(const Scenario& /*scenario*/,
                                          const std::vector<std::unique_ptr<Gates>>& /*axes*/,
                                          bool /*is_traced*/, bool /*is_quiet*/) {
  return nullptr;
}

std::vector<WaveformColumn> image_columns(const Scenario& /*scenario*/,
                                          std::vector<WaveformColumn> /*others*/) {
  return {};
}

}  // namespace pwmstage
