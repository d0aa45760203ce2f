#pragma once

#include <string>

#include "tool/study/choosing.hpp"

namespace pwmstage {

/// What `choose` shows on the screen.
std::string summary(const Choosing& choosing, const Study& study, const BankSlot& slot,
                    const PartsList& list);

}  // namespace pwmstage
