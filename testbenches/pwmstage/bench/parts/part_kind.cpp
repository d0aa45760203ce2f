#include "pwmstage/bench/parts/part_kind.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pwmstage {

std::vector<PartKind::Objection> PartKind::warn_if_below_the_supply(const Part& part,
                                                                    std::string_view key,
                                                                    const Link& link,
                                                                    std::string_view outcome) {
  if (part.get<Voltage>(key) >= link.supply.voltage) {
    return {};
  }
  return {{key,
           fmt::format("{} is below the {} that the supply charges the link to, so {} burn the "
                       "supply's power all the time",
                       brief(part[key], Unit::volt),
                       engineering(link.supply.voltage.value(), Unit::volt), outcome),
           Topic::low_threshold}};
}

std::optional<Voltage> lowest_threshold(const Link& link) {
  std::optional<Voltage> lowest;
  for (const Part& part : link.parts) {
    if (const std::optional<Voltage> own = part.kind->threshold(part)) {
      lowest = std::min(lowest.value_or(*own), *own);
    }
  }
  return lowest;
}

}  // namespace pwmstage
