// The list of the kinds of part. Each is defined in the file of its name.

#include "pwmstage/bench/parts/part_kind.hpp"

namespace pwmstage {

// NOLINTBEGIN(readability-redundant-declaration): a folder is compiled as one file.
const PartKind* brake_kind();
const PartKind* clamp_kind();
// NOLINTEND(readability-redundant-declaration)

const std::vector<const PartKind*>& part_kinds() {
  static const std::vector<const PartKind*> kinds{brake_kind(), clamp_kind()};
  return kinds;
}

}  // namespace pwmstage
