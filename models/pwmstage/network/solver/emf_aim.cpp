#include "pwmstage/network/solver/emf_aim.hpp"

#include <algorithm>

namespace pwmstage::network {

EmfAim::EmfAim(const Description& layout, std::size_t axes,
               const std::vector<std::optional<CurrentTarget>>& targets) {
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const WindingAim aim(layout, layout.axes[axis],
                         axis < targets.size() ? targets[axis] : std::nullopt);
    if (!aim.unknowns().empty()) {
      unknowns_.insert(unknowns_.end(), aim.unknowns().begin(), aim.unknowns().end());
      owners_.resize(unknowns_.size(), aims_.size());
      wanted_amperes_ = std::max(wanted_amperes_, aim.wanted_amperes());
      aims_.push_back(aim);
    }
  }
}

void EmfAim::restart() {
  for (WindingAim& aim : aims_) {
    aim.restart();
  }
}

void EmfAim::begin_step(double span) {
  for (WindingAim& aim : aims_) {
    aim.begin_step(span);
  }
}

void EmfAim::add(const Motion& motion, Flows& flows) const {
  for (std::size_t aim = 0; aim < aims_.size(); ++aim) {
    aims_[aim].add(motion, flows[aim]);
  }
}

std::vector<double> EmfAim::misses(const Values& start, const Flows& flows, double duration) const {
  std::vector<double> all;
  for (std::size_t aim = 0; aim < aims_.size(); ++aim) {
    const std::vector<double> own = aims_[aim].misses(start, flows[aim], duration);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::vector<std::vector<double>> EmfAim::estimate_slopes(std::size_t stores) const {
  const std::size_t size = stores + unknowns_.size();
  std::vector<std::vector<double>> slopes(size, std::vector<double>(size));
  for (std::size_t store = 0; store < stores; ++store) {
    slopes[store][store] = -1;
  }
  std::size_t first = stores;
  for (const WindingAim& aim : aims_) {
    if (aim.is_lossless()) {
      return {};
    }
    for (std::size_t unknown = 0; unknown < aim.unknowns().size(); ++unknown) {
      aim.estimate_slopes(unknown, first, slopes[first + unknown]);
    }
    first += aim.unknowns().size();
  }
  return slopes;
}

void EmfAim::correct(Values& values, const Values& start, const std::vector<double>& misses,
                     double duration, double gain) const {
  auto first = misses.begin();
  for (const WindingAim& aim : aims_) {
    const auto last = first + static_cast<std::ptrdiff_t>(aim.unknowns().size());
    aim.correct(values, start, {first, last}, duration, gain);
    first = last;
  }
}

}  // namespace pwmstage::network
