#include "pwmstage/bench/checks/case.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

bool bears_on_the_circuit(Subject subject) {
  return subject != Subject::bootstrap && subject != Subject::cpu;
}

bool bears_on_ripple(Subject subject) {
  return subject == Subject::ripple_stress || subject == Subject::life ||
         subject == Subject::capacitor_current || subject == Subject::esr_loss;
}

bool bears_on_switch_heat(Subject subject) {
  return subject == Subject::junction || subject == Subject::efficiency ||
         subject == Subject::conduction_loss || subject == Subject::diode_loss ||
         subject == Subject::switching_loss;
}

bool Case::bears_on(Subject subject) const {
  // An energy grows with any run that is longer.
  if (!time.empty() && (subject == Subject::part_energy || !bears_on_the_circuit(subject))) {
    return false;
  }
  return departures.empty()
             ? bears_on_the_circuit(subject)
             : std::any_of(departures.begin(), departures.end(),
                           [subject](const Departure& each) { return each.bears_on(subject); });
}

bool Case::may_break(Subject subject, double share) const {
  return departures.empty() ||
         std::any_of(departures.begin(), departures.end(), [&](const Departure& each) {
           return each.bears_on(subject) &&
                  (std::isinf(each.most_factor) || share * each.most_factor >= 1);
         });
}

std::string Case::name_for(Subject subject) const {
  std::vector<std::string> values;
  for (const Departure& each : departures) {
    if (each.bears_on(subject)) {
      values.push_back(each.what);
    }
  }
  std::vector<std::string> words{values.empty() ? "" : "with " + listed(values), phase, time};
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return joined(words, ", ");
}

std::string Case::remedy_for(Subject subject) const {
  std::vector<std::string> keys;
  std::vector<std::string> remedies;
  for (const Departure& each : departures) {
    if (each.bears_on(subject)) {
      keys.insert(keys.end(), each.keys.begin(), each.keys.end());
      remedies.push_back(each.remedy);
    }
  }
  remedies.insert(remedies.begin(), keys.empty() ? "" : give_them(keys));
  remedies.erase(std::remove(remedies.begin(), remedies.end(), ""), remedies.end());
  if (remedies.empty()) {
    return is_of_a_recording ? "run a longer recording, or give gates.repeat"
                             : "give a longer run.duration";
  }
  return joined(remedies, "; ");
}

std::string give_them(std::vector<std::string> keys) {
  if (constexpr std::size_t most = 6; keys.size() > most) {
    keys[most - 1] = fmt::format("{} more", keys.size() - most + 1);
    keys.resize(most);
  }
  return fmt::format("give {}, or 0 {} really is zero", listed(keys),
                     keys.size() == 1 ? "if it" : "where one");
}

}  // namespace pwmstage
